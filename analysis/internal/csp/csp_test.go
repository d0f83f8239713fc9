package csp

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/reference"
)

func TestAgreesWithMNEAndSciPy(t *testing.T) {
	var want struct {
		Covariances []float32
		Two, Four   [][]float64
	}
	reference.Load(t, &want)
	for classes, filters := range map[int][][]float64{2: want.Two, 4: want.Four} {
		got := Filters(kernel.View(classes, 64, want.Covariances), 8)
		for f, filter := range filters {
			ours := kernel.Widen(got.Row(f))
			floats.Scale(math.Copysign(1, floats.Dot(ours, filter)), ours)
			// Nearly all of the difference is the ridge, which the references do not have.
			if miss := floats.Distance(ours, filter, 2) / floats.Norm(filter, 2); !(miss < 5e-3) {
				t.Errorf("%d classes: filter %d is off by %.2g", classes, f, miss)
			}
		}
	}
}

func TestExtremeAxes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		n := 1 + rng.IntN(32)
		x, m := kernel.NewMatrix(n, 1+rng.IntN(64)), kernel.NewMatrix(n, n)
		for i := range x.Data {
			x.Data[i] = float32(rng.NormFloat64() / 20)
		}
		kernel.MulT(m, x, x)
		wide := mat.NewSymDense(n, kernel.Widen(m.Data))
		var eigen mat.EigenSym
		eigen.Factorize(wide, false)
		values := eigen.Values(nil)
		for end, axis := range extremeAxes(m) {
			v, want := mat.NewVecDense(n, axis), values[(1-end)*(n-1)]
			if got := mat.Inner(v, wide, v); !(math.Abs(got-want) < 1e-5 && math.Abs(v.Norm(2)-1) < 1e-4) {
				t.Fatalf("size %d, rank %d: an axis of length %v has variance %v, want %v", n, x.Cols, v.Norm(2), got, want)
			}
		}
	}
}

func TestVariances(t *testing.T) {
	got := Variances(kernel.View(1, 2, []float32{1, -2}), kernel.View(2, 4, []float32{1, 0, 0, 1, 2, 1, 1, 3}))
	if got.Data[0] != 5 || got.Data[1] != 10 {
		t.Errorf("got %v", got.Data)
	}
}
