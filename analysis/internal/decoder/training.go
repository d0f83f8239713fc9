package decoder

import (
	"math/rand/v2"
	"slices"

	"paradigm/analysis/internal/kernel"
)

// Hidden is the label of a trial that is not for training.
const Hidden = -1

// Training names the trials to learn from.
type Training struct {
	// Trials are indices into the session's epochs, in rising order. Except in tiny
	// sessions, a fold has the same trials in every permutation, so work that depends
	// on them alone is worth keeping.
	Trials []int
	// Labels has one entry for every trial of the session: an index into Classes,
	// or Hidden. Every class has at least one training trial.
	Labels  []int
	Classes []string
	// Groups is nil, or gives for every trial of the session a number that is
	// shared by the trials that must stay on one side of any split.
	Groups []int
	Seed   uint64
}

// All is the Training that holds every trial.
func All(labels []int, classes []string, seed uint64) Training {
	trials := make([]int, len(labels))
	for i := range trials {
		trials[i] = i
	}
	return Training{Trials: trials, Labels: labels, Classes: classes, Seed: seed}
}

// Rand returns a generator that depends on the seed and the stream alone.
func (t Training) Rand(stream uint64) *rand.Rand {
	return rand.New(rand.NewPCG(t.Seed, stream))
}

// Counts gives the number of training trials in each class.
func (t Training) Counts() []int {
	counts := make([]int, len(t.Classes))
	for _, i := range t.Trials {
		counts[t.Labels[i]]++
	}
	return counts
}

// Means averages the training trials' rows of x by class: classes × x.Cols.
func (t Training) Means(x kernel.Matrix) kernel.Matrix {
	means, counts := kernel.NewMatrix(len(t.Classes), x.Cols), t.Counts()
	for _, i := range t.Trials {
		kernel.Axpy(means.Row(t.Labels[i]), 1/float32(counts[t.Labels[i]]), x.Row(i))
	}
	return means
}

// Without hides the given trials.
func (t Training) Without(trials []int) Training {
	t.Labels = slices.Clone(t.Labels)
	for _, i := range trials {
		t.Labels[i] = Hidden
	}
	t.Trials = slices.DeleteFunc(slices.Clone(t.Trials), func(i int) bool { return t.Labels[i] == Hidden })
	return t
}

// Folds deals the trials into at most k test sets, each with about the same share
// of every class, and keeps groups whole. Each repeat is another deal. Train on
// t.Without(fold); a class with a single trial or group is then missing from one.
func (t Training) Folds(k, repeat int) [][]int {
	var units [][]int
	unitOf := map[int]int{}
	for _, i := range t.Trials {
		group := i
		if t.Groups != nil {
			group = t.Groups[i]
		}
		if _, ok := unitOf[group]; !ok {
			unitOf[group] = len(units)
			units = append(units, nil)
		}
		units[unitOf[group]] = append(units[unitOf[group]], i)
	}
	t.Rand(uint64(repeat)).Shuffle(len(units), func(a, b int) { units[a], units[b] = units[b], units[a] })
	slices.SortStableFunc(units, func(a, b []int) int { return t.Labels[a[0]] - t.Labels[b[0]] })
	folds := make([][]int, min(k, len(units)))
	for u, unit := range units {
		folds[u%len(folds)] = append(folds[u%len(folds)], unit...)
	}
	for _, fold := range folds {
		slices.Sort(fold)
	}
	return folds
}

// Best is the index of the highest score; the first, in a tie.
func Best(scores []float64) int {
	best := 0
	for c, s := range scores {
		if s > scores[best] {
			best = c
		}
	}
	return best
}
