package spots

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// Background is a smooth power spectrum at the bins of a Hilbert spectrum. Only its
// shape matters.
type Background [Bins]float64

// knotsHz are the inner knots of the spline: enough for a slope and an alpha peak.
var knotsHz = []float64{8, 13}

// smoother projects a spectrum on the cubic splines with those knots.
var smoother = func() *mat.Dense {
	basis := mat.NewDense(Bins, 4+len(knotsHz), nil)
	for bin := range Bins {
		hz := LowHz + StepHz*float64(bin)
		for degree := range 4 {
			basis.Set(bin, degree, math.Pow(hz/HighHz, float64(degree)))
		}
		for k, knot := range knotsHz {
			basis.Set(bin, 4+k, math.Pow(max(hz-knot, 0)/HighHz, 3))
		}
	}
	var qr mat.QR
	var q, projection mat.Dense
	qr.Factorize(basis)
	qr.QTo(&q)
	span := q.Slice(0, Bins, 0, 4+len(knotsHz))
	projection.Mul(span, span.T())
	return &projection
}()

// NewBackground fits a cubic spline, by least squares, to the log power spectrum of
// baseline. A flat baseline gives a flat background.
func NewBackground(baseline []float64, rateHz float64) Background {
	// Padding makes the Fourier frequencies fall on the bins.
	perBin := int(math.Ceil(float64(len(baseline)) * StepHz / rateHz))
	padded := make([]float64, max(len(baseline), int(math.Round(rateHz/StepHz))*max(perBin, 1)))
	mean := stat.Mean(baseline, nil)
	for t, v := range baseline {
		padded[t] = (v - mean) * math.Sin(math.Pi*(float64(t)+0.5)/float64(len(baseline)))
	}
	coefficients := fourier.NewFFT(len(padded)).Coefficients(nil, padded)

	// Each bin takes the mean over 1 Hz to either side, which fills the deep troughs
	// that would otherwise rule a fit on the log scale.
	perHz := float64(len(padded)) / rateHz
	power := make([]float64, Bins)
	for bin := range power {
		hz := LowHz + StepHz*float64(bin)
		last := len(coefficients) - 1
		near := coefficients[min(int(math.Round((hz-1)*perHz)), last) : min(int(math.Round((hz+1)*perHz)), last)+1]
		for _, c := range near {
			power[bin] += (real(c)*real(c) + imag(c)*imag(c)) / float64(len(near))
		}
	}
	var b Background
	if peak := floats.Max(power); peak > 0 {
		for bin, p := range power {
			power[bin] = math.Log(max(p/peak, 1e-9))
		}
		mat.NewVecDense(Bins, b[:]).MulVec(smoother, mat.NewVecDense(Bins, power))
	}
	for bin, v := range b {
		b[bin] = math.Exp(v)
	}
	return b
}
