package tates

import (
	"context"
	"fmt"
	"slices"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/scale"
)

// AsPublished scores every pair by the median over 15 repeats of the median of 6
// folds, then the best three together, and reports the highest.
func (s *session) AsPublished(ctx context.Context, t decoder.Training) (decoder.Published, error) {
	const repeats = 15
	caveats := t.GroupCaveat() + t.MajorityCaveat()
	t.Groups = nil
	var folds [][]int
	for repeat := range repeats {
		folds = append(folds, t.Folds(paperFolds, repeat)...)
	}
	score := func(c *contest, from *candidate) float64 {
		accuracies := make([]float64, len(folds))
		c.onFold = func(fold int, accuracy float64) { accuracies[fold] = accuracy }
		c.run(from)
		var medians []float64
		for repeat := range slices.Chunk(accuracies, len(folds)/repeats) {
			medians = append(medians, scale.Median(repeat))
		}
		return scale.Median(medians)
	}
	merits := make([]merit, len(s.pairs))
	if err := s.eachPair(ctx, t, folds, func(p int, c *contest) { merits[p].accuracy = score(c, s.pairs[p]) }); err != nil {
		return decoder.Published{}, err
	}
	top := bestThree(merits)
	return decoder.Published{
		Accuracy: max(merits[top[0]].accuracy, score(newContest(t, folds), s.together(top))),
		Why:      fmt.Sprintf("The best of %d pairs of band and feature is picked by the same folds that score it, so even noise scores well.", len(s.pairs)) + caveats,
	}, nil
}
