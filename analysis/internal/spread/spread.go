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

	"gonum.org/v1/gonum/stat/distuv"

	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/spectrum"
)

// Rhythm is a class difference that is larger on the scalp than beside it.
type Rhythm struct {
	Hz float64
	// Channel is the scalp channel where it is largest, Times as large in amplitude.
	Channel string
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

// FromScalp looks at uncleaned epochs whose first channels, scalp of them, are
// EEG, and whose others are EOG if eyes is set, and otherwise EMG. It changes them.
func FromScalp(set *epoch.Set, scalp int, eyes bool, labels []int, classes int) (Rhythm, bool) {
	n := int(set.RateHz / binHz)
	if set.Samples() < n || n < 16 {
		return Rhythm{}, false
	}
	for _, e := range set.Epochs {
		subtractAverage(e, scalp)
	}
	test := anova{labels, classes}
	// Bins stop short of the resampler's edge.
	bins := n * 9 / 20
	strongest, at, size := level/float64(bins*(len(set.Channels)-scalp)), 0, 0.0
	for c := scalp; c < len(set.Channels); c++ {
		power := powerOf(set, c, n)
		if test.broad(power[muscleFromHz/binHz:bins]) || eyes && test.slow(set, c) {
			return Rhythm{}, false
		}
		for bin := 1; bin < bins; bin++ {
			if p, _ := test.of(logs(power[bin])); p < strongest {
				_, size = test.of(power[bin])
				strongest, at = p, bin
			}
		}
	}
	found := Rhythm{Hz: math.Round(float64(at) * set.RateHz / float64(n))}
	for c := 0; c < scalp && at > 0; c++ {
		power := powerOf(set, c, n)[at]
		p, _ := test.of(logs(power))
		if _, own := test.of(power); p < level/float64(scalp) && math.Sqrt(own/size) > found.Times {
			found.Channel, found.Times = set.Channels[c], math.Sqrt(own/size)
		}
	}
	return found, found.Times > 1
}

// subtractAverage refers every channel to the mean of the scalp, so that nothing
// is owed to the place of the amplifier's reference.
func subtractAverage(e epoch.Epoch, scalp int) {
	mean := make([]float32, e.Samples)
	for c := range scalp {
		kernel.Axpy(mean, 1/float32(scalp), e.Row(c))
	}
	for c := range e.Channels {
		kernel.Axpy(e.Row(c), -1, mean)
	}
}

// powerOf is a channel's spectrum, indexed [bin][trial].
func powerOf(set *epoch.Set, channel, n int) [][]float64 {
	power := make([][]float64, n/2+1)
	for bin := range power {
		power[bin] = make([]float64, len(set.Epochs))
	}
	welch := spectrum.NewWelch(n, set.RateHz)
	for trial, e := range set.Epochs {
		for bin, p := range welch.Of(e.Row(channel)) {
			power[bin][trial] = p
		}
	}
	return power
}

func logs(x []float64) []float64 {
	out := make([]float64, len(x))
	for i, v := range x {
		out[i] = math.Log(v + 1e-30)
	}
	return out
}

// anova compares classes on one value a trial.
type anova struct {
	labels  []int
	classes int
}

// of gives the p-value of the F test, and the standard deviation of the class means.
func (a anova) of(x []float64) (p, between float64) {
	means, counts := make([]float64, a.classes), make([]float64, a.classes)
	var mean, within float64
	for i, v := range x {
		means[a.labels[i]] += v
		counts[a.labels[i]]++
		mean += v / float64(len(x))
	}
	for i, v := range x {
		own := means[a.labels[i]] / counts[a.labels[i]]
		between += (own - mean) * (own - mean)
		within += (v - own) * (v - own)
	}
	f := distuv.F{D1: float64(a.classes - 1), D2: float64(len(x) - a.classes)}
	if within == 0 || f.D2 < 1 {
		return 1, 0
	}
	return f.Survival(between / f.D1 / (within / f.D2)), math.Sqrt(between / float64(len(x)))
}

// broad reports whether the classes differ in the bins' mean log power, even
// without the half of the bins in which they differ most.
func (a anova) broad(power [][]float64) bool {
	type bin struct {
		p    float64
		logs []float64
	}
	bins := make([]bin, len(power))
	for i := range bins {
		bins[i].logs = logs(power[i])
		bins[i].p, _ = a.of(bins[i].logs)
	}
	slices.SortStableFunc(bins, func(x, y bin) int { return cmp.Compare(x.p, y.p) })
	sum := make([]float64, len(a.labels))
	for _, b := range bins[len(bins)/2:] {
		for trial, v := range b.logs {
			sum[trial] += v
		}
	}
	p, _ := a.of(sum)
	return p < level
}

// slow reports whether the classes differ in a channel's slow course, or in its size.
func (a anova) slow(set *epoch.Set, channel int) bool {
	size, lowest := make([]float64, len(a.labels)), 1.0
	for part := range slowParts {
		means := make([]float64, len(a.labels))
		for trial, e := range set.Epochs {
			for _, v := range e.Row(channel)[part*e.Samples/slowParts : (part+1)*e.Samples/slowParts] {
				means[trial] += float64(v)
			}
			size[trial] += means[trial] * means[trial]
		}
		p, _ := a.of(means)
		lowest = min(lowest, p)
	}
	p, _ := a.of(logs(size))
	return min(lowest, p) < level/(slowParts+1)
}
