// Package wavelet has the discrete wavelet transform and wavelet packets. A
// signal is extended symmetrically, as in PyWavelets' default mode.
package wavelet

import (
	"slices"

	"paradigm/analysis/internal/kernel"
)

const taps = 8

// Wavelet is the low-pass decomposition filter of an orthogonal wavelet.
type Wavelet [taps]float64

// DB4 is Daubechies' wavelet with four vanishing moments.
var DB4 = Wavelet{
	-0.010597401785069032, 0.0328830116668852, 0.030841381835560764, -0.18703481171909309,
	-0.027983769416859854, 0.6308807679298589, 0.7148465705529157, 0.2303778133088965,
}

// Decompose returns the coefficients from the lowest band to the highest: the
// approximation, then the details of the last level down to the first.
func Decompose(x []float64, w Wavelet, levels int) [][]float64 {
	var s Workspace
	bands := make([][]float64, levels+1)
	for level := levels; level > 0; level-- {
		low, high := make([]float64, half(len(x))), make([]float64, half(len(x)))
		s.split(low, high, x, &w)
		x, bands[level] = low, high
	}
	bands[0] = x
	return bands
}

// Workspace transforms one signal after another without allocating.
type Workspace struct {
	padded  []float64
	levels  [2][]float64
	packets [][]float64
}

// Packets returns the 2^level packets of that level, in order of frequency. They
// are valid until the next call.
func (s *Workspace) Packets(x []float64, w Wavelet, level int) [][]float64 {
	n := len(x)
	for l := range level {
		m := half(n)
		next := slices.Grow(s.levels[l%2][:0], m<<(l+1))[:m<<(l+1)]
		for p := range 1 << l {
			// Downsampling has flipped the spectrum of every second packet.
			s.split(next[(2*p+p%2)*m:][:m], next[(2*p+1-p%2)*m:][:m], x[p*n:][:n], &w)
		}
		s.levels[l%2], x, n = next, next, m
	}
	s.packets = slices.AppendSeq(s.packets[:0], slices.Chunk(x, n))
	return s.packets
}

// half is the number of coefficients that one level leaves of n.
func half(n int) int { return (n + taps - 1) / 2 }

// split is one level of the transform.
func (s *Workspace) split(low, high, x []float64, w *Wavelet) {
	const lead = taps - 2
	padded := slices.Grow(s.padded[:0], 2*len(low)+lead)[:2*len(low)+lead]
	s.padded = padded
	for i := range lead {
		padded[i] = x[kernel.Reflect(i-lead, len(x))]
	}
	for i := lead + copy(padded[lead:], x); i < len(padded); i++ {
		padded[i] = x[kernel.Reflect(i-lead, len(x))]
	}
	for i := range high[:len(low)] {
		v := (*[taps]float64)(padded[2*i:])
		low[i] = (v[0]*w[7] + v[1]*w[6] + v[2]*w[5] + v[3]*w[4]) + (v[4]*w[3] + v[5]*w[2] + v[6]*w[1] + v[7]*w[0])
		high[i] = (v[0]*w[0] - v[1]*w[1] + v[2]*w[2] - v[3]*w[3]) + (v[4]*w[4] - v[5]*w[5] + v[6]*w[6] - v[7]*w[7])
	}
}
