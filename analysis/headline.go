package analysis

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"paradigm/analysis/internal/dataset"
	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/decoder/tangent"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/evaluate"
)

// defaultPermutations is the most that are run unasked.
const defaultPermutations = 1000

// headline is one decoder at work on a cohort.
type headline struct {
	*cohort
	decoder decoder.Decoder
	session decoder.Session
	split   evaluate.Design
	outcome evaluate.Outcome

	noting sync.Mutex
	notes  []string
}

// alpha is the level that each of some decoders must reach, by Bonferroni's correction.
func alpha(decoders int) float64 { return evaluate.Level / float64(decoders) }

// runHeadline prepares a decoder and cross-validates it.
func (c *cohort) runHeadline(ctx context.Context, d decoder.Decoder) (*headline, error) {
	h := &headline{cohort: c, decoder: d}
	var err error
	if h.split, err = c.design(c.members, c.heldOut, d); err != nil {
		return nil, err
	}
	in, err := pool(c.members, func(member *dataset.Dataset) (decoder.Input, error) { return member.Input(ctx, d.Needs) })
	if err != nil {
		return nil, err
	}
	in.Seed, in.Note = c.Seed, h.note
	stage, steps := "Decoding with "+d.Name, len(h.split.Tests)+1
	c.report(c.subject, stage, 0, steps)
	if h.session, err = d.Prepare(ctx, in); err != nil {
		return nil, err
	}
	var folds atomic.Int32
	h.outcome, err = evaluate.Run(ctx, h.session, h.split, func() { c.report(c.subject, stage, 1+int(folds.Add(1)), steps) })
	return h, err
}

func (h *headline) note(format string, args ...any) {
	h.noting.Lock()
	defer h.noting.Unlock()
	if note := fmt.Sprintf(format, args...); !slices.Contains(h.notes, note) {
		h.notes = append(h.notes, note)
	}
}

// pool joins the members' inputs, one after another.
func pool(members []*dataset.Dataset, cut func(*dataset.Dataset) (decoder.Input, error)) (all decoder.Input, err error) {
	join := func(a, b *epoch.Set) (*epoch.Set, error) {
		if a == nil || b == nil {
			return nil, nil
		}
		if a.Samples() != b.Samples() || !slices.Equal(a.Channels, b.Channels) {
			return nil, errors.New("the people's channels or windows differ")
		}
		a.Epochs = append(a.Epochs, b.Epochs...)
		return a, nil
	}
	type source = func(context.Context) (*epoch.Set, error)
	later := func(a, b source) source {
		if a == nil || b == nil {
			return nil
		}
		return func(ctx context.Context) (*epoch.Set, error) {
			first, err := a(ctx)
			if err != nil {
				return nil, err
			}
			second, err := b(ctx)
			if err != nil {
				return nil, err
			}
			return join(first, second)
		}
	}
	if all, err = cut(members[0]); err != nil {
		return all, err
	}
	for _, member := range members[1:] {
		in, err := cut(member)
		if err == nil {
			all.Set, err = join(all.Set, in.Set)
		}
		if err == nil {
			all.Baseline, err = join(all.Baseline, in.Baseline)
		}
		if err != nil {
			return all, err
		}
		all.Main, all.Uncleaned = later(all.Main, in.Main), later(all.Uncleaned, in.Uncleaned)
	}
	return all, nil
}

// The tests that a Score can name.
const (
	quickTest       = "binomial on half the observations"
	permutationTest = "permutation"
	noTest          = "none, since class is tied to time"
)

// scoreOf judges an outcome by the quick test.
func scoreOf(o evaluate.Outcome, classes []string, level float64) Score {
	s := Score{
		Classes: classes, Confusion: o.Confusion, BalancedAccuracy: o.Balanced, Chance: o.Chance,
		Interval: o.Interval(), Needed: o.Needed(level), PValue: o.QuickP(), Test: quickTest,
		Controls: []Check{}, Notes: []string{},
	}
	s.Trials, s.Accuracy, s.Kappa = evaluate.Agreement(o.Confusion)
	s.Detectable, s.Significant = o.Detectable(s.Needed), s.PValue <= level
	return s
}

