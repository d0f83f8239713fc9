package emd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

func signal(f func(seconds float64) float64) []float64 {
	x := make([]float64, 768)
	for t := range x {
		x[t] = f(float64(t) / 128)
	}
	return x
}

func TestRecoversKnownModes(t *testing.T) {
	amplitude := func(s float64) float64 { return 1 + 0.3*math.Sin(math.Pi*s) }
	chirp := signal(func(s float64) float64 { return amplitude(s) * math.Sin(2*math.Pi*(14+0.5*s)*s) })
	tone := signal(func(s float64) float64 { return math.Sin(2*math.Pi*4*s + 1) })
	x := signal(func(s float64) float64 { return s / 3 })
	floats.Add(x, chirp)
	floats.Add(x, tone)

	modes, _ := Decompose(x, 2)
	for k, want := range [][]float64{chirp, tone} {
		if r := stat.Correlation(modes[k], want, nil); r < 0.99 {
			t.Errorf("mode %d correlates at %.4f", k, r)
		}
	}
	power, frequency := make([]float64, len(x)), make([]float64, len(x))
	NewHilbert(len(x)).Instantaneous(power, frequency, modes[0], 1)
	for i := 64; i < len(x)-64; i++ {
		s := float64(i) / 128
		if hz, a := 128*frequency[i], math.Sqrt(power[i]); math.Abs(hz-14-s) > 0.5 || math.Abs(a-amplitude(s)) > 0.05 {
			t.Fatalf("at %.2f s: %.2f Hz with amplitude %.2f", s, hz, a)
		}
	}
}

func TestModesAndResidueSumToTheSignal(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		x := make([]float64, rng.IntN(200))
		for i := range x {
			x[i] = math.Round(rng.NormFloat64()) // with ties and plateaus
		}
		modes, residue := Decompose(x, 0)
		sum := slices.Clone(residue)
		for _, mode := range modes {
			floats.Add(sum, mode)
		}
		if !floats.EqualApprox(sum, x, 1e-9) {
			t.Fatalf("%v sums to %v", x, sum)
		}
	}
}
