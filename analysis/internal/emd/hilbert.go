package emd

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
)

// Hilbert takes the analytic signal of modes of one length. It is not safe for
// concurrent use.
type Hilbert struct {
	fft      *fourier.FFT
	spectrum []complex128
	shifted  []float64
}

// NewHilbert prepares for modes of n samples, at least 2.
func NewHilbert(n int) *Hilbert {
	return &Hilbert{fourier.NewFFT(n), make([]complex128, n/2+1), make([]float64, n)}
}

// Instantaneous fills power with the squared amplitude of mode at each sample, and
// frequency with the rate at which its phase turns, in cycles a sample.
func (h *Hilbert) Instantaneous(power, frequency, mode []float64) {
	n := len(mode)
	h.fft.Coefficients(h.spectrum, mode)
	for k := range h.spectrum {
		h.spectrum[k] *= complex(0, -1/float64(n))
	}
	h.spectrum[0] = 0
	if n%2 == 0 {
		h.spectrum[n/2] = 0
	}
	h.fft.Sequence(h.shifted, h.spectrum)

	var before float64
	for t := range n {
		z := complex(mode[t], h.shifted[t])
		power[t] = real(z)*real(z) + imag(z)*imag(z)
		after := before
		if t+1 < n {
			after = cmplx.Phase(complex(mode[t+1], h.shifted[t+1])*cmplx.Conj(z)) / (2 * math.Pi)
		}
		if t == 0 {
			before = after
		}
		frequency[t], before = (before+after)/2, after
	}
}
