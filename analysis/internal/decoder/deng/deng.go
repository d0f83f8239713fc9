// Package deng holds the decoders of Deng, Srinivasan, Lappas and D'Zmura (2010), "EEG
// classification of imagined syllable rhythm using Hilbert spectrum methods": hht, and
// the three that they compare it with.
package deng

import (
	"context"
	"slices"

	"paradigm/analysis/internal/decoder"
)

const paper = "Deng, Srinivasan, Lappas and D'Zmura"

// publishedTest deals out the paper's one test set: 300 trials of about 720, or five twelfths.
func publishedTest(t decoder.Training) []int {
	// Dealing each class apart keeps some of its trials for training, however few it has.
	var test []int
	for class := range t.Classes {
		trials := slices.DeleteFunc(slices.Clone(t.Trials), func(i int) bool { return t.Labels[i] != class })
		t.Rand(uint64(class)).Shuffle(len(trials), func(a, b int) { trials[a], trials[b] = trials[b], trials[a] })
		test = append(test, trials[:(5*len(trials)+6)/12]...)
	}
	return test
}

// oneSplit is the published procedure of hht and matched-filter.
func oneSplit(ctx context.Context, s decoder.Session, t decoder.Training) (decoder.Published, error) {
	test := publishedTest(t)
	fitted, err := s.Fit(ctx, t.Without(test))
	if err != nil {
		return decoder.Published{}, err
	}
	right := 0
	for _, i := range test {
		if decoder.Best(fitted.Scores(i)) == t.Labels[i] {
			right++
		}
	}
	why := "One random split, with 5 trials in 12 kept for testing"
	if caveats := t.GroupCaveat() + t.MajorityCaveat(); caveats != "" {
		why += "." + caveats
	} else {
		why += ": as fair as the headline, but trained on fewer trials and more open to luck."
	}
	return decoder.Published{Accuracy: float64(right) / float64(max(len(test), 1)), Why: why}, nil
}
