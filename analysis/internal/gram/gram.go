// Package gram takes the inner products between all rows of a large matrix.
package gram

import (
	"context"

	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/parallel"
)

// rowsPerJob is a whole number of tiles in each of the kernel's instruction sets.
const rowsPerJob = 96

// Of returns x·xᵀ. It computes one triangle, on every core, and mirrors it.
func Of(ctx context.Context, x kernel.Matrix) (kernel.Matrix, error) {
	n := x.Rows
	products := kernel.NewMatrix(n, n)
	err := parallel.InPieces(ctx, n, rowsPerJob, func(from, to int) {
		kernel.MulT(products.Slice(from, to, from, n), x.Slice(from, to, 0, x.Cols), x.Slice(from, n, 0, x.Cols))
	})
	for i := range n {
		for j := range i {
			products.Data[i*n+j] = products.Data[j*n+i]
		}
	}
	return products, err
}
