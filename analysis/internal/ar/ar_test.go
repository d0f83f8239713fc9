package ar

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"paradigm/analysis/internal/reference"
)

func TestAgreesWithSciPy(t *testing.T) {
	var want struct {
		X                      []float32
		Coefficients, Spectrum []float64
		Variance               float64
	}
	reference.Load(t, &want)
	a, power := make([]float64, 6), make([]float64, 50)
	variance := Fit(a, want.X)
	NewGrid(50).Spectrum(power, a, variance)
	if !floats.EqualApprox(append(a, variance), append(want.Coefficients, want.Variance), 1e-9) {
		t.Errorf("got %v and %v, want %v and %v", a, variance, want.Coefficients, want.Variance)
	}
	if !floats.EqualApprox(power, want.Spectrum, 1e-9) {
		t.Errorf("spectrum %v, want %v", power, want.Spectrum)
	}
}

func TestNothingToFit(t *testing.T) {
	nan := float32(math.NaN())
	for _, x := range [][]float32{nil, {1, 2}, {3, 3, 3, 3, 3, 3}, {1, 2, nan, 4, 3, 1}} {
		a := []float64{9, 9}
		if variance := Fit(a, x); variance != 0 || a[0] != 0 || a[1] != 0 {
			t.Errorf("%v gives %v and %v", x, a, variance)
		}
	}
}

func TestSpareLagsStayZero(t *testing.T) {
	a := make([]float64, 3)
	if Fit(a, []float32{1, -1, 1, -1, 1, -1, 1, -1, 1, -1}); !floats.Equal(a, []float64{-1, 0, 0}) {
		t.Errorf("got %v", a)
	}
}
