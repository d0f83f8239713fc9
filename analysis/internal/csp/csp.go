// Package csp finds common spatial patterns (Ramoser, Müller-Gerking and Pfurtscheller,
// 2000) for each class against the rest.
package csp

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"paradigm/analysis/internal/kernel"
)

// ridge is the share of the mean variance that is added to every channel's.
const ridge = 1e-6

// Count is the number of filters for that many classes. Two classes share one pair.
func Count(classes int) int {
	if classes == 2 {
		return 2
	}
	return 2 * classes
}

// Filters takes each class's mean covariance, n × n and flattened to a row. It returns
// a filter a row: for each class, the one that gives it the largest share of the
// classes' summed variance, then the one that gives it the smallest. That sum is 1
// after each filter. Where there is no variance, the filters are zero.
func Filters(covariances kernel.Matrix, n int) kernel.Matrix {
	filters := kernel.NewMatrix(Count(covariances.Rows), n)
	if n == 0 {
		return filters
	}
	sum := make([]float64, n*n)
	for class := range covariances.Rows {
		kernel.Accumulate(sum, covariances.Row(class))
	}
	floor := ridge * mat.NewDense(n, n, sum).Trace() / float64(n)
	for i := range n {
		sum[i*n+i] += floor
	}
	root, ok := lapack64.Potrf(blas64.Symmetric{N: n, Stride: n, Uplo: blas.Lower, Data: sum})
	if !ok {
		return filters
	}
	lapack64.Trtri(root)
	whiten := kernel.NewMatrix(n, n)
	for i := range n {
		for j := range i + 1 {
			whiten.Row(i)[j] = float32(sum[i*n+j])
		}
	}

	half, share := kernel.NewMatrix(n, n), kernel.NewMatrix(n, n)
	for class := range filters.Rows / 2 {
		kernel.Mul(half, whiten, kernel.View(n, n, covariances.Row(class)))
		kernel.MulT(share, half, whiten)
		for end, axis := range extremeAxes(share) {
			for i, v := range axis {
				kernel.Axpy(filters.Row(2*class+end), float32(v), whiten.Row(i))
			}
		}
	}
	return filters
}

// Variances returns the variance after each filter, in each of some covariances that
// are flattened to rows: filters × covariances.
func Variances(filters, covariances kernel.Matrix) kernel.Matrix {
	n := filters.Cols
	square, variances := make([]float32, n*n), kernel.NewMatrix(filters.Rows, covariances.Rows)
	for f := range filters.Rows {
		clear(square)
		for i, w := range filters.Row(f) {
			kernel.Axpy(square[i*n:][:n], w, filters.Row(f))
		}
		for c := range covariances.Rows {
			variances.Row(f)[c] = kernel.Dot(square, covariances.Row(c))
		}
	}
	return variances
}
