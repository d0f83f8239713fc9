package wavelet

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"paradigm/analysis/internal/reference"
)

func TestAgreesWithPyWavelets(t *testing.T) {
	var want struct {
		X               []float64
		Levels, Packets [][]float64
	}
	reference.Load(t, &want)
	same := func(a, b []float64) bool { return floats.EqualApprox(a, b, 1e-10) }
	if got := Decompose(want.X, DB4, 3); !slices.EqualFunc(got, want.Levels, same) {
		t.Errorf("levels %v, want %v", got, want.Levels)
	}
	if got := new(Workspace).Packets(want.X, DB4, 4); !slices.EqualFunc(got, want.Packets, same) {
		t.Errorf("packets %v, want %v", got, want.Packets)
	}
}

func TestPacketsAreInOrderOfFrequency(t *testing.T) {
	for packet := range 64 {
		x := make([]float64, 4096)
		for i := range x {
			x[i] = math.Sin(2*math.Pi*float64(2*packet+1)*float64(i)/256 + 1)
		}
		var energies []float64
		for _, p := range new(Workspace).Packets(x, DB4, 6) {
			energies = append(energies, floats.Dot(p, p))
		}
		// At the edge of the first split, db4 leaks as much as it passes.
		if got := floats.MaxIdx(energies); got != packet && (packet != 31 || got != 32) {
			t.Errorf("%d Hz is in packet %d", 2*packet+1, got)
		}
	}
}
