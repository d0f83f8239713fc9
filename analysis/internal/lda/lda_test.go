package lda

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"paradigm/analysis/internal/reference"
)

func TestAgreesWithScikitLearn(t *testing.T) {
	var want struct {
		X [][]float64
		Y []int
		Model
	}
	reference.Load(t, &want)
	var w Workspace
	w.Fit([][]float64{{1, 2}, {3, 5}}, []int{0, 1}, 2)
	got := w.Fit(want.X, want.Y, 3)
	for c := range 3 {
		if !floats.EqualApprox(got.Weights[c], want.Weights[c], 1e-9) || math.Abs(got.Bias[c]-want.Bias[c]) > 1e-9 {
			t.Errorf("class %d has %v and %v, want %v and %v", c, got.Weights[c], got.Bias[c], want.Weights[c], want.Bias[c])
		}
	}
}

func TestDegenerateFeaturesStillSeparate(t *testing.T) {
	// A constant, a feature twice, two rows a class, and a class with none.
	m := Fit([][]float64{{5, 0, 0}, {5, 1, 1}, {5, 10, 10}, {5, 11, 11}}, []int{0, 0, 2, 2}, 3)
	for want, x := range map[int][]float64{0: {5, 2, 2}, 2: {5, 9, 9}} {
		if scores := m.Scores(x); floats.HasNaN(scores) || floats.MaxIdx(scores) != want {
			t.Errorf("%v scores %v", x, scores)
		}
	}
}
