// Package ar fits autoregressive models by least squares and gives their spectra.
package ar

import "math"

// maxOrder is the highest order that Fit takes.
const maxOrder = 16

// Fit finds the coefficients a of x[t] = a[0]·x[t-1] + … + a[p-1]·x[t-p] + noise
// that give the least squared error, after removing the mean of x, and returns the
// variance of the noise. The order p is len(a). Lags that add nothing, as in a flat
// signal or a pure tone, get a coefficient of 0.
func Fit(a []float64, x []float32) (variance float64) {
	p, n := len(a), len(x)
	clear(a)
	if n <= p {
		return 0
	}
	r := laggedProducts(x, p)
	if !(r[0][0] > 0) || math.IsInf(r[0][0], 0) {
		return 0
	}

	// Gaussian elimination of the normal equations: rows 1 to p, with column 0 as
	// their right-hand side. The matrix is positive semidefinite, so needs no pivoting.
	negligible := 1e-12 * r[0][0]
	residual := r[0][0]
	for i := 1; i <= p; i++ {
		if r[i][i] <= negligible {
			continue
		}
		residual -= r[i][0] * r[i][0] / r[i][i]
		for k := i + 1; k <= p; k++ {
			f := r[k][i] / r[i][i]
			r[k][0] -= f * r[i][0]
			for j := i + 1; j <= p; j++ {
				r[k][j] -= f * r[i][j]
			}
		}
	}
	for i := p; i >= 1; i-- {
		if r[i][i] <= negligible {
			continue
		}
		sum := r[i][0]
		for j := i + 1; j <= p; j++ {
			sum -= r[i][j] * a[j-1]
		}
		a[i-1] = sum / r[i][i]
	}
	return max(residual, 0) / float64(n-p)
}

// laggedProducts returns r[i][j], the sum over t ≥ p of x[t-i]·x[t-j], for centred x.
func laggedProducts(x []float32, p int) (r [maxOrder + 1][maxOrder + 1]float64) {
	n := len(x)
	var mean float64
	for _, v := range x {
		mean += float64(v)
	}
	mean /= float64(n)
	at := func(t int) float64 { return float64(x[t]) - mean }
	for j := 0; j <= p; j++ {
		var sum float64
		for t := p; t < n; t++ {
			sum += at(t) * at(t-j)
		}
		r[0][j], r[j][0] = sum, sum
	}
	for i := 1; i <= p; i++ {
		for j := i; j <= p; j++ {
			v := r[i-1][j-1] + at(p-i)*at(p-j) - at(n-i)*at(n-j)
			r[i][j], r[j][i] = v, v
		}
	}
	return r
}

// Grid holds the frequencies at which spectra are taken.
type Grid struct {
	phasors [][maxOrder]complex128
}

// NewGrid returns n frequencies: the centres of equal bands from 0 to half the rate.
func NewGrid(n int) Grid {
	g := Grid{phasors: make([][maxOrder]complex128, n)}
	for f := range g.phasors {
		for k := range maxOrder {
			sin, cos := math.Sincos(-math.Pi * (float64(f) + 0.5) / float64(n) * float64(k+1))
			g.phasors[f][k] = complex(cos, sin)
		}
	}
	return g
}

// Spectrum fills power, one value a frequency of the grid, with the spectrum of the
// model that Fit returned. Its mean over a fine grid is the variance of the signal.
func (g Grid) Spectrum(power, a []float64, variance float64) {
	for f := range g.phasors {
		re, im := 1.0, 0.0
		for k, c := range a {
			re -= c * real(g.phasors[f][k])
			im -= c * imag(g.phasors[f][k])
		}
		power[f] = variance / max(re*re+im*im, 1e-24)
	}
}
