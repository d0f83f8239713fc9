package spots

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// streaks draws rising lines of cells, each given as its first point, its length, its
// first bin and its rise in bins.
func streaks(lines ...[4]int) Spectrum {
	s := Spectrum{Points: maxPoints, StepSeconds: 1.0 / 64}
	for _, l := range lines {
		for i := range l[1] {
			s.Cells = append(s.Cells, Cell{int16(l[0] + i), int16(l[2] + i*l[3]/(l[1]-1)), 1})
		}
	}
	slices.SortStableFunc(s.Cells, func(a, b Cell) int { return int(a.Time - b.Time) })
	return s
}

func TestJoinsNearCellsAndDropsSmallSpots(t *testing.T) {
	s := streaks(
		[4]int{0, 8, 10, 2}, [4]int{16, 16, 14, 4}, // 140 ms and 1 Hz apart: one spot
		[4]int{64, 8, 0, 10},   // too short
		[4]int{100, 40, 30, 2}, // too narrow
		[4]int{128, 16, 2, 4},  // at the same time as that one, but far below
		[4]int{160, 16, 6, 4},  // 270 ms after
	)
	found := s.Find(0.5)
	if want := []Spot{{0, 0.5, 8, 12}, {2, 2.25, 4, 6}, {2.5, 2.75, 6, 8}}; !slices.Equal(found, want) {
		t.Fatalf("got %v, want %v", found, want)
	}
	got := Features(found)
	if want := []float64{3, 1.1875, 1.0 / 3, 22.0 / 3, 8.0 / 3}; !floats.EqualApprox(got[:], want, 1e-12) {
		t.Errorf("features %v, want %v", got, want)
	}
}

func TestThresholdMovesUntilThereAreOneToEightSpots(t *testing.T) {
	var lines [][4]int
	for k := range 12 {
		lines = append(lines, [4]int{32 * k, 16, 4, 6})
	}
	s := streaks(lines...)
	for i := range 5 * 16 {
		s.Cells[i].Amplitude = 2
	}
	for _, threshold := range []float64{0.5, 6} {
		if got := len(s.Find(threshold)); got != 5 {
			t.Errorf("from %v: %d spots", threshold, got)
		}
	}
}

func TestBaselineDiscountsItsOwnRhythm(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	baseline, x := make([]float64, 128), make([]float64, 768)
	for i := range baseline {
		baseline[i] = 5*math.Sin(2*math.Pi*10*float64(i)/128) + rng.NormFloat64()
	}
	for i := range x {
		x[i] = math.Sin(2 * math.Pi * float64((10+8*(i/384))*i) / 128)
	}
	s := NewSpectrum(x, 128, NewBackground(baseline, 128))
	at := func(point int16) Cell {
		return s.Cells[slices.IndexFunc(s.Cells, func(c Cell) bool { return c.Time == point })]
	}
	if alpha, beta := at(96), at(288); alpha.Bin != 14 || beta.Bin != 30 || beta.Amplitude < 4*alpha.Amplitude {
		t.Errorf("10 Hz gives %v, and 18 Hz %v", alpha, beta)
	}
}
