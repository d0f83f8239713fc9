package csv

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"paradigm/eeg"
	"paradigm/eeg/internal/robust"
	"paradigm/eeg/internal/text"
	"paradigm/eeg/internal/timeline"
)

// keepTime sets the rate and the gaps, and returns the rows before which time jumps.
func (t *table) keepTime(r *eeg.Recording) ([]int, error) {
	if c := t.first(rateColumn); c != nil && len(c.changes) > 0 {
		t.rateHz, _ = text.Number(c.changes[0].cell)
	}
	var jumps []int
	var period float64
	clock := t.first(timeColumn)
	if clock != nil {
		clock.toSeconds()
		jumps, period = timeline.Jumps(clock.numbers)
	}
	const remedy = `state the rate in a first line such as "% Sample Rate = 250 Hz"`
	switch r.RateHz = t.rateHz; {
	case r.RateHz != 0:
		timeline.CheckRate(r, period)
	case clock == nil:
		return nil, fmt.Errorf("it has neither a rate nor a time column among %s; %s", text.List(t.header), remedy)
	case period == 0 || isCoarse(clock.numbers):
		return nil, fmt.Errorf("the times in column %q do not advance from row to row, as when a spreadsheet has rounded or sorted them; use the original file, or %s",
			clock.name, remedy)
	case period > 1.01:
		return nil, fmt.Errorf("the times in column %q are %.4g apart, too far for seconds; if they are milliseconds, name the column \"time (ms)\"", clock.name, period)
	default:
		// A crystal is off by parts in ten thousand, and short files tell the rate less well.
		r.RateHz = math.Round(1000/period) / 1000
		if whole := math.Round(r.RateHz); math.Abs(r.RateHz/whole-1) < 5e-4+0.5/float64(t.rows) {
			r.RateHz = whole
		}
		if r.RateHz < 20 {
			r.Warnf("the times in column %q give only %g Hz; if they are milliseconds, name the column \"time (ms)\"", clock.name, r.RateHz)
		}
	}
	if r.RateHz < 1e-3 || r.RateHz > eeg.MaxRateHz {
		return nil, fmt.Errorf("its rate would be %g Hz, and the limit is %d", r.RateHz, eeg.MaxRateHz)
	}
	if c := t.first(counterColumn); c != nil {
		jumps = append(jumps, skips(c.numbers)...)
		slices.Sort(jumps)
		jumps = slices.Compact(jumps)
	}
	if len(jumps) > 10 && len(jumps) > t.rows/4 {
		return nil, errors.New("time jumps at nearly every row, so it is not regularly sampled, or its rows were sorted; use the original file")
	}
	timeline.AddJumps(r, jumps)
	return jumps, nil
}

// toSeconds goes by the column's name or, for times since 1970, by their size.
func (c *column) toSeconds() {
	perSecond := 1.0
	switch start := c.numbers[0]; {
	case start > 1e17:
		perSecond = 1e9
	case start > 1e14:
		perSecond = 1e6
	case start > 1e11 || inMilliseconds.MatchString(c.name+" "+c.unit):
		perSecond = 1e3
	}
	for i := range c.numbers {
		c.numbers[i] /= perSecond
	}
}

// isCoarse reports whether times take too few values to give a rate.
func isCoarse(times []float64) bool {
	steps := 0
	for i := 1; i < len(times); i++ {
		if times[i] != times[i-1] {
			steps++
		}
	}
	return steps < min(len(times)-1, 30)
}

// skips returns the rows at which a sample counter, which may wrap around, has
// missed a step. A counter with no usual step gives none.
func skips(counts []float64) []int {
	var steps []float64
	for i := 1; i < min(len(counts), 1000); i++ {
		steps = append(steps, counts[i]-counts[i-1])
	}
	step, low, high := robust.Median(steps), slices.Min(counts), slices.Max(counts)
	var rows []int
	for i := 1; i < len(counts); i++ {
		wraps := counts[i-1]+step > high && counts[i]-step < low
		if counts[i]-counts[i-1] != step && !wraps {
			rows = append(rows, i)
		}
	}
	if !(step > 0) || math.IsNaN(low) || len(rows) > len(counts)/10+1 {
		return nil
	}
	return rows
}
