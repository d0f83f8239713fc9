package bayes

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"paradigm/analysis/internal/reference"
)

func TestAgreesWithScikitLearn(t *testing.T) {
	var want struct {
		Features, Evidence [][]float64
		Labels             []int
	}
	reference.Load(t, &want)
	for class := range 3 {
		got := make([]float64, len(want.Labels))
		for _, values := range want.Features {
			contrast := Fit(values, want.Labels, 3)[class]
			for i, v := range values {
				got[i] += contrast.Evidence(v)
			}
		}
		if !floats.EqualApprox(got, want.Evidence[class], 1e-6) {
			t.Errorf("class %d: got %v, want %v", class, got, want.Evidence[class])
		}
	}
}

func TestNoEvidence(t *testing.T) {
	for name, f := range map[string]Feature{
		"a constant feature": Fit([]float64{0.1, 0.1, 0.1, 0.1, 0.1}, []int{0, 0, 1, 1, 1}, 2),
		"a single trial":     Fit([]float64{1, 2, 3, 4}, []int{0, 1, 1, 1}, 2),
	} {
		if got := f[0].Evidence(1); got != 0 {
			t.Errorf("%s gives %v", name, got)
		}
	}
}
