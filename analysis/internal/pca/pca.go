// Package pca finds principal axes, and whitens along them.
package pca

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"paradigm/analysis/internal/kernel"
)

// negligible is the share of the largest variance below which an axis is float32 rounding.
const negligible = 1e-6

// Whitening maps channels to uncorrelated signals of unit variance, and back.
type Whitening struct {
	// Forward is axes × channels and Back is channels × axes, the strongest axis first.
	Forward, Back kernel.Matrix
}

// Whiten keeps at most limit axes of a covariance matrix: fewer if its rank is lower,
// and none if it is zero.
func Whiten(covariance *mat.SymDense, limit int) Whitening {
	n := covariance.SymmetricDim()
	var eigen mat.EigenSym
	if !eigen.Factorize(covariance, true) {
		return Whitening{kernel.NewMatrix(0, n), kernel.NewMatrix(n, 0)}
	}
	variances := eigen.Values(nil)
	var axes mat.Dense
	eigen.VectorsTo(&axes)
	rank := 0
	for rank < min(n, limit) && variances[n-1-rank] > max(negligible*variances[n-1], 1e-24) {
		rank++
	}
	w := Whitening{kernel.NewMatrix(rank, n), kernel.NewMatrix(n, rank)}
	for a := range rank {
		sd := math.Sqrt(variances[n-1-a])
		for c := range n {
			w.Forward.Row(a)[c] = float32(axes.At(c, n-1-a) / sd)
			w.Back.Row(c)[a] = float32(axes.At(c, n-1-a) * sd)
		}
	}
	return w
}

// Covariance returns the mean over trials of x·xᵀ divided by the columns of x. Each
// trial is channels × samples, with a mean of zero.
func Covariance(trials []kernel.Matrix) *mat.SymDense {
	n := trials[0].Rows
	sum, product := make([]float64, n*n), kernel.NewMatrix(n, n)
	for _, x := range trials {
		kernel.MulT(product, x, x)
		share := 1 / float64(len(trials)*x.Cols)
		for i, v := range product.Data {
			sum[i] += float64(v) * share
		}
	}
	return mat.NewSymDense(n, sum)
}
