package tates

import (
	"context"
	"math"
	"slices"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/lda"
	"paradigm/analysis/internal/mrmr"
	"paradigm/analysis/internal/parallel"
)

// merit is how well a candidate did over some folds.
type merit struct {
	// accuracy is balanced. With few trials many candidates tie on it, and margin,
	// a squashed mean of how far the right class led, settles that.
	accuracy, margin float64
}

func (m merit) beats(other merit) bool {
	if math.Abs(m.accuracy-other.accuracy) > 1e-9 {
		return m.accuracy > other.accuracy
	}
	return m.margin > other.margin
}

func bestThree(merits []merit) []int {
	var top []int
	for range 3 {
		best := -1
		for p, m := range merits {
			if !slices.Contains(top, p) && (best < 0 || m.beats(merits[best])) {
				best = p
			}
		}
		top = append(top, best)
	}
	return top
}

// contest cross-validates one candidate after another on the same folds, without
// allocating: a thousand permutations call for some fourteen million fits.
type contest struct {
	labels   []int
	counts   []int
	folds    [][]int
	training [][]int
	y        [][]int
	selector *mrmr.Selector
	lda      lda.Workspace
	memory   []float64
	x        [][]float64

	// picked holds the latest fit's columns. If set, onFold is told of each fold's
	// plain accuracy while they are that fold's.
	picked []int
	onFold func(fold int, accuracy float64)
}

func newContest(t decoder.Training, folds [][]int) *contest {
	c := &contest{labels: t.Labels, counts: t.Counts(), folds: folds, memory: make([]float64, len(t.Trials)*kept)}
	var labels [][]int
	for _, fold := range folds {
		inner := t.Without(fold)
		y := make([]int, len(inner.Trials))
		for i, trial := range inner.Trials {
			y[i] = t.Labels[trial]
		}
		c.training, c.y, labels = append(c.training, inner.Trials), append(c.y, y), append(labels, inner.Labels)
	}
	c.selector = mrmr.NewSelector(labels, len(t.Classes))
	return c
}

// eachPair calls visit for every pair, with a contest that it may use until it returns.
func (s *session) eachPair(ctx context.Context, t decoder.Training, folds [][]int, visit func(pair int, c *contest)) error {
	const chunks = 6
	return parallel.For(ctx, chunks, func(chunk int) error {
		c := newContest(t, folds)
		for p := chunk * len(s.pairs) / chunks; p < (chunk+1)*len(s.pairs)/chunks; p++ {
			visit(p, c)
		}
		return nil
	})
}

// fit picks columns and trains on all but one fold. The selector must be using the candidate's pool.
func (c *contest) fit(from *candidate, fold int) *lda.Model {
	c.picked = c.selector.Pick(c.picked, fold, kept)
	c.x = c.x[:0]
	for i, trial := range c.training[fold] {
		c.x = append(c.x, gather(c.memory[i*kept:], from.values.Row(trial), c.picked))
	}
	return c.lda.Fit(c.x, c.y[fold], len(c.counts))
}

func (c *contest) run(from *candidate) (m merit) {
	c.selector.Use(from.pool)
	// One pass in order brings the values into the cache, for gather to pick from.
	kernel.Dot(from.values.Data, from.values.Data)
	for fold, test := range c.folds {
		if len(c.training[fold]) == 0 {
			continue
		}
		classifier := c.fit(from, fold)
		right := 0.0
		for _, trial := range test {
			x := gather(c.memory, from.values.Row(trial), c.picked)
			own, rival := c.labels[trial], math.Inf(-1)
			for class := range c.counts {
				if class != own {
					rival = max(rival, classifier.Score(class, x))
				}
			}
			lead := classifier.Score(own, x) - rival
			weight := 1 / float64(c.counts[own]*len(c.counts))
			m.margin += weight * lead / (2 + math.Abs(lead))
			if lead > 0 {
				m.accuracy += weight
				right++
			}
		}
		if c.onFold != nil {
			c.onFold(fold, right/float64(len(test)))
		}
	}
	return m
}

func gather(dst []float64, row []float32, columns []int) []float64 {
	dst = dst[:len(columns)]
	for i, column := range columns {
		dst[i] = float64(row[column])
	}
	return dst
}
