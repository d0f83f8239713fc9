package filter

import (
	"math"
	"slices"
	"testing"

	"paradigm/analysis/internal/reference"
)

func farthest(a, b []float32) (worst float64) {
	for i := range a {
		worst = max(worst, math.Abs(float64(a[i]-b[i])))
	}
	return worst
}

func TestAgreesWithMNEAndSciPy(t *testing.T) {
	var want map[string][]float32
	reference.Load(t, &want)
	for name, c := range map[string]struct {
		apply     func(dst, src []float32)
		tolerance float64
	}{
		"band":     {BandPass(8, 13, 160).Apply, 1e-5},
		"low":      {BandPass(0, 40, 160).Apply, 1e-5},
		"high":     {BandPass(1, 0, 160).Apply, 1e-5},
		"notch":    {Notch([]float64{50}, 160).Apply, 1e-5},
		"decimate": {NewResampler(2048, 256).Apply, 1e-5},
		// SciPy leaves the gains of its phases up to a part in a thousand apart.
		"down":    {NewResampler(160, 128).Apply, 3e-3},
		"up":      {NewResampler(160, 256).Apply, 3e-3},
		"detrend": {func(dst, src []float32) { copy(dst, src); NewTrend(len(dst)).Remove(dst) }, 1e-5},
	} {
		got := make([]float32, len(want[name]))
		c.apply(got, want["x"])
		if miss := farthest(got, want[name]); len(got) == 0 || miss > c.tolerance {
			t.Errorf("%s is off by %g", name, miss)
		}
	}
}

func sine(n int, cycles, offset float64) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(offset + math.Sin(2*math.Pi*cycles*float64(i)+1))
	}
	return x
}

func TestResamplingKeepsTimeAndOffsetAtAnyRate(t *testing.T) {
	for _, from := range []float64{100, 128, 250, 255.97, 500, 2400, 16384} {
		r := NewResampler(from, 128)
		x := sine(int(2*from), 10/from, 3000)
		got := make([]float32, r.Len(len(x)))
		r.Apply(got, x)
		if miss := farthest(got[20:100], sine(100, 10.0/128, 3000)[20:]); miss > 0.02 {
			t.Errorf("from %g Hz a sine is off by %g", from, miss)
		}
	}
}

func TestHumLeavesNoRinging(t *testing.T) {
	x := sine(307, 50.0/256, 20000)
	NewTrend(len(x), 50.0/256).Remove(x)
	if worst := farthest(x, make([]float32, len(x))); worst > 0.005 {
		t.Errorf("%g of the hum is left", worst)
	}
}

func TestMirrorsSignalsShorterThanTheFilter(t *testing.T) {
	if got := *mirrored([]float32{1, 2, 3}, -5, 12); !slices.Equal(got, []float32{2, 1, 2, 3, 2, 1, 2, 3, 2, 1, 2, 3}) {
		t.Errorf("got %v", got)
	}
	if got := *mirrored([]float32{7}, -2, 4); !slices.Equal(got, []float32{7, 7, 7, 7}) {
		t.Errorf("got %v", got)
	}
}
