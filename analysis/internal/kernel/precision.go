package kernel

import "gonum.org/v1/gonum/mat"

// Widen returns a float64 copy of x.
func Widen(x []float32) []float64 {
	wide := make([]float64, len(x))
	for i, v := range x {
		wide[i] = float64(v)
	}
	return wide
}

// Narrow returns a float32 copy of m.
func Narrow(m mat.Matrix) Matrix {
	narrow := NewMatrix(m.Dims())
	for i := range narrow.Rows {
		row := narrow.Row(i)
		for j := range row {
			row[j] = float32(m.At(i, j))
		}
	}
	return narrow
}

// Accumulate adds part to sum, which keeps the digits that float32 would lose.
func Accumulate(sum []float64, part []float32) {
	for i, v := range part {
		sum[i] += float64(v)
	}
}
