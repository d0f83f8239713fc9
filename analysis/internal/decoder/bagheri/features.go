package bagheri

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/dsp/window"
	"gonum.org/v1/gonum/floats"

	"paradigm/analysis/internal/ar"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/wavelet"
)

// description is all that can be said of some trials without their labels: a row a trial.
type description struct {
	// covariances holds each band's covariance, along its axes, flattened.
	covariances [bands]kernel.Matrix
	// others holds channelFeatures for each central channel in turn.
	others kernel.Matrix
}

type describer struct {
	RateHz  float64
	Central []int
	// Axes whitens each band: axes × channels.
	Axes [bands]kernel.Matrix
}

func (d describer) describe(e epoch.Epoch) description {
	one := description{others: kernel.NewMatrix(1, len(d.Central)*len(channelFeatures))}
	d.describeChannels(one.others.Row(0), e)
	for b, coefficients := range d.bandSpectra(e) {
		one.covariances[b] = d.covariances(b, []kernel.Matrix{coefficients})
	}
	return one
}

// bandSpectra is the filter bank. For each band it gives, by channel, the real and
// imaginary parts of the Fourier coefficients within it. By Parseval's theorem they have
// the covariance of the band-passed signal, in a thirtieth of the columns.
func (d describer) bandSpectra(e epoch.Epoch) (spectra [bands]kernel.Matrix) {
	// A multiple of 64 transforms quickly, and a second gives every band several coefficients.
	n := (max(e.Samples, int(d.RateHz)) + 63) / 64 * 64
	edge := func(b int) int { return int(math.Ceil(float64(lowHz+b*bandHz) * float64(n) / d.RateHz)) }
	for b := range spectra {
		spectra[b] = kernel.NewMatrix(e.Channels, 2*(edge(b+1)-edge(b)))
	}
	taper := window.NewValues(window.Tukey{Alpha: 0.2}.Transform, e.Samples)
	fft, padded, coefficients := fourier.NewFFT(n), make([]float64, n), make([]complex128, n/2+1)
	for c := range e.Channels {
		for t, v := range e.Row(c) {
			padded[t] = float64(v) * taper[t]
		}
		fft.Coefficients(coefficients, padded)
		for b := range spectra {
			row := spectra[b].Row(c)
			for k, z := range coefficients[edge(b):edge(b+1)] {
				row[2*k], row[2*k+1] = float32(real(z)), float32(imag(z))
			}
		}
	}
	return spectra
}

func (d describer) covariances(band int, trials []kernel.Matrix) kernel.Matrix {
	axes := d.Axes[band]
	all, z := kernel.NewMatrix(len(trials), axes.Rows*axes.Rows), kernel.NewMatrix(axes.Rows, trials[0].Cols)
	for i, x := range trials {
		kernel.Mul(z, axes, x)
		kernel.MulT(kernel.View(axes.Rows, axes.Rows, all.Row(i)), z, z)
	}
	return all
}

var channelFeatures = [...]string{"AR 1", "AR 2", "AR 3", "AR 4", "AR 5", "wavelet norm", "energy"}

func (d describer) describeChannels(dst []float32, e epoch.Epoch) {
	const order, levels = 5, 3
	var values [len(channelFeatures)]float64
	for k, c := range d.Central {
		x := kernel.Widen(e.Row(c))
		baseline := x[:int(baselineSeconds*d.RateHz)]
		floats.AddConst(-floats.Sum(baseline)/float64(len(baseline)), x)
		ar.Fit(values[:order], e.Row(c))
		values[order] = logOf(floats.Norm(wavelet.Decompose(x, wavelet.DB4, levels)[1], 2))
		values[order+1] = logOf(floats.Dot(x, x))
		for j, v := range values {
			dst[k*len(values)+j] = float32(v)
		}
	}
}

// logOf brings a power nearer to the normal distribution that naive Bayes assumes.
func logOf(power float64) float64 { return math.Log(max(power, 1e-20)) }
