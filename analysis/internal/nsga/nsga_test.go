package nsga

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestFindsAKnownFront(t *testing.T) {
	worth := map[int]float64{7: 0.5, 21: 0.25, 38: 0.125}
	front := Search{Features: 40, Population: 30, Generations: 40, Error: func(features []int) float64 {
		e := 1.0
		for _, f := range features {
			e -= worth[f]
		}
		return e
	}}.Front(rand.New(rand.NewPCG(1, 1)))
	want := []Subset{{[]int{7}, 0.5}, {[]int{7, 21}, 0.25}, {[]int{7, 21, 38}, 0.125}}
	if !slices.EqualFunc(front, want, func(a, b Subset) bool { return a.Error == b.Error && slices.Equal(a.Features, b.Features) }) {
		t.Errorf("got %v, want %v", front, want)
	}
}
