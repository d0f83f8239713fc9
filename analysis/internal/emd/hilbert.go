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
	turned   []complex128
}

// NewHilbert prepares for modes of n samples, at least 2.
func NewHilbert(n int) *Hilbert {
	return &Hilbert{fourier.NewFFT(n), make([]complex128, n/2+1), make([]float64, n), make([]complex128, n)}
}

// Instantaneous fills power with the squared amplitude of mode at each sample, and
// frequency with the rate at which its phase turns, in cycles a sample. That rate is the
// mean over reach samples to either side, at least 1, weighted by power: where a mode's
// amplitude dips its phase leaps, which says nothing of any rhythm.
func (h *Hilbert) Instantaneous(power, frequency, mode []float64, reach int) {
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

	// turned[t] sums each sample times the conjugate of the one before, up to t.
	h.turned[0] = 0
	for t := range n {
		z := complex(mode[t], h.shifted[t])
		power[t] = real(z)*real(z) + imag(z)*imag(z)
		if t > 0 {
			h.turned[t] = h.turned[t-1] + z*complex(mode[t-1], -h.shifted[t-1])
		}
	}
	for t := range n {
		frequency[t] = cmplx.Phase(h.turned[min(t+reach, n-1)]-h.turned[max(t-reach, 0)]) / (2 * math.Pi)
	}
}
