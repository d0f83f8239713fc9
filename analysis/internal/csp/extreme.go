package csp

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"

	"paradigm/analysis/internal/kernel"
)

// extremeAxes returns the unit eigenvectors of the largest and the smallest eigenvalue
// of a symmetric matrix whose eigenvalues lie between 0 and 1. Every fold of every
// permutation needs hundreds of them, so the other eigenvectors are never formed: the
// Lanczos process, run to its end on the vector kernels, makes the matrix tridiagonal,
// and inverse iteration does the rest.
func extremeAxes(m kernel.Matrix) (axes [2][]float64) {
	basis, diagonal, beside := lanczos(m)
	values, scratch := append([]float64(nil), diagonal...), append([]float64(nil), beside...)
	gonum.Implementation{}.Dsterf(len(values), values, scratch)
	const margin = 1e-9
	for end, shift := range [2]float64{values[len(values)-1] + margin, values[0] - margin} {
		axes[end] = make([]float64, m.Rows)
		for k, weight := range inverseIteration(diagonal, beside, shift) {
			for i, v := range basis.Row(k) {
				axes[end][i] += weight * float64(v)
			}
		}
	}
	return axes
}

// lanczos returns orthonormal rows in which m is tridiagonal. They are fewer than the
// rows of m only where its eigenvalues repeat.
func lanczos(m kernel.Matrix) (basis kernel.Matrix, diagonal, beside []float64) {
	n := m.Rows
	basis = kernel.NewMatrix(n, n)
	next := make([]float32, n)
	for i := range next {
		next[i] = float32(math.Sin(float64(i*i) + 1)) // any start that favours no axis
	}
	for k := range n {
		length := math.Sqrt(float64(kernel.Dot(next, next)))
		if k > 0 {
			if length < 1e-6 {
				break
			}
			beside = append(beside, length)
		}
		kernel.Axpy(basis.Row(k), float32(1/length), next)
		for i := range next {
			next[i] = kernel.Dot(m.Row(i), basis.Row(k))
		}
		diagonal = append(diagonal, float64(kernel.Dot(next, basis.Row(k))))
		// The two latest rows hold all but rounding error; a pass over every row removes that.
		for _, from := range [2]int{max(k-1, 0), 0} {
			for j := from; j <= k; j++ {
				kernel.Axpy(next, -kernel.Dot(next, basis.Row(j)), basis.Row(j))
			}
		}
	}
	return basis, diagonal, beside
}

// inverseIteration returns the eigenvector of a tridiagonal matrix whose eigenvalue is
// nearest to shift. The shift lies outside the spectrum, so no pivot is zero.
func inverseIteration(diagonal, beside []float64, shift float64) []float64 {
	n := len(diagonal)
	pivots, x := make([]float64, n), make([]float64, n)
	pivots[0], x[0] = diagonal[0]-shift, 1
	for i := 1; i < n; i++ {
		pivots[i] = diagonal[i] - shift - beside[i-1]*beside[i-1]/pivots[i-1]
	}
	for range 3 {
		for i := 1; i < n; i++ {
			x[i] -= beside[i-1] / pivots[i-1] * x[i-1]
		}
		x[n-1] /= pivots[n-1]
		for i := n - 2; i >= 0; i-- {
			x[i] = (x[i] - beside[i]*x[i+1]) / pivots[i]
		}
		floats.Scale(1/floats.Norm(x, 2), x)
	}
	return x
}
