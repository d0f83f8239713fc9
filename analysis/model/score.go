package model

import (
	"fmt"
	"slices"
	"strings"

	"paradigm/analysis"
	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/evaluate"
	"paradigm/analysis/internal/phrase"
)

func (p *Prediction) warn(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}

// score holds the decisions against the cues. rehearsed says that they were trained on.
func (p *Prediction) score(rehearsed bool) error {
	classes := p.Model.Classes
	var cued, predicted, recordings []int
	dead := 0
	for i, r := range p.Recordings {
		for _, d := range r.Decisions {
			cued, predicted = append(cued, slices.Index(classes, d.Class)), append(predicted, slices.Index(classes, d.Predicted))
			recordings = append(recordings, i)
			dead += min(1, len(d.Dead))
		}
	}
	if len(cued) == 0 {
		return fmt.Errorf("the recordings have no trial of %s beyond those that the model was trained on", strings.Join(classes, " or "))
	}
	if dead > 0 {
		p.warn("in %d of %d trials a channel of the model had no signal; check the electrodes", dead, len(cued))
	}
	trials, present := decoder.All(cued, classes, 0), 0
	for class, n := range trials.Counts() {
		if n > 0 {
			present++
		} else {
			p.warn("there is no trial of %q", classes[class])
		}
	}
	// Slow drift moves the decisions on a whole block together, right or wrong.
	units := evaluate.Arrange(cued, recordings, len(classes)).Units
	if n := len(slices.Compact(slices.Clone(units))); present > 1 && n > 0 && n < len(cued) {
		p.warn("the trials come in %d blocks or recordings of one class, so each of those counts as one observation", n)
	}

	o := evaluate.Fixed(trials, predicted, units)
	s := analysis.Score{
		Decoder: p.Model.Decoder, Classes: classes, Test: "binomial", HeldOut: "recordings", Folds: 1,
		Confusion: o.Confusion, BalancedAccuracy: o.Balanced, Chance: o.Chance, Interval: o.Interval(), PValue: 1,
		Controls: []analysis.Check{}, Notes: []string{},
	}
	s.Trials, s.Accuracy, s.Kappa = evaluate.Agreement(o.Confusion)
	if present > 1 && !rehearsed {
		s.PValue, s.Needed = o.QuickP(), o.Needed(evaluate.Level)
		s.Detectable = o.Detectable(s.Needed)
	}
	s.Significant = s.PValue <= evaluate.Level
	p.Significant, p.Results = s.Significant, []analysis.Score{s}

	figures := fmt.Sprintf("%.0f%% of %s", 100*s.BalancedAccuracy, phrase.Count(s.Trials, "trial", "trials"))
	test := fmt.Sprintf("%s, chance %.0f%%, %s.", figures, 100*s.Chance, phrase.P(s.PValue))
	switch {
	case rehearsed:
		p.Sentence = "The model was trained on these very trials, so their score shows nothing: " + figures + "."
		p.warn("the model was trained on these recordings, so the accuracy is inflated and is not tested; predict a later recording")
	case present == 1:
		p.Sentence = "Trials of one class cannot test the model: " + figures + "."
	case s.Significant:
		p.Sentence = "The model tells the classes apart in new trials: " + test
	default:
		p.Sentence = "The model is not above chance in new trials: " + test
	}
	return nil
}
