// Package spectrum estimates power spectra.
package spectrum

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
)

// Welch is the one-sided power density of x in µV²/Hz, at the n/2+1 multiples of
// rateHz/n. It averages Hann windows of n samples, at most len(x), that overlap
// by half and have their means removed, as SciPy does by default.
func Welch(x []float32, n int, rateHz float64) []float64 {
	fft := fourier.NewFFT(n)
	window, segment := make([]float64, n), make([]float64, n)
	energy := 0.0
	for i := range window {
		window[i] = 0.5 - 0.5*math.Cos(2*math.Pi*float64(i)/float64(n))
		energy += window[i] * window[i]
	}
	power := make([]float64, n/2+1)
	var coefficients []complex128
	count := 0.0
	for from := 0; from+n <= len(x); from += n - n/2 {
		mean := 0.0
		for _, v := range x[from:][:n] {
			mean += float64(v) / float64(n)
		}
		for i, v := range x[from:][:n] {
			segment[i] = (float64(v) - mean) * window[i]
		}
		coefficients = fft.Coefficients(coefficients, segment)
		for k, c := range coefficients {
			power[k] += real(c)*real(c) + imag(c)*imag(c)
		}
		count++
	}
	for k := range power {
		power[k] /= count * energy * rateHz
		if k > 0 && 2*k != n {
			power[k] *= 2
		}
	}
	return power
}
