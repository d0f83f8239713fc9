package nicolaou

import (
	"cmp"
	"context"
	"slices"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/parallel"
	"paradigm/analysis/internal/svm"
)

// penalty is the SVM's C. The paper gives none, so it is the usual default.
const penalty = 1

// pair is two classes; the first is the SVM's positive one.
type pair [2]int

func allPairs(classes int) []pair {
	var pairs []pair
	for a := range classes {
		for b := a + 1; b < classes; b++ {
			pairs = append(pairs, pair{a, b})
		}
	}
	return pairs
}

// split lists, for each class, the segments to train on and those to test.
type split struct{ train, test [][]int }

// trialSplits are k folds that keep each trial's segments together.
func (s *session) trialSplits(t decoder.Training, k int) []split {
	var splits []split
	for _, fold := range t.Folds(k, 0) {
		var sp split
		rest := t.Without(fold).Trials
		for class := range t.Classes {
			sp.train = append(sp.train, s.segments(rest, t.Labels, class))
			sp.test = append(sp.test, s.segments(fold, t.Labels, class))
		}
		splits = append(splits, sp)
	}
	return splits
}

// learner trains on the segments of two classes, and returns a function that gives any
// segment's margin, which is positive for the first class.
type learner func(first, second []int) func(segment int) float64

func machineLearner(g svm.Gram) learner {
	return func(first, second []int) func(int) float64 {
		m := svm.Train(g, first, second, penalty)
		return func(segment int) float64 { return m.Decide(g.Row(segment)) }
	}
}

// margins holds those of the held-out segments of each class of a pair.
type margins [2][]float64

func heldOut(learn learner, p pair, splits []split) (m margins) {
	for _, sp := range splits {
		first, second := sp.train[p[0]], sp.train[p[1]]
		if len(first) == 0 || len(second) == 0 || len(sp.test[p[0]])+len(sp.test[p[1]]) == 0 {
			continue
		}
		margin := learn(first, second)
		for side, class := range p {
			for _, segment := range sp.test[class] {
				m[side] = append(m[side], margin(segment))
			}
		}
	}
	return m
}

// accuracy is the mean of the two classes' shares of segments right; a half where there are none.
func (m margins) accuracy() float64 {
	if len(m[0]) == 0 || len(m[1]) == 0 {
		return 0.5
	}
	var sum float64
	for side, values := range m {
		right := 0
		for _, v := range values {
			if (v >= 0) == (side == 0) {
				right++
			}
		}
		sum += float64(right) / float64(len(values))
	}
	return sum / 2
}

// ranking is the outcome of one pair of classes under each of svm.Kernels.
type ranking struct {
	pair     pair
	accuracy []float64
	// kernel is the index of the best kernel, and margins are that kernel's.
	kernel  int
	margins margins
}

func (r ranking) best() float64 { return r.accuracy[r.kernel] }

// rankPairs tries every pair with every kernel, and returns the pairs best first.
func (s *session) rankPairs(ctx context.Context, splits []split) ([]ranking, error) {
	pairs := allPairs(len(splits[0].train))
	ranked := make([]ranking, len(pairs))
	err := parallel.For(ctx, len(pairs), func(p int) error {
		r := ranking{pair: pairs[p]}
		for k, g := range s.grams {
			m := heldOut(machineLearner(g), r.pair, splits)
			r.accuracy = append(r.accuracy, m.accuracy())
			if k == 0 || r.accuracy[k] > r.best() {
				r.kernel, r.margins = k, m
			}
		}
		ranked[p] = r
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(ranked, func(a, b ranking) int { return cmp.Compare(b.best(), a.best()) })
	return ranked, nil
}
