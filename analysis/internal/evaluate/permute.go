package evaluate

import (
	"context"
	"math"
	"slices"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/parallel"
)

// Permuted is the design with its labels shuffled within each fold, so that the
// folds keep their trials and their balance. The shuffle depends on the seed and
// the index alone.
//
// With a handful of trials that leaves too few shuffles for a small p-value, so
// all the labels are shuffled and the folds dealt again. Both tests are exact.
func (d Design) Permuted(index int) Design {
	random := d.Rand(1<<32 + uint64(index))
	labels := slices.Clone(d.Labels)
	if d.Groups == nil && d.Units == nil && d.logShuffles() < math.Log(1000) {
		random.Shuffle(len(labels), func(a, b int) { labels[a], labels[b] = labels[b], labels[a] })
		d.Labels = labels
		d.Tests = d.Folds(len(d.Tests), 0)
		return d
	}
	for _, test := range d.Tests {
		place := map[int]int{}
		var shuffled []int
		for _, trial := range test {
			if _, ok := place[d.unit(trial)]; !ok {
				place[d.unit(trial)] = len(shuffled)
				shuffled = append(shuffled, d.Labels[trial])
			}
		}
		random.Shuffle(len(shuffled), func(a, b int) { shuffled[a], shuffled[b] = shuffled[b], shuffled[a] })
		for _, trial := range test {
			labels[trial] = shuffled[place[d.unit(trial)]]
		}
	}
	d.Labels = labels
	return d
}

// logShuffles is the logarithm of the number of ways to shuffle labels within folds.
func (d Design) logShuffles() (sum float64) {
	for _, test := range d.Tests {
		counts := make([]float64, len(d.Classes))
		for i, trial := range test {
			counts[d.Labels[trial]]++
			sum += math.Log(float64(i+1) / counts[d.Labels[trial]])
		}
	}
	return sum
}

// Test is a permutation test that stops once its answer is settled.
type Test struct {
	// Observed is the balanced accuracy with the true labels.
	Observed float64
	// Most is the most permutations to run.
	Most int
	// Settled, if not zero, is a number of permutations after which the test stops
	// if none has reached Observed.
	Settled int
}

// enough is how many permutations must reach the observed score for the test to
// stop, as in Besag and Clifford (1991). The p-value is then known to about a fifth.
const enough = 25

// SettledAt is the Settled that a true p-value of alpha passes once in a thousand.
func SettledAt(alpha float64) int { return int(math.Ceil(math.Log(1e-3) / math.Log(1-alpha))) }

// P reads the scores of the permutations, in order, as far as the test needs
// them. It returns the p-value, how many it read, and whether it wants no more.
func (t Test) P(null []float64) (p float64, used int, complete bool) {
	reached := 0
	for _, score := range null {
		used++
		if score >= t.Observed {
			reached++
		}
		if reached == enough {
			return enough / float64(used), used, true
		}
		if complete = used == t.Most || used == t.Settled && reached == 0; complete {
			break
		}
	}
	return float64(reached+1) / float64(used+1), used, complete
}

// Permute scores the permutations first, first+step, and so on, through the whole
// procedure. It returns at least those of them that the test can need, and with
// a step of 1 no more. progress is told how many are done.
func (t Test) Permute(ctx context.Context, s decoder.Session, d Design, first, step int, progress func(done, most int)) ([]float64, error) {
	own := t
	if step > 1 {
		own.Most, own.Settled = (t.Most-first+step-1)/step, 0
	}
	null := []float64{}
	for len(null) < own.Most {
		const batch = 16
		scores := make([]float64, min(batch, own.Most-len(null)))
		err := parallel.For(ctx, len(scores), func(i int) error {
			o, err := Run(ctx, s, d.Permuted(first+(len(null)+i)*step), nil)
			scores[i] = o.Balanced
			return err
		})
		if err != nil {
			return nil, err
		}
		null = append(null, scores...)
		progress(len(null), own.Most)
		if _, used, complete := own.P(null); complete {
			return null[:used], nil
		}
	}
	return null, nil
}

// NeededBy is the least score that these permutations would call significant at
// the level alpha. They must be at least 1/alpha in number, less one.
func NeededBy(null []float64, alpha float64) float64 {
	sorted := slices.Sorted(slices.Values(null))
	allowed := int(alpha*float64(len(null)+1)+1e-9) - 1
	return sorted[len(sorted)-1-allowed] + 1e-9
}
