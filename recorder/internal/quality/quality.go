// Package quality measures a short stretch of each electrode's signal.
package quality

import (
	"math"
	"math/cmplx"
	"slices"
)

// Measures describe one channel. Sizes are in µV.
type Measures struct {
	// RMS is from about 1 to 45 Hz without the mains, and MainsRMS at 50 or 60 Hz.
	RMS, MainsRMS float64
	Flat, Railing bool
}

// Signal is one channel's samples.
type Signal struct {
	Microvolts []float32
	// FullScale is the largest size that the channel can hold.
	FullScale float64
	// Scalp channels make up the reference.
	Scalp bool
}

const (
	flatMicrovolts = 0.2
	// The signal is averaged down to between this rate and twice it.
	workingHz = 512
	// An amplifier such as BioSemi's has no reference. With this many good scalp
	// channels their median stands in for one.
	minReference = 8
)

// Measure judges signals of equal length, which it overwrites.
func Measure(signals []Signal, rateHz float64) []Measures {
	measures := make([]Measures, len(signals))
	factor := max(1, int(rateHz/workingHz))
	var scalp [][]float32
	for c := range signals {
		s := &signals[c]
		measures[c].Flat, measures[c].Railing = stuck(s)
		s.Microvolts = shrink(s.Microvolts, factor)
		if s.Scalp && !measures[c].Flat && !measures[c].Railing {
			scalp = append(scalp, s.Microvolts)
		}
	}
	if len(scalp) >= minReference {
		reference := median(scalp)
		for _, s := range signals {
			subtractShared(s.Microvolts, reference)
		}
	}
	rateHz /= float64(factor)
	for c, s := range signals {
		measures[c].MainsRMS = max(removeSine(s.Microvolts, 50/rateHz), removeSine(s.Microvolts, 60/rateHz))
		measures[c].RMS = bandRMS(s.Microvolts, rateHz)
	}
	return measures
}

// stuck finds a signal near the end of its range, or one that keeps returning to
// the very same extreme, as it does when the amplifier's own range is narrower.
func stuck(s *Signal) (flat, railing bool) {
	low, high := slices.Min(s.Microvolts), slices.Max(s.Microvolts)
	atExtreme := 0
	for _, v := range s.Microvolts {
		if v == low || v == high {
			atExtreme++
		}
	}
	if float64(max(high, -low)) > 0.95*s.FullScale {
		return false, true
	}
	const coarseMicrovolts = 100 // below this, repeats are only a coarse converter's steps
	return high-low < flatMicrovolts, high-low > coarseMicrovolts && atExtreme > max(8, len(s.Microvolts)/10)
}

// shrink averages each factor samples into one, and takes out the offset and its drift.
func shrink(x []float32, factor int) []float32 {
	n := len(x) / factor
	first, middle := x[0], float64(n-1)/2
	var mean, slope, spread float64
	for i := range n {
		var sum float32
		for _, v := range x[i*factor:][:factor] {
			sum += v - first
		}
		x[i] = sum / float32(factor)
		t := float64(i) - middle
		mean, slope, spread = mean+float64(x[i])/float64(n), slope+t*float64(x[i]), spread+t*t
	}
	for i := range n {
		x[i] -= float32(mean + slope/max(1, spread)*(float64(i)-middle))
	}
	return x[:n]
}

func median(channels [][]float32) []float32 {
	middle, column := make([]float32, len(channels[0])), make([]float32, len(channels))
	for i := range channels[0] {
		for c, x := range channels {
			column[c] = x[i]
		}
		slices.Sort(column)
		middle[i] = column[len(column)/2]
	}
	return middle
}

// subtractShared subtracts the reference, unless that would add to the signal, as it
// would to a bipolar channel or a dead one.
func subtractShared(x, reference []float32) {
	var change float32
	for i, r := range reference {
		change += r * (r - 2*x[i])
	}
	if change < 0 {
		for i, r := range reference {
			x[i] -= r
		}
	}
}

// removeSine takes out the sine of this many cycles a sample, and returns its RMS.
func removeSine(x []float32, cycles float64) float64 {
	if cycles >= 0.5 {
		return 0
	}
	turn := cmplx.Rect(1, 2*math.Pi*cycles)
	var sum complex128
	phase := complex(1, 0)
	for _, v := range x {
		sum += complex(float64(v), 0) * cmplx.Conj(phase)
		phase *= turn
	}
	sine := sum * complex(2/float64(len(x)), 0)
	rms := cmplx.Abs(sine) / math.Sqrt2
	for i := range x {
		x[i] -= float32(real(sine))
		sine *= turn
	}
	return rms
}

// bandRMS returns the median RMS of the signal's quarters, which one blink does not move.
func bandRMS(x []float32, rateHz float64) float64 {
	fast, slow := 1-math.Exp(-2*math.Pi*45/rateHz), 1-math.Exp(-2*math.Pi/rateHz)
	var power [4]float64
	smooth, level := float64(x[0]), float64(x[0])
	for i, v := range x {
		smooth += fast * (float64(v) - smooth)
		level += slow * (smooth - level)
		power[i*len(power)/len(x)] += (smooth - level) * (smooth - level)
	}
	slices.Sort(power[:])
	return math.Sqrt(power[1] * float64(len(power)) / float64(len(x)))
}
