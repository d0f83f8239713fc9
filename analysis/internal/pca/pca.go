// Package pca finds principal axes, and whitens along them.
package pca

import (
	"math"

	"gonum.org/v1/gonum/floats"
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
	forward, back := Whiten64(covariance, limit)
	if forward == nil {
		n := covariance.SymmetricDim()
		return Whitening{kernel.NewMatrix(0, n), kernel.NewMatrix(n, 0)}
	}
	return Whitening{kernel.Narrow(forward), kernel.Narrow(back)}
}

// Whiten64 is Whiten in float64. With no axis to keep, both matrices are nil.
func Whiten64(covariance *mat.SymDense, limit int) (forward, back *mat.Dense) {
	n := covariance.SymmetricDim()
	var eigen mat.EigenSym
	if !eigen.Factorize(covariance, true) {
		return nil, nil
	}
	variances, rank := eigen.Values(nil), 0
	for rank < min(n, limit) && variances[n-1-rank] > max(negligible*variances[n-1], 1e-24) {
		rank++
	}
	if rank == 0 {
		return nil, nil
	}
	var axes mat.Dense
	eigen.VectorsTo(&axes)
	forward, back = mat.NewDense(rank, n, nil), mat.NewDense(n, rank, nil)
	for a := range rank {
		sd := math.Sqrt(variances[n-1-a])
		for c := range n {
			forward.Set(a, c, axes.At(c, n-1-a)/sd)
			back.Set(c, a, axes.At(c, n-1-a)*sd)
		}
	}
	return forward, back
}

// Covariance is that between the rows of some pieces of signal, laid end to end. Each
// piece is channels × samples, with a mean of zero.
func Covariance(pieces []kernel.Matrix) *mat.SymDense {
	n, samples := pieces[0].Rows, 0
	sum, product := make([]float64, n*n), kernel.NewMatrix(n, n)
	for _, x := range pieces {
		kernel.MulT(product, x, x)
		kernel.Accumulate(sum, product.Data)
		samples += x.Cols
	}
	floats.Scale(1/float64(samples), sum)
	return mat.NewSymDense(n, sum)
}
