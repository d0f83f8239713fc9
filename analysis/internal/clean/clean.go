// Package clean finds mains hum, bad channels and bad trials. It sees no labels.
package clean

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/scale"
	"paradigm/analysis/internal/spectrum"
)

// Mains returns 50 or 60, whichever stands higher above its neighbouring
// frequencies in the signals, or 0 if neither has twice their power. Each signal
// must last at least a second.
func Mains(signals [][]float32, rateHz float64) float64 {
	n := int(rateHz)
	power := make([]float64, n/2+1)
	bin := func(hz float64) int { return int(math.Round(hz * float64(n) / rateHz)) }
	if bin(55) >= len(power) {
		return 0
	}
	welch := spectrum.NewWelch(n, rateHz)
	for _, x := range signals {
		p := welch.Of(x)
		// Each signal is weighed by its own floor, so that no wild one decides.
		if floor := scale.Median(p[bin(40):min(bin(70), len(p))]); floor > 0 {
			for k := range power {
				power[k] += p[k] / floor
			}
		}
	}
	found, highest := 0.0, 2.0
	for _, hz := range []float64{50, 60} {
		if bin(hz+3) < len(power) {
			if ratio := power[bin(hz)] / max(power[bin(hz-3)], power[bin(hz+3)]); ratio > highest {
				found, highest = hz, ratio
			}
		}
	}
	return found
}

// Finding is the amplitude of a channel or trial in µV, and what is wrong with it, if anything.
type Finding struct {
	Amplitude float64
	Fault     string
}

// Channels judges each channel of some stretches of EEG, which are high-passed at
// 1 Hz. A missing stretch of a channel is all zeros.
func Channels(segments []epoch.Epoch, names []string, rateHz float64) []Finding {
	findings := make([]Finding, len(names))
	levels := make([][]float64, len(names))
	amplitudes := make([]float64, len(names))
	for c := range names {
		// The median over half seconds is blind to blinks.
		for _, e := range segments {
			for piece := range slices.Chunk(e.Row(c), int(rateHz/2)) {
				levels[c] = append(levels[c], math.Sqrt(float64(kernel.Dot(piece, piece))/float64(len(piece))))
			}
		}
		amplitudes[c] = scale.Median(levels[c])
		findings[c].Amplitude = amplitudes[c]
	}
	alive := slices.DeleteFunc(slices.Clone(amplitudes), func(a float64) bool { return a == 0 })
	typical := scale.Median(alive)
	products := innerProducts(segments)
	for c, amplitude := range amplitudes {
		slices.Sort(levels[c])
		twin, likeness := nearest(products, c)
		switch {
		case levels[c][len(levels[c])/4] <= typical/100:
			findings[c].Fault = "flat or missing"
		case twin < c && likeness > 1-2e-6:
			findings[c].Fault = "a copy of " + names[twin]
		case amplitude > 5*typical, amplitude > 3*typical && len(alive) >= 12 && outlying(amplitude, alive) > 5:
			findings[c].Fault = fmt.Sprintf("noisy: %.0f times the usual amplitude", amplitude/typical)
		case len(alive) >= 32 && likeness < 0.4 && amplitude > 1.5*typical:
			findings[c].Fault = "unlike every other channel"
		}
	}
	return findings
}

func innerProducts(segments []epoch.Epoch) kernel.Matrix {
	products := kernel.NewMatrix(segments[0].Channels, segments[0].Channels)
	for _, e := range segments {
		kernel.AddMulT(products, e.Matrix(), e.Matrix())
	}
	return products
}

// nearest is the first of the channels that correlate most with c, and how much.
func nearest(products kernel.Matrix, c int) (twin int, correlation float64) {
	twin = c
	for other, product := range products.Row(c) {
		r := math.Abs(float64(product)) / math.Sqrt(float64(products.Row(c)[c])*float64(products.Row(other)[other]))
		if other != c && r > correlation+1e-6 {
			twin, correlation = other, r
		}
	}
	return twin, correlation
}

// Sketch is what is kept of a trial to judge it.
type Sketch struct {
	recording int
	// swings has each channel's peak-to-peak amplitude.
	swings []float64
	// points are samples from all over the epoch.
	points [64]float32
}

// NewSketch sums up a trial of a recording, after cleaning.
func NewSketch(e epoch.Epoch, recording int) *Sketch {
	s := &Sketch{recording: recording, swings: make([]float64, e.Channels)}
	for c := range s.swings {
		low, high := e.Row(c)[0], e.Row(c)[0]
		for _, v := range e.Row(c) {
			if v < low {
				low = v
			} else if v > high {
				high = v
			}
		}
		s.swings[c] = float64(high - low)
	}
	for i := range s.points {
		s.points[i] = e.Data[i*(len(e.Data)-1)/(len(s.points)-1)]
	}
	return s
}

// copies reports whether both are of the same samples. Another recording may be
// the same one in another format, which rounds them in another way.
func (s *Sketch) copies(other *Sketch) bool {
	if s.recording == other.recording {
		return s.points == other.points && slices.Equal(s.swings, other.swings)
	}
	const rounding = 0.05
	allowed := rounding * rounding * kernel.Dot(s.points[:], s.points[:])
	for i, v := range s.points {
		if allowed -= (v - other.points[i]) * (v - other.points[i]); allowed < 0 {
			return false
		}
	}
	return true
}

// Trials judges trials by their sketches; a trial with missing samples has
// none. A trial is bad if a channel swings five times as far as it
// usually does, and that is far out among the trials. Only the worst fifth of the
// trials can be rejected for their amplitude.
func Trials(sketches []*Sketch, names []string) []Finding {
	usual := make([]float64, len(names))
	for c := range usual {
		var all []float64
		for _, s := range sketches {
			if s != nil {
				all = append(all, s.swings[c])
			}
		}
		usual[c] = max(scale.Median(all), 1e-30)
	}
	type excess struct {
		trial, channel int
		ratio          float64
	}
	var worst []excess
	var ratios []float64
	var distinct []*Sketch
	findings := make([]Finding, len(sketches))
	for trial, s := range sketches {
		if s == nil {
			findings[trial].Fault = "a channel is flat or missing"
			continue
		}
		findings[trial].Amplitude = slices.Max(s.swings)
		// A trial that is there twice would be tested on itself.
		if slices.ContainsFunc(distinct, s.copies) {
			findings[trial].Fault = "a copy of an earlier trial"
			continue
		}
		e := excess{trial: trial}
		for c, swing := range s.swings {
			if swing/usual[c] > e.ratio {
				e.channel, e.ratio = c, swing/usual[c]
			}
		}
		distinct, worst, ratios = append(distinct, s), append(worst, e), append(ratios, e.ratio)
	}
	slices.SortStableFunc(worst, func(a, b excess) int { return cmp.Compare(b.ratio, a.ratio) })
	for _, e := range worst[:len(worst)/5] {
		if e.ratio > 5 && outlying(e.ratio, ratios) > 4 {
			findings[e.trial].Fault = fmt.Sprintf("%s swings %.0f times as far as usual", names[e.channel], e.ratio)
		}
	}
	return findings
}

// outlying is the robust z-score of x's logarithm among those of all.
func outlying(x float64, all []float64) float64 {
	centre := scale.Median(all)
	deviations := make([]float64, len(all))
	for i, v := range all {
		deviations[i] = math.Abs(math.Log(v / centre))
	}
	return math.Log(x/centre) / (1.4826 * scale.Median(deviations))
}
