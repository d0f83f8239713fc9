// Package spectrum estimates power spectra.
package spectrum

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
)

// Welch averages Hann windows that overlap by half and have their means removed,
// as SciPy does by default. It is not safe for concurrent use.
type Welch struct {
	fft             *fourier.FFT
	window, segment []float64
	coefficients    []complex128
	scale           float64
}

// NewWelch has windows of n samples.
func NewWelch(n int, rateHz float64) *Welch {
	w := &Welch{fft: fourier.NewFFT(n), window: make([]float64, n), segment: make([]float64, n)}
	for i := range w.window {
		w.window[i] = 0.5 - 0.5*math.Cos(2*math.Pi*float64(i)/float64(n))
		w.scale += w.window[i] * w.window[i] * rateHz
	}
	return w
}

// Of is the one-sided power density in µV²/Hz of x, which has at least n samples,
// at the n/2+1 multiples of rateHz/n.
func (w *Welch) Of(x []float32) []float64 {
	n := len(w.window)
	power := make([]float64, n/2+1)
	count := 0.0
	for from := 0; from+n <= len(x); from += n - n/2 {
		mean := 0.0
		for _, v := range x[from:][:n] {
			mean += float64(v)
		}
		mean /= float64(n)
		for i, v := range x[from:][:n] {
			w.segment[i] = (float64(v) - mean) * w.window[i]
		}
		w.coefficients = w.fft.Coefficients(w.coefficients, w.segment)
		for k, c := range w.coefficients {
			power[k] += real(c)*real(c) + imag(c)*imag(c)
		}
		count++
	}
	for k := range power {
		power[k] /= count * w.scale
		if k > 0 && 2*k != n {
			power[k] *= 2
		}
	}
	return power
}
