// Package spread tells whether a difference between classes on the EOG or EMG
// channels is only the brain's own signal, spreading to them through the head.
//
// An electrode by the eye or behind the ear sees the cortex too, so a real effect
// can often be decoded there. It is excused only if it looks like neither muscle
// (a change over a broad band) nor eyes (a slow change), and is larger on the scalp.
package spread

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/spectrum"
)

// Rhythm is a class difference that is larger on the scalp than beside it.
type Rhythm struct {
	Hz float64
	// Channel is the scalp channel where it is largest, Times as large in amplitude.
	Channel int
	Times   float64
}

const (
	binHz = 4
	// muscleFromHz is where muscle begins to outweigh the brain.
	muscleFromHz = 20
	// slowParts is the number of parts of the window whose means show eye movements.
	slowParts = 6
	level     = 0.01
)

// Trial is what is kept of an epoch.
type Trial struct {
	// power is indexed [channel][bin], and course [channel][part].
	power  [][]float64
	course [][slowParts]float64
}

// Measure takes an uncleaned epoch of at least a quarter of a second whose first
// channels, scalp of them, are EEG. It changes the epoch.
func Measure(e epoch.Epoch, scalp int, rateHz float64) Trial {
	// Against the mean of the scalp, nothing is owed to the place of the amplifier's reference.
	mean := make([]float32, e.Samples)
	for c := range scalp {
		kernel.Axpy(mean, 1/float32(scalp), e.Row(c))
	}
	t := Trial{make([][]float64, e.Channels), make([][slowParts]float64, e.Channels)}
	n := int(rateHz / binHz)
	welch := spectrum.NewWelch(n, rateHz)
	for c := range e.Channels {
		row := e.Row(c)
		kernel.Axpy(row, -1, mean)
		// Bins stop short of the resampler's edge.
		t.power[c] = welch.Of(row)[:n*9/20]
		for i := 0; c >= scalp && i < len(row); i++ {
			t.course[c][i*slowParts/len(row)] += float64(row[i])
		}
	}
	return t
}

// Session is the trials of a session, with their labels.
type Session struct {
	Trials  []Trial
	Labels  []int
	Classes int
	// Scalp is the number of EEG channels.
	Scalp int
}

// FromScalp looks at the channels from first to before last, which are EOG if eyes
// is set and otherwise EMG.
func (s Session) FromScalp(first, last int, eyes bool) (Rhythm, bool) {
	bins := len(s.Trials[0].power[0])
	if bins < muscleFromHz/binHz+2 {
		return Rhythm{}, false
	}
	strongest, at, size := level/float64(bins*(last-first)), 0, 0.0
	for c := first; c < last; c++ {
		if s.broad(c, bins) || eyes && s.slow(c) {
			return Rhythm{}, false
		}
		for bin := 1; bin < bins; bin++ {
			if p, _ := s.anova(logs(s.power(c, bin))); p < strongest {
				_, size = s.anova(s.power(c, bin))
				strongest, at = p, bin
			}
		}
	}
	found := Rhythm{Hz: float64(at * binHz)}
	for c := 0; c < s.Scalp && at > 0; c++ {
		p, _ := s.anova(logs(s.power(c, at)))
		if _, own := s.anova(s.power(c, at)); p < level/float64(s.Scalp) && math.Sqrt(own/size) > found.Times {
			found.Channel, found.Times = c, math.Sqrt(own/size)
		}
	}
	return found, found.Times > 1
}

// power has one value a trial.
func (s Session) power(channel, bin int) []float64 {
	values := make([]float64, len(s.Trials))
	for i, t := range s.Trials {
		values[i] = t.power[channel][bin]
	}
	return values
}

func logs(x []float64) []float64 {
	out := make([]float64, len(x))
	for i, v := range x {
		out[i] = math.Log(v + 1e-30)
	}
	return out
}

// anova compares the classes on one value a trial. It gives the p-value of the F
// test, and the standard deviation of the class means.
func (s Session) anova(x []float64) (p, between float64) {
	means, counts := make([]float64, s.Classes), make([]float64, s.Classes)
	var mean, within float64
	for i, v := range x {
		means[s.Labels[i]] += v
		counts[s.Labels[i]]++
		mean += v / float64(len(x))
	}
	for i, v := range x {
		own := means[s.Labels[i]] / counts[s.Labels[i]]
		between += (own - mean) * (own - mean)
		within += (v - own) * (v - own)
	}
	f := distuv.F{D1: float64(s.Classes - 1), D2: float64(len(x) - s.Classes)}
	if within == 0 || f.D2 < 1 {
		return 1, 0
	}
	return f.Survival(between / f.D1 / (within / f.D2)), math.Sqrt(between / float64(len(x)))
}

// broad reports whether the classes differ in a channel's mean log power over the
// bins of muscle, even without the half of them in which they differ most.
func (s Session) broad(channel, bins int) bool {
	type bin struct {
		p    float64
		logs []float64
	}
	var band []bin
	for i := muscleFromHz / binHz; i < bins; i++ {
		values := logs(s.power(channel, i))
		p, _ := s.anova(values)
		band = append(band, bin{p, values})
	}
	slices.SortStableFunc(band, func(x, y bin) int { return cmp.Compare(x.p, y.p) })
	sum := make([]float64, len(s.Trials))
	for _, b := range band[len(band)/2:] {
		floats.Add(sum, b.logs)
	}
	p, _ := s.anova(sum)
	return p < level
}

// slow reports whether the classes differ in a channel's slow course, or in its size.
func (s Session) slow(channel int) bool {
	size, means, lowest := make([]float64, len(s.Trials)), make([]float64, len(s.Trials)), 1.0
	for part := range slowParts {
		for i, t := range s.Trials {
			means[i] = t.course[channel][part]
			size[i] += means[i] * means[i]
		}
		p, _ := s.anova(means)
		lowest = min(lowest, p)
	}
	p, _ := s.anova(logs(size))
	return min(lowest, p) < level/(slowParts+1)
}