// score gives the headline with the quick test, and all that goes beside it.
func (h *headline) score(ctx context.Context) (*Score, error) {
	s := scoreOf(h.outcome, h.classes, alpha(len(h.decoders)))
	s.Decoder, s.Method, s.HeldOut, s.Folds = h.decoder.Name, h.decoder.Method, h.heldOut, len(h.split.Tests)
	if h.confounded {
		s.PValue, s.Significant, s.Test = 1, false, noTest
	}
	if !h.transferOnly {
		s.Transfer = h.transfer(ctx)
		if charter, ok := h.session.(decoder.Charter); ok {
			var err error
			if s.Charts, err = charter.Charts(ctx, h.split.Training); err != nil {
				h.note("Its figures could not be made: %v.", err)
			}
		}
		if !h.NoControls {
			checker := h
			if h.decoder.Costly {
				checker = &headline{cohort: h.cohort, decoder: tangent.Decoder}
				h.note("Its controls were run with tangent, since each would take as long as the headline.")
			}
			s.Controls = checker.controls(ctx)
		}
	}
	if charter, ok := h.session.(decoder.LongCharter); ok && h.LongCharts {
		h.report(h.subject, "Making the long figures of "+s.Decoder, 0, 1)
		charts, err := charter.LongCharts(ctx, h.split.Training, h.AsPublished)
		if s.Charts = append(s.Charts, charts...); err != nil {
			h.note("Its long figures could not be made: %v.", err)
		}
	}
	if publisher, ok := h.session.(decoder.Publisher); ok && h.AsPublished && !h.transferOnly {
		h.report(h.subject, "Following the paper of "+s.Decoder, 0, 1)
		if p, err := publisher.AsPublished(ctx, h.split.Training); err != nil {
			h.note("The published procedure could not be followed: %v.", err)
		} else {
			s.AsPublishedAccuracy, s.AsPublishedWhy, s.Charts = &p.Accuracy, p.Why, append(s.Charts, p.Charts...)
		}
	} else if h.AsPublished && !ok {
		h.note("It has no published procedure of its own.")
	}
	slices.Sort(h.notes)
	s.Notes = append(s.Notes, h.notes...)
	return &s, ctx.Err()
}

// test is the permutation test that the request calls for; its Most is 0 for none.
func (h *headline) test() evaluate.Test {
	t := evaluate.Test{Observed: h.outcome.Balanced}
	switch {
	case h.confounded || h.transferOnly || h.Permutations == QuickOnly:
	case h.Permutations > 0:
		t.Most = h.Permutations
	case len(h.split.Trials) <= h.decoder.PermuteUpTo:
		t.Most, t.Settled = defaultPermutations, evaluate.SettledAt(alpha(len(h.decoders)))
	}
	return t
}

// refine replaces a score's quick test by the permutation test.
func (s *Score) refine(o evaluate.Outcome, t evaluate.Test, null []float64, level float64) {
	if float64(t.Most+1)*level < 1 {
		s.Notes = append(slices.Clone(s.Notes), fmt.Sprintf("%d permutations can give no p-value as low as %.3g, so the quick test stands.", t.Most, level))
		return
	}
	s.PValue, s.Permutations, _ = t.P(null)
	s.Null, s.Significant, s.Test = null[:s.Permutations], s.PValue <= level, permutationTest
	// A test that stopped early has seen too little of the tail to say what is needed.
	if s.Significant || s.Permutations == t.Most || s.Needed <= s.BalancedAccuracy {
		if float64(s.Permutations+1)*level >= 1 {
			s.Needed = evaluate.NeededBy(s.Null, level)
			s.Detectable = o.Detectable(s.Needed)
		}
	}
}
