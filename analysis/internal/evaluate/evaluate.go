// Package evaluate scores any decoder on trials that it has not seen, and tests
// the score against chance.
package evaluate

import (
	"context"
	"errors"
	"math"
	"slices"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/parallel"
)

// Design says how a session's trials are split.
type Design struct {
	decoder.Training
	// Tests holds each fold's test trials.
	Tests [][]int
	// Units is nil where trials are independent. Otherwise trials that share a
	// number, such as those of a recording of one class, count as one observation
	// and change their label together.
	Units []int
}

// NewDesign splits t into k folds, or into fewer where a class has fewer trials
// (or groups) than that, so that every fold tests every class. A k of 0 means 10.
func NewDesign(t decoder.Training, units []int, k int) Design {
	if k == 0 {
		k = 10
	}
	return Design{t, t.Folds(min(k, Fewest(t)), 0), units}
}

// Fewest is the least number of trials, or of groups, that any class is in.
func Fewest(t decoder.Training) int {
	if t.Groups == nil {
		return slices.Min(t.Counts())
	}
	counts := make([]int, len(t.Classes))
	seen := map[[2]int]bool{}
	for _, i := range t.Trials {
		if key := [2]int{t.Labels[i], t.Groups[i]}; !seen[key] {
			seen[key] = true
			counts[t.Labels[i]]++
		}
	}
	return slices.Min(counts)
}

func (d Design) unit(trial int) int {
	if d.Units == nil {
		return trial
	}
	return d.Units[trial]
}

// Outcome is what a decoder scored.
type Outcome struct {
	// Confusion is indexed [true class][predicted class].
	Confusion [][]int
	// Balanced is the accuracy with every class given the same weight.
	Balanced, Chance float64
	// Observations is how many independent, equally weighted trials would give a
	// score as steady as this one.
	Observations float64
}

// Run trains and tests s on every fold. done, if set, is called after each fold.
func Run(ctx context.Context, s decoder.Session, d Design, done func()) (Outcome, error) {
	predicted := slices.Repeat([]int{decoder.Hidden}, len(d.Labels))
	among := make([]int, len(d.Tests))
	err := parallel.For(ctx, len(d.Tests), func(fold int) error {
		training := d.Without(d.Tests[fold])
		if slices.Min(training.Counts()) == 0 {
			return errors.New("a class has no trials left to train on when a fold is held out")
		}
		fitted, err := s.Fit(ctx, training)
		if err != nil {
			return err
		}
		classes := InPlay(fitted, len(d.Classes))
		among[fold] = len(classes)
		for _, trial := range d.Tests[fold] {
			if !slices.Contains(classes, d.Labels[trial]) {
				continue
			}
			scores := fitted.Scores(trial)
			if slices.ContainsFunc(scores, math.IsNaN) {
				return errors.New("the data are too degenerate to give a score")
			}
			predicted[trial] = classes[0]
			for _, c := range classes {
				if scores[c] > scores[predicted[trial]] {
					predicted[trial] = c
				}
			}
		}
		if done != nil {
			done()
		}
		return nil
	})
	if err != nil {
		return Outcome{}, err
	}
	return d.tally(predicted, 1/float64(slices.Min(among))), nil
}

// InPlay lists the classes that a fitted decoder tells apart.
func InPlay(fitted decoder.Fitted, classes int) []int {
	if chooser, ok := fitted.(decoder.Chooser); ok {
		return chooser.Chosen()
	}
	all := make([]int, classes)
	for c := range all {
		all[c] = c
	}
	return all
}

// Fixed scores the predictions of a model that was trained on none of the trials.
// Chance is among the classes that have any. With no folds to tie them, the units
// are independent, so they count twice to undo the quick test's halving.
func Fixed(t decoder.Training, predicted, units []int) Outcome {
	present := slices.DeleteFunc(t.Counts(), func(n int) bool { return n == 0 })
	o := Design{Training: t, Units: units}.tally(predicted, 1/float64(len(present)))
	o.Observations *= 2
	return o
}

func (d Design) tally(predicted []int, chance float64) Outcome {
	o := Outcome{Chance: chance}
	for range d.Classes {
		o.Confusion = append(o.Confusion, make([]int, len(d.Classes)))
	}
	counts := d.Counts()
	var total, right, squares float64
	weights := map[int]float64{}
	for trial, guess := range predicted {
		if guess == decoder.Hidden {
			continue
		}
		class := d.Labels[trial]
		o.Confusion[class][guess]++
		w := 1 / float64(counts[class])
		total += w
		if guess == class {
			right += w
		}
		squares += w * (2*weights[d.unit(trial)] + w)
		weights[d.unit(trial)] += w
	}
	if total > 0 {
		// Rounding makes equal scores compare equal, whatever the order of their sums.
		o.Balanced = math.Round(right/total*1e9) / 1e9
		o.Observations = total * total / squares
	}
	return o
}

// Agreement gives a confusion matrix's number of trials, accuracy and Cohen's kappa.
func Agreement(confusion [][]int) (trials int, accuracy, kappa float64) {
	var right, expected float64
	for class, row := range confusion {
		var truths, guesses int
		for other, n := range row {
			truths += n
			guesses += confusion[other][class]
		}
		trials += truths
		right += float64(row[class])
		expected += float64(truths) * float64(guesses)
	}
	n := float64(max(trials, 1))
	accuracy, expected = right/n, expected/(n*n)
	if expected < 1 {
		kappa = (accuracy - expected) / (1 - expected)
	}
	return trials, accuracy, kappa
}
