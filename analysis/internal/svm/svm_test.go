package svm

import (
	"math"
	"testing"

	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/reference"
)

func span(from, to int) (points []int) {
	for i := from; i < to; i++ {
		points = append(points, i)
	}
	return points
}

func TestAgreesWithScikitLearn(t *testing.T) {
	var want struct {
		X       [][]float32
		Margins map[Kernel][]float64
		Platt   Calibration
	}
	reference.Load(t, &want)
	var products []float32
	for _, u := range want.X {
		for _, v := range want.X {
			products = append(products, kernel.Dot(u, v)/4)
		}
	}
	for _, k := range Kernels {
		g := k.Gram(products, len(want.X))
		m := Train(g, span(0, 25), span(25, 60), 1)
		for i := range want.X {
			if got := m.Decide(g.Row(i)); math.Abs(got-want.Margins[k][i]) > 5e-3 {
				t.Errorf("%s: point %d has the margin %.4f, want %.4f", k, i, got, want.Margins[k][i])
			}
		}
	}
	got := Calibrate(want.Margins[Linear][:25], want.Margins[Linear][25:50])
	if math.Abs(got.Slope-want.Platt.Slope) > 1e-4 || math.Abs(got.Offset-want.Platt.Offset) > 1e-4 {
		t.Errorf("calibration %v, want %v", got, want.Platt)
	}
}

func TestIdenticalPointsAreUndecided(t *testing.T) {
	for _, k := range Kernels {
		g := k.Gram(make([]float32, 16), 4)
		for _, m := range []Machine{Train(g, span(0, 2), span(2, 4), 1), Train(g, nil, span(0, 4), 1)} {
			if got := m.Decide(g.Row(0)); got != 0 {
				t.Errorf("%s: margin %v", k, got)
			}
		}
	}
}

func TestMarginsThatMisleadAreNoEvidence(t *testing.T) {
	for _, c := range []Calibration{Calibrate([]float64{-1, -2}, []float64{1, 2}), Calibrate([]float64{1, 1}, []float64{1}), Calibrate(nil, nil)} {
		if c.Evidence(1) != 0 {
			t.Errorf("got %v", c)
		}
	}
}
