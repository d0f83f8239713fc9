package spectrum

import (
	_ "embed"
	"encoding/json"
	"testing"

	"gonum.org/v1/gonum/floats"
)

//go:embed testdata/reference.json
var reference []byte

func TestAgreesWithSciPy(t *testing.T) {
	var want struct {
		X     []float32
		Power []float64
	}
	if err := json.Unmarshal(reference, &want); err != nil {
		t.Fatal(err)
	}
	if got := NewWelch(32, 64).Of(want.X); !floats.EqualApprox(got, want.Power, 1e-7) {
		t.Errorf("got %v, want %v", got, want.Power)
	}
}
