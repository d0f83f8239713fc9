// Package kernel holds the few float32 loops in which the analysis spends its
// time: matrix products, dot products, FIR filters and tanh.
//
// Each has a plain Go form and, on amd64, a twin in assembly that is chosen at
// run time. The twins agree to rounding; the AVX2 and AVX-512 forms agree bit for
// bit. No function starts a goroutine, so no result depends on the number of
// cores: callers run independent pieces of work side by side. Mismatched shapes
// are a programming error, and panic.
package kernel

// Matrix is a dense matrix stored by rows: element (i, j) is Data[i*Stride+j].
// The rows of an operand that is only read may overlap, which turns a signal into
// the matrix of its sliding windows without a copy.
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float32
}

// NewMatrix returns a matrix of zeros.
func NewMatrix(rows, cols int) Matrix {
	return View(rows, cols, make([]float32, rows*cols))
}

// View returns the start of data as a matrix with no gap between its rows.
func View(rows, cols int, data []float32) Matrix {
	return Matrix{Rows: rows, Cols: cols, Stride: cols, Data: data[:rows*cols]}
}

// Row returns row i, sharing its storage.
func (m Matrix) Row(i int) []float32 {
	if m.Cols == 0 {
		return nil
	}
	return m.Data[i*m.Stride:][:m.Cols:m.Cols]
}

// Slice returns rows [r0, r1) and columns [c0, c1), sharing their storage.
func (m Matrix) Slice(r0, r1, c0, c1 int) Matrix {
	if r0 < 0 || r1 < r0 || r1 > m.Rows || c0 < 0 || c1 < c0 || c1 > m.Cols {
		panic("kernel: slice out of range")
	}
	s := Matrix{Rows: r1 - r0, Cols: c1 - c0, Stride: m.Stride}
	if s.Rows > 0 && s.Cols > 0 {
		s.Data = m.Data[r0*m.Stride+c0 : (r1-1)*m.Stride+c1]
	}
	return s
}

// Zero sets every element to 0.
func (m Matrix) Zero() {
	for i := range m.Rows {
		clear(m.Row(i))
	}
}

// check panics unless Data holds every element: the assembly checks no bounds.
func (m Matrix) check() {
	if m.Rows < 0 || m.Cols < 0 || m.Stride < 0 || m.Rows > 0 && m.Cols > 0 && (m.Rows-1)*m.Stride+m.Cols > len(m.Data) {
		panic("kernel: matrix larger than its data")
	}
}
