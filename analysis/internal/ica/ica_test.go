package ica

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/reference"
)

// mixture mixes Laplace and uniform sources in turn, as testdata/reference.py does.
func mixture(n, channels, samples int) (x, sources kernel.Matrix) {
	state := int64(1)
	uniform := func() float64 {
		state = state * 48271 % 2147483647
		return float64(state)/2147483647 - 0.5
	}
	sources, mixing := kernel.NewMatrix(n, samples), kernel.NewMatrix(channels, n)
	for i := range sources.Data {
		u := uniform()
		if i/samples%2 == 0 {
			u = math.Copysign(math.Log(1-2*math.Abs(u)), u)
		}
		sources.Data[i] = float32(u)
	}
	for i := range mixing.Data {
		mixing.Data[i] = float32(uniform())
	}
	x = kernel.NewMatrix(channels, samples)
	kernel.Mul(x, mixing, sources)
	return x, sources
}

func correlation(x, y []float32) float64 {
	return math.Abs(float64(kernel.Dot(x, y))) / math.Sqrt(float64(kernel.Dot(x, x))*float64(kernel.Dot(y, y)))
}

// closest finds the row of m that is most like x.
func closest(m kernel.Matrix, x []float32) (row int, r float64) {
	for i := range m.Rows {
		if c := correlation(m.Row(i), x); c > r {
			row, r = i, c
		}
	}
	return row, r
}

func fit(t testing.TB, o Options, segments ...kernel.Matrix) *Decomposition {
	t.Helper()
	d, err := Fit(t.Context(), segments, o)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestAgreesWithScikitLearn(t *testing.T) {
	var maps [][]float64
	reference.Load(t, &maps)
	x, _ := mixture(6, 8, 4000)
	for seed := range uint64(3) {
		d, worst := fit(t, Options{Seed: seed, tolerance: 1e-6}, x), 0.0
		if !d.converged || d.Unmixing.Rows != len(maps) {
			t.Fatalf("%d components, converged: %v", d.Unmixing.Rows, d.converged)
		}
		for i, want := range maps {
			for c := range want {
				worst = max(worst, math.Abs(float64(d.Mixing.Row(c)[i])-want[c]))
			}
		}
		t.Logf("seed %d: the maps differ by at most %.1e", seed, worst)
		if !(worst < 5e-4) {
			t.Errorf("seed %d: want the maps within 5e-4", seed)
		}
	}
}

func TestRecoversKnownSourcesFromDeficientData(t *testing.T) {
	x, sources := mixture(20, 24, 60000)
	clear(x.Row(3))
	copy(x.Row(5), x.Row(4))
	d := fit(t, Options{}, x.Slice(0, 24, 0, 7001), x.Slice(0, 24, 0, 0), x.Slice(0, 24, 7001, 60000))
	if d.Unmixing.Rows != 20 || !slices.IsSortedFunc(d.Variance, func(a, b float64) int { return int(math.Copysign(1, b-a)) }) {
		t.Fatalf("variances %v; want 20, falling", d.Variance)
	}
	found := d.Sources(x)
	for i := range sources.Rows {
		if _, r := closest(found, sources.Row(i)); r < 0.997 {
			t.Errorf("source %d is recovered with r = %.4f", i, r)
		}
	}

	cleaned := kernel.NewMatrix(x.Rows, x.Cols)
	kernel.Mul(cleaned, d.Without([]int{2}), x)
	clear(found.Row(2))
	for i, v := range d.Sources(cleaned).Data {
		if math.Abs(float64(v-found.Data[i])) > 1e-3 {
			t.Fatalf("after removing component 2, component %d holds %v, want %v", i/x.Cols, v, found.Data[i])
		}
	}
}

func TestSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	x, _ := mixture(10, 10, 9000)
	one := fit(t, Options{}, x)
	runtime.GOMAXPROCS(5)
	if !slices.Equal(one.Unmixing.Data, fit(t, Options{}, x).Unmixing.Data) {
		t.Error("five cores give another result than one")
	}
}

func TestRefusals(t *testing.T) {
	x, _ := mixture(4, 4, 1000)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Fit(cancelled, []kernel.Matrix{x}, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
	x.Row(2)[500] = float32(math.NaN())
	for want, segments := range map[string][]kernel.Matrix{"too little": nil, "flat": {kernel.NewMatrix(4, 1000)}, "not finite": {x}} {
		if _, err := Fit(t.Context(), segments, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

// BenchmarkFit takes 64 channels for 500 s at 256 Hz. Half the sources are Gaussian.
func BenchmarkFit(b *testing.B) {
	x, _ := mixture(32, 64, 500*256)
	random := rand.New(rand.NewPCG(1, 1))
	for i := range x.Data {
		x.Data[i] += float32(random.NormFloat64()) / 5
	}
	segments := []kernel.Matrix{x}
	d := fit(b, Options{}, x)
	b.Run("Fit", func(b *testing.B) {
		for b.Loop() {
			b.ReportMetric(float64(fit(b, Options{}, x).iterations), "iterations")
		}
	})
	b.Run("Label", func(b *testing.B) {
		for b.Loop() {
			label(b, d, segments, Sensors{RateHz: 256})
		}
	})
}
