// Package spd has functions of symmetric positive-definite matrices.
package spd

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"paradigm/analysis/internal/kernel"
)

// InverseRoot returns the symmetric w for which w·a·w is the identity.
func InverseRoot(a *mat.SymDense) (kernel.Matrix, error) {
	var eigen mat.EigenSym
	if !eigen.Factorize(a, true) || eigen.Values(nil)[0] <= 0 {
		return kernel.Matrix{}, errors.New("the covariance of the channels is singular")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	n := a.SymmetricDim()
	half := kernel.NewMatrix(n, n)
	for j, value := range eigen.Values(nil) {
		scale := math.Pow(value, -0.25)
		for i := range n {
			half.Row(i)[j] = float32(vectors.At(i, j) * scale)
		}
	}
	root := kernel.NewMatrix(n, n)
	kernel.MulT(root, half, half)
	return root, nil
}

// Logarithm takes matrix logarithms, and keeps its memory between them.
type Logarithm struct {
	memory []float32
}

// maxCondition bounds the polynomial's degree. A matrix past it is scaled down
// towards its floor, which only a gross artefact calls for.
const maxCondition = 1e5

// Apply replaces a, which has no eigenvalue below floor and no gap between its
// rows, by its logarithm, to about 1e-4.
//
// It sums the Chebyshev series of the logarithm, in the manner of Paterson and
// Stockmeyer (1973). That takes some twenty matrix products, which is several
// times faster than an eigendecomposition.
func (l *Logarithm) Apply(a kernel.Matrix, floor float64) {
	n := a.Rows
	size := n * n
	l.memory = slices.Grow(l.memory[:0], size)[:size]
	square := kernel.View(n, n, l.memory)
	kernel.Mul(square, a, a)
	ceiling := max(math.Pow(float64(kernel.Dot(square.Data, square.Data)), 0.25)*1.001, 2*floor)
	if excess := ceiling / (floor * maxCondition); excess > 1 {
		scaleAndShift(a, 1/excess, floor*(1-1/excess))
		ceiling = floor * (maxCondition + 1)
	}
	blocks, m := logSeries(floor*0.99, ceiling)
	l.memory = slices.Grow(l.memory[:0], (m+1+blocks.Rows)*size)[:(m+1+blocks.Rows)*size]
	at := func(i int) kernel.Matrix { return kernel.View(n, n, l.memory[i*size:(i+1)*size]) }

	// Matrices 0 to m are the Chebyshev polynomials of a, mapped to [-1, 1].
	at(0).Zero()
	scaleAndShift(at(0), 0, 1)
	width := ceiling - floor*0.99
	scaleAndShift(a, 4/width, -2*(ceiling+floor*0.99)/width)
	at(1).Zero()
	kernel.Axpy(at(1).Data, 0.5, a.Data)
	for i := 2; i <= m; i++ {
		kernel.Mul(at(i), a, at(i-1))
		kernel.Axpy(at(i).Data, -1, at(i-2).Data)
	}
	// The sum over j of block j times T_j(T_m), by Clenshaw's recurrence.
	kernel.Mul(kernel.View(blocks.Rows, size, l.memory[(m+1)*size:]), blocks, kernel.View(m, size, l.memory))
	block := func(j int) kernel.Matrix { return at(m + 1 + j) }
	for j := blocks.Rows - 2; j >= 0; j-- {
		kernel.Mul(a, at(m), block(j+1))
		kernel.Axpy(block(j).Data, float32(min(j+1, 2)), a.Data)
		if j+2 < blocks.Rows {
			kernel.Axpy(block(j).Data, -1, block(j+2).Data)
		}
	}
	copy(a.Data, block(0).Data)
}

// logSeries gives the logarithm on [low, high] as Σ blocks[j][i]·T_i·T_jm, i < m.
func logSeries(low, high float64) (blocks kernel.Matrix, m int) {
	root := math.Sqrt(high / low)
	ratio := (root - 1) / (root + 1)
	degree := math.Ceil(math.Log(1e-4) / math.Log(ratio))
	m = max(int(math.Ceil(math.Sqrt(degree))), 2)
	c := make([]float64, m*m)
	c[0] = math.Log((high - low) / (4 * ratio))
	for k, power := 1, ratio; k < len(c); k, power = k+1, -power*ratio {
		c[k] = 2 * power / float64(k)
	}
	blocks = kernel.NewMatrix(m, m)
	// T_(jm+i) = 2·T_i·T_jm − T_(jm−i), applied from the top down.
	for k := len(c) - 1; k >= 0; k-- {
		j, i := k/m, k%m
		if j > 0 && i > 0 {
			c[j*m-i] -= c[k]
			c[k] *= 2
		}
		blocks.Row(j)[i] = float32(c[k])
	}
	return blocks, m
}

// Shrink replaces a by (1−weight)·a + weight·I.
func Shrink(a kernel.Matrix, weight float64) { scaleAndShift(a, 1-weight, weight) }

func scaleAndShift(a kernel.Matrix, scale, shift float64) {
	for i := range a.Rows {
		row := a.Row(i)
		for j := range row {
			row[j] *= float32(scale)
		}
		row[i] += float32(shift)
	}
}
