package spectrum

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"paradigm/analysis/internal/reference"
)

func TestAgreesWithSciPy(t *testing.T) {
	var want struct {
		X     []float32
		Power []float64
	}
	reference.Load(t, &want)
	if got := NewWelch(32, 64).Of(want.X); !floats.EqualApprox(got, want.Power, 1e-7) {
		t.Errorf("got %v, want %v", got, want.Power)
	}
}
