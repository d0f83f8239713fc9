package mrmr

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"paradigm/analysis/internal/kernel"
)

func TestPicksRelevantFeaturesOnceEach(t *testing.T) {
	const n = 400
	random := rand.New(rand.NewPCG(1, 1))
	x, labels, half := kernel.NewMatrix(n, 6), make([]int, n), make([]int, n)
	for i := range n {
		labels[i] = i % 2
		strong, weaker := 2*float64(i%2)+random.NormFloat64(), 1.5*float64(i%2)+random.NormFloat64()
		// Noise, a strong feature, its near copy, a constant, a weaker feature, and one that tells only the late trials.
		late := random.NormFloat64()
		if half[i] = labels[i]; i >= n/2 {
			late += 9 * float64(i%2)
		} else {
			half[i] = -1
		}
		for j, v := range []float64{random.NormFloat64(), strong, strong + 0.5*random.NormFloat64(), 7, weaker, late} {
			x.Row(i)[j] = float32(v)
		}
	}
	early := slices.Clone(labels)
	copy(early[n/2:], half[:n/2])
	s := NewSelector([][]int{early, half}, 2)
	s.Use(NewPool(x, Quantiles(n)))
	if got := s.Pick(nil, 0, 2); !slices.Equal(got, []int{1, 4}) {
		t.Errorf("the early trials pick %v", got)
	}
	if got := s.Pick(nil, 1, 9); got[0] != 5 || !slices.Equal(slices.Sorted(slices.Values(got)), []int{0, 1, 2, 3, 4, 5}) {
		t.Errorf("the late trials pick %v", got)
	}
	// Classes two standard deviations apart explain half the variance.
	if s.measure(0); math.Abs(float64(s.relevance[1])-math.Ln2/2) > 0.08 {
		t.Errorf("the information is %v", s.relevance[1])
	}
}

func TestAdvanceEqualsItsPlainTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for n := 1; n < 200; n++ {
		redundant, row, relevance := make([]float32, n), make([]float32, n), make([]float32, n)
		for j := range n {
			redundant[j], row[j], relevance[j] = random.Float32(), random.Float32(), random.Float32()-0.3
		}
		plain, mask := slices.Clone(redundant), int32(1)<<bits.Len(uint(n))-1
		want := int(advancePlain(plain, row, relevance, mask, 0, math.MinInt32) & mask)
		if got := advance(redundant, row, relevance); got != want || !slices.Equal(redundant, plain) {
			t.Errorf("of %d features, got %d, want %d", n, got, want)
		}
	}
}
