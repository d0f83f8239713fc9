package sobi

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"paradigm/analysis/internal/kernel"
)

// Gaussian sources that differ in their spectra alone, in more channels than there are sources.
func TestRecoversKnownSources(t *testing.T) {
	const channels, samples = 9, 512
	resonances := []float64{0.03, 0.08, 0.1, 0.2, 0.33}
	rng := rand.New(rand.NewPCG(1, 1))
	mixing := kernel.NewMatrix(len(resonances), channels)
	for i := range mixing.Data {
		mixing.Data[i] = float32(rng.NormFloat64())
	}
	var trials []kernel.Matrix
	sources := kernel.NewMatrix(len(resonances), samples)
	for range 40 {
		for s, f := range resonances {
			var last, before float64
			for i := range samples {
				last, before = 1.9*math.Cos(2*math.Pi*f)*last-0.9025*before+rng.NormFloat64(), last
				sources.Row(s)[i] = float32(last)
			}
		}
		x := kernel.NewMatrix(channels, samples)
		kernel.TMul(x, mixing, sources)
		trials = append(trials, x)
	}

	components, err := Fit(t.Context(), trials, []int{1, 2, 3, 5, 10, 15, 31}, 64)
	if err != nil || len(components) != len(resonances) {
		t.Fatalf("%d components, %v", len(components), err)
	}
	likeness := func(a, b []float32) float64 {
		x, y := kernel.Widen(a), kernel.Widen(b)
		return math.Abs(floats.Dot(x, y)) / floats.Norm(x, 2) / floats.Norm(y, 2)
	}
	for s := range resonances {
		var course, place float64
		for k, c := range components {
			if k > 0 && c.energy() > components[k-1].energy() {
				t.Fatal("the components are not in order of energy")
			}
			recovered := kernel.NewMatrix(1, samples)
			kernel.Mul(recovered, kernel.View(1, channels, c.Filter), trials[len(trials)-1])
			if l := likeness(recovered.Data, sources.Row(s)); l > course {
				course, place = l, likeness(c.Map, mixing.Row(s))
			}
		}
		if course < 0.995 || place < 0.995 {
			t.Errorf("source %d: its course correlates at %.4f, its map at %.4f", s, course, place)
		}
	}
}
