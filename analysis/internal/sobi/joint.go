package sobi

import (
	"context"
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"
)

const (
	maxSweeps = 100
	// A rotation is skipped when it would add less than this share to the diagonals' energy.
	negligibleGain = 1e-9
)

// jointlyDiagonalise returns the rotation V, a row a source, that makes every V·M·Vᵀ as
// nearly diagonal as it can, by the Jacobi angles of Cardoso and Souloumiac (1996).
// The matrices are symmetric, and are overwritten.
func jointlyDiagonalise(ctx context.Context, matrices []*mat.Dense) (*mat.Dense, error) {
	n, _ := matrices[0].Dims()
	v := mat.NewDense(n, n, nil)
	for i := range n {
		v.Set(i, i, 1)
	}
	var energy float64
	for _, m := range matrices {
		energy += math.Pow(mat.Norm(m, 2), 2) / float64(n)
	}
	for range maxSweeps {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		rotated := false
		for p := range n {
			for q := p + 1; q < n; q++ {
				cos, sin, gain := bestRotation(matrices, p, q)
				if !(gain > negligibleGain*energy) {
					continue
				}
				rotated = true
				rotateRows(v.RawMatrix(), p, q, cos, sin)
				for _, m := range matrices {
					rotateSymmetric(m.RawMatrix(), p, q, cos, sin)
				}
			}
		}
		if !rotated {
			break
		}
	}
	return v, nil
}

func bestRotation(matrices []*mat.Dense, p, q int) (cos, sin, gain float64) {
	var on, off, both float64
	for _, m := range matrices {
		difference, cross := m.At(p, p)-m.At(q, q), 2*m.At(p, q)
		on, off, both = on+difference*difference, off+cross*cross, both+difference*cross
	}
	sin, cos = math.Sincos(math.Atan2(2*both, on-off) / 4)
	return cos, sin, (math.Hypot(on-off, 2*both) - (on - off)) / 4
}

func rotateRows(m blas64.General, p, q int, cos, sin float64) {
	rowP, rowQ := m.Data[p*m.Stride:][:m.Cols], m.Data[q*m.Stride:][:m.Cols]
	for j, a := range rowP {
		b := rowQ[j]
		rowP[j], rowQ[j] = cos*a+sin*b, cos*b-sin*a
	}
}

// rotateSymmetric rotates the rows, and gets the columns from them by symmetry.
func rotateSymmetric(m blas64.General, p, q int, cos, sin float64) {
	rotateRows(m, p, q, cos, sin)
	rowP, rowQ := m.Data[p*m.Stride:][:m.Cols], m.Data[q*m.Stride:][:m.Cols]
	rowP[p], rowP[q] = cos*rowP[p]+sin*rowP[q], cos*rowP[q]-sin*rowP[p]
	rowQ[p], rowQ[q] = rowP[q], cos*rowQ[q]-sin*rowQ[p]
	for j := range rowP {
		m.Data[j*m.Stride+p], m.Data[j*m.Stride+q] = rowP[j], rowQ[j]
	}
}
