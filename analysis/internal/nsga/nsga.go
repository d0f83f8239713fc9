// Package nsga selects features with NSGA-II (Deb, Pratap, Agarwal and Meyarivan,
// 2002), trading a classifier's error against the number of features that it uses.
package nsga

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// Subset is a choice of features, in rising order, and its error.
type Subset struct {
	Features []int
	Error    float64
}

// Search describes one run.
type Search struct {
	Features    int
	Population  int
	Generations int
	// Error scores a subset, which is never empty. It must not keep the slice.
	Error func(features []int) float64
}

type individual struct {
	Subset
	rank     int
	crowding float64
}

// Front returns the subsets that no other found beats in both error and size, from
// the smallest to the most accurate.
func (s Search) Front(rng *rand.Rand) []Subset {
	population := make([]individual, 0, 2*s.Population)
	genes := make([]bool, s.Features)
	for range s.Population {
		// Sizes are spread evenly on a log scale, so the first front is already wide.
		share := math.Pow(float64(s.Features), -rng.Float64())
		for g := range genes {
			genes[g] = rng.Float64() < share
		}
		population = append(population, s.score(genes, rng))
	}
	population = survivors(population, s.Population)
	for range s.Generations {
		parents := population
		for range s.Population {
			breed(genes, tournament(parents, rng), tournament(parents, rng), rng)
			population = append(population, s.score(genes, rng))
		}
		population = survivors(population, s.Population)
	}

	var front []Subset
	for _, p := range population {
		if p.rank == 0 {
			front = append(front, p.Subset)
		}
	}
	slices.SortStableFunc(front, bySize)
	return front
}

func bySize(a, b Subset) int {
	return cmp.Or(cmp.Compare(len(a.Features), len(b.Features)), cmp.Compare(a.Error, b.Error))
}

func (s Search) score(genes []bool, rng *rand.Rand) individual {
	var features []int
	for g, on := range genes {
		if on {
			features = append(features, g)
		}
	}
	if features == nil {
		features = []int{rng.IntN(len(genes))}
	}
	return individual{Subset: Subset{features, s.Error(features)}}
}

// tournament returns the features of the better of two parents, which are sorted best first.
func tournament(parents []individual, rng *rand.Rand) []int {
	return parents[min(rng.IntN(len(parents)), rng.IntN(len(parents)))].Features
}

// breed fills genes by uniform crossover, then flips one gene on average.
func breed(genes []bool, mother, father []int, rng *rand.Rand) {
	clear(genes)
	for _, g := range mother {
		_, shared := slices.BinarySearch(father, g)
		genes[g] = shared || rng.IntN(2) == 0
	}
	for _, g := range father {
		if _, shared := slices.BinarySearch(mother, g); !shared {
			genes[g] = rng.IntN(2) == 0
		}
	}
	for g := range genes {
		if rng.IntN(len(genes)) == 0 {
			genes[g] = !genes[g]
		}
	}
}

// survivors keeps the n best, sorted by front and then by distance from their neighbours.
// Of subsets that tie in both aims, only one stays in a front.
func survivors(all []individual, n int) []individual {
	slices.SortStableFunc(all, func(a, b individual) int { return bySize(a.Subset, b.Subset) })
	var fronts [][]*individual
	for i := range all {
		p := &all[i]
		p.rank = slices.IndexFunc(fronts, func(f []*individual) bool { return p.Error < f[len(f)-1].Error })
		if p.rank < 0 {
			p.rank, fronts = len(fronts), append(fronts, nil)
		}
		fronts[p.rank] = append(fronts[p.rank], p)
	}
	for _, f := range fronts {
		first, last := f[0], f[len(f)-1]
		first.crowding, last.crowding = math.Inf(1), math.Inf(1)
		for i := 1; i < len(f)-1; i++ {
			f[i].crowding = (f[i-1].Error-f[i+1].Error)/(first.Error-last.Error) +
				float64(len(f[i+1].Features)-len(f[i-1].Features))/float64(len(last.Features)-len(first.Features))
		}
	}
	slices.SortStableFunc(all, func(a, b individual) int {
		return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(b.crowding, a.crowding))
	})
	return all[:min(n, len(all))]
}
