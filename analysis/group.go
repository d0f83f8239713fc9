package analysis

import (
	"cmp"
	"fmt"
	"slices"

	"paradigm/analysis/internal/evaluate"
)

// group makes the result of several people from the parts of each, and of their pool.
func (s *shard) group(cohorts [][]*part) (*Result, error) {
	poolParts := cohorts[len(s.Subjects)]
	pooled, poolErr := s.assemble(poolParts, true)
	if poolErr == nil && !poolParts[0].TransferOnly {
		pooled.conclude()
		return pooled, nil
	}
	r := &Result{Version: version, Warnings: []string{}, Traps: []Trap{}}
	var paths []string
	var firstErr error
	leads := make([][]*part, len(s.Decoders))
	for i, subject := range s.Subjects {
		own, err := s.assemble(cohorts[i], true)
		if err != nil {
			firstErr = cmp.Or(firstErr, err)
			r.Warnings = append(r.Warnings, leftOut(subject, err))
			continue
		}
		own.conclude()
		r.People, paths = append(r.People, own), append(paths, own.Settings.Paths...)
		for _, w := range own.Warnings {
			r.Warnings = append(r.Warnings, subject+": "+w)
		}
		for _, t := range own.Traps {
			r.Traps = append(r.Traps, Trap{t.Name, subject + ": " + t.Message})
		}
		for d := range leads {
			if lead := cohorts[i][d*s.slices()]; lead.Score != nil && lead.Score.Test == quickTest {
				leads[d] = append(leads[d], lead)
			}
		}
	}
	for d, own := range leads {
		if len(own) == 0 {
			continue
		}
		score := together(own, alpha(len(s.Decoders)))
		check, lead := Check{Name: byPeople, Title: "Held-out people"}, poolParts[d*s.slices()]
		if check.Skipped = lead.Refusal + lead.Failure; check.Skipped == "" {
			check = check.judge(lead.Outcome, nil, alpha(len(s.Decoders)))
		}
		score.Transfer = []Check{check}
		r.Results = append(r.Results, score)
	}
	switch {
	case len(r.Results) > 0:
	case firstErr != nil && poolErr != nil:
		return nil, fmt.Errorf("nobody in the study can be analysed: %w. Nor can the people be pooled: %w", firstErr, poolErr)
	case firstErr != nil:
		return nil, fmt.Errorf("nobody in the study can be analysed: %w", firstErr)
	case len(r.Traps) > 0:
		return nil, fmt.Errorf("nobody in the study can be judged: %s", r.Traps[0].Message)
	default:
		return nil, errDamagedShard
	}
	r.Settings = r.People[0].Settings
	r.Settings.Paths = paths
	if poolErr == nil {
		for _, t := range pooled.Traps {
			if t.Name == copiesTrap {
				r.trap(t.Name, t.Message)
			}
		}
	}
	markSimulated(r, r.People, func(person *Result) bool { return person.Simulated })
	r.conclude()
	return r, nil
}

// together sums up one decoder's headlines, each within its own person.
func together(people []*part, level float64) Score {
	var classes []string
	for _, p := range people {
		for _, class := range p.Score.Classes {
			if !slices.Contains(classes, class) {
				classes = append(classes, class)
			}
		}
	}
	var sum evaluate.Outcome
	for range classes {
		sum.Confusion = append(sum.Confusion, make([]int, len(classes)))
	}
	var published []float64
	for _, p := range people {
		n := p.Outcome.Observations
		sum.Observations += n
		sum.Balanced += n * p.Outcome.Balanced
		sum.Chance += n * p.Outcome.Chance
		for i, row := range p.Score.Confusion {
			for j, count := range row {
				sum.Confusion[slices.Index(classes, p.Score.Classes[i])][slices.Index(classes, p.Score.Classes[j])] += count
			}
		}
		if p.Score.AsPublishedAccuracy != nil {
			published = append(published, *p.Score.AsPublishedAccuracy)
		}
	}
	sum.Balanced = min(sum.Balanced/sum.Observations, 1)
	sum.Chance /= sum.Observations
	first, score := people[0].Score, scoreOf(sum, classes, level)
	score.Decoder, score.Method, score.HeldOut, score.Folds = first.Decoder, first.Method, first.HeldOut, first.Folds
	score.Notes = []string{fmt.Sprintf("Each of %d people had a decoder of their own, and their trials are counted together.", len(people))}
	if len(published) == len(people) {
		score.AsPublishedAccuracy, score.AsPublishedWhy = new(float64), first.AsPublishedWhy
		for _, accuracy := range published {
			*score.AsPublishedAccuracy += accuracy / float64(len(published))
		}
	}
	return score
}
