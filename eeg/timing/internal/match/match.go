// Package match pairs the codes that were sent with those that were recorded,
// when the two clocks differ by an unknown offset and drift, and either list
// may hold codes that the other lacks.
//
// It first finds stretches over which the lists run together, then fits the
// clocks to each other there, and last pairs every code by that fit.
package match

import (
	"errors"
	"math"
	"slices"
	"sort"

	"paradigm/eeg/internal/robust"
)

// Mark is a code at a time in seconds. Lists of them are in order of time.
type Mark struct {
	Time float64
	Code int
}

// Options describe the two clocks.
type Options struct {
	// Aligned says that the times are on one clock already, but for a small lag.
	Aligned bool
	// Period is the recording's sampling interval, in seconds.
	Period float64
	// Slack, 1 or more, widens each tolerance for a run played faster than life.
	Slack float64
}

// Outcome is what became of a code sent.
type Outcome int

// The outcomes.
const (
	Missing Outcome = iota
	OnTime
	Late
	Changed
)

// Result is a match.
type Result struct {
	// Outcomes and Partners have an entry for each code sent. A partner is an
	// index into the codes recorded, or -1.
	Outcomes []Outcome
	Partners []int
	// Extra indexes the codes recorded during the run that were not sent. Those
	// above 255 are buttons, and are not counted.
	Extra []int
	// Ambiguous says that another part of the recording fits as well.
	Ambiguous bool

	options   Options
	sent      []Mark
	recorded  []Mark
	used      map[int]bool // the codes sent
	stretches []stretch
}

// errNoMatch says that the recording is not of the run.
var errNoMatch = errors.New("the codes recorded are not those sent")

// Codes matches two lists. With aligned clocks it never fails.
func Codes(sent, recorded []Mark, options Options) (*Result, error) {
	r := &Result{options: options, sent: sent, recorded: recorded, Outcomes: make([]Outcome, len(sent))}
	r.Partners = slices.Repeat([]int{-1}, len(sent))
	r.used = map[int]bool{}
	for _, m := range sent {
		r.used[m.Code] = true
	}
	r.findStretches(span{0, len(sent)}, span{0, len(recorded)}, true)
	if len(r.stretches) == 0 && !options.Aligned {
		return nil, errNoMatch
	}

	var residuals []float64
	for _, s := range r.stretches {
		for _, p := range s.pairs {
			due, _ := r.Due(sent[p.sent].Time)
			residuals = append(residuals, recorded[p.recorded].Time-due)
		}
	}
	onTime := max(0.002*options.Slack+options.Period, 6*robust.Spread(residuals))
	early := max(onTime, r.tolerance())
	taken := make([]bool, len(recorded))
	// From the likeliest account of a code to the least likely.
	r.pair(taken, OnTime, -onTime, onTime)
	r.pair(taken, OnTime, -early, 0)
	r.pair(taken, Late, 0, 0.1*options.Slack)
	r.pair(taken, Changed, -onTime, onTime)
	r.pair(taken, Late, 0, options.Slack)

	from, to := math.Inf(-1), math.Inf(1)
	if !options.Aligned {
		from, _ = r.Due(sent[0].Time)
		to, _ = r.Due(sent[len(sent)-1].Time)
	}
	for j, m := range recorded {
		if !taken[j] && m.Code <= 0xFF && m.Time >= from && m.Time <= to {
			r.Extra = append(r.Extra, j)
		}
	}
	if !options.Aligned && !r.convincing(from, to) {
		return nil, errNoMatch
	}
	return r, nil
}

// pair gives each code still missing the free recorded code that lies between
// from and to seconds after it was due, and nearest to then.
func (r *Result) pair(taken []bool, outcome Outcome, from, to float64) {
	for i, m := range r.sent {
		if r.Outcomes[i] != Missing {
			continue
		}
		due, sure := r.Due(m.Time)
		if !sure && outcome != OnTime {
			continue
		}
		j := r.nearest(span{0, len(r.recorded)}, due, from, to, func(j int) bool {
			return !taken[j] && sameCode(m.Code, r.recorded[j].Code) != (outcome == Changed)
		})
		if j >= 0 {
			taken[j], r.Partners[i], r.Outcomes[i] = true, j, outcome
		}
	}
}

func (r *Result) nearest(within span, due, from, to float64, fits func(j int) bool) int {
	best := -1
	j := sort.Search(len(r.recorded), func(j int) bool { return r.recorded[j].Time >= due+from })
	for j = max(j, within.from); j < within.to && r.recorded[j].Time <= due+to; j++ {
		if fits(j) && (best < 0 || math.Abs(r.recorded[j].Time-due) < math.Abs(r.recorded[best].Time-due)) {
			best = j
		}
	}
	return best
}

// sameCode allows for a button pressed on the sample of the code.
func sameCode(sent, recorded int) bool { return sent == recorded || sent == recorded&0xFF }

// convincing rejects a chance fit to a few trials of another run, which leaves
// most of that run's codes unexplained.
func (r *Result) convincing(from, to float64) bool {
	paired, during := 0, 0
	for _, s := range r.stretches {
		paired += len(s.pairs)
	}
	for _, m := range r.recorded {
		if r.used[m.Code] && m.Time >= from && m.Time <= to {
			during++
		}
	}
	return 4*paired >= 3*during
}

// Due returns the time in the recording of a moment at the sender. It is not
// sure between two stretches across which the recording skips time.
func (r *Result) Due(t float64) (due float64, sure bool) {
	if len(r.stretches) == 0 {
		return t, true
	}
	next := sort.Search(len(r.stretches), func(k int) bool { return r.stretches[k].times[0] > t })
	before := &r.stretches[max(0, next-1)]
	end := before.times[len(before.times)-1]
	if next == 0 || next == len(r.stretches) || t <= end {
		return before.due(t), true
	}
	after := &r.stretches[next]
	sure = r.options.Aligned || math.Abs(before.due(t)-after.due(t)) < r.tolerance()
	if t-end < after.times[0]-t {
		return before.due(t), sure
	}
	return after.due(t), sure
}
