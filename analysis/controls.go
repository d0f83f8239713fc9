package analysis

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"paradigm/analysis/internal/dataset"
	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/evaluate"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/parallel"
	"paradigm/analysis/internal/spread"
	"paradigm/eeg"
)

// controlCount is the number of controls that a decoder has.
const controlCount = 3

// controls runs the decoder, side by side, on data that should not tell the class.
func (h *headline) controls(ctx context.Context) []Check {
	stage := "Controls of " + h.decoder.Name
	h.report(h.subject, stage, 0, controlCount)
	quiet := make([]*dataset.Dataset, len(h.members))
	for i, d := range h.members {
		view := *d
		view.Progress, quiet[i] = nil, &view
	}
	checks := make([]Check, controlCount)
	var done atomic.Int32
	// The only error is the context's, which the caller looks at.
	_ = parallel.For(ctx, controlCount, func(i int) error {
		if i == 0 {
			checks[i] = h.beforeCue(ctx, quiet)
		} else {
			checks[i] = h.alone(ctx, quiet, []eeg.ChannelType{eeg.EOG, eeg.EMG}[i-1])
		}
		h.report(h.subject, stage, int(done.Add(1)), controlCount)
		return nil
	})
	return checks
}

// alone decodes from the channels of one kind.
func (h *headline) alone(ctx context.Context, members []*dataset.Dataset, kind eeg.ChannelType) Check {
	name, needs := strings.ToUpper(string(kind)), h.decoder.Needs
	check := h.control(ctx, Check{Name: string(kind), Title: name + " channels alone"}, members, func(d *dataset.Dataset) (decoder.Input, error) {
		recipe := d.Recipe(needs)
		if recipe.Channels, recipe.Spatial = d.Shared(kind), (kernel.Matrix{}); len(recipe.Channels) == 0 {
			return decoder.Input{}, fmt.Errorf("there is no %s channel", name)
		}
		return d.InputAt(ctx, needs, recipe, dataset.Place{Window: d.Window})
	})
	if check.Significant && h.excuses != nil {
		check.Excused = h.excuses()[kind]
	}
	return check
}

// excuses says, for EOG and for EMG, if so it is, that what those channels show is
// the scalp's own signal.
func excuses(ctx context.Context, d dataset.Dataset) map[eeg.ChannelType]string {
	found := map[eeg.ChannelType]string{}
	recipe := d.Recipe(decoder.Needs{RateHz: 256})
	recipe.Channels, recipe.Spatial = slices.Concat(d.Channels, d.Shared(eeg.EOG), d.Shared(eeg.EMG)), kernel.Matrix{}
	s := spread.Session{Trials: make([]spread.Trial, len(d.Trials)), Labels: d.Training(0).Labels, Classes: len(d.Classes), Scalp: len(d.Channels)}
	d.Progress = nil
	if d.Window.Seconds() < 0.25 || d.Each(ctx, "", recipe, dataset.Place{Window: d.Window}, func(i int, e epoch.Epoch, _ bool) {
		s.Trials[i] = spread.Measure(e, s.Scalp, recipe.RateHz)
	}) != nil {
		return found
	}
	first := s.Scalp
	for _, kind := range []eeg.ChannelType{eeg.EOG, eeg.EMG} {
		last := first + len(d.Shared(kind))
		if r, ok := s.FromScalp(first, last, kind == eeg.EOG); ok {
			found[kind] = fmt.Sprintf("a narrow rhythm near %g Hz that is %.1f times as large on the scalp, at %s", r.Hz, r.Times, d.Channels[r.Channel])
		}
		first = last
	}
	return found
}

func (h *headline) beforeCue(ctx context.Context, members []*dataset.Dataset) Check {
	check := Check{Name: "before-cue", Title: "Before the class is known"}
	var views []*dataset.Dataset
	for _, d := range members {
		if d.Control == nil {
			return check.judge(evaluate.Outcome{}, errors.New("the protocol has no control window"), 0)
		}
		view := d.Having(*d.Control)
		if 2*len(view.Trials) < len(d.Trials) {
			return check.judge(evaluate.Outcome{}, errors.New("the time before most trials was not recorded"), 0)
		}
		views = append(views, view)
	}
	return h.control(ctx, check, views, func(d *dataset.Dataset) (decoder.Input, error) {
		return d.InputAt(ctx, h.decoder.Needs, d.Recipe(h.decoder.Needs), *d.Control)
	})
}

func (h *headline) control(ctx context.Context, check Check, views []*dataset.Dataset, cut func(*dataset.Dataset) (decoder.Input, error)) Check {
	outcome, err := func() (o evaluate.Outcome, err error) {
		design, err := h.design(views, h.heldOut, h.decoder)
		if err != nil {
			return o, err
		}
		in, err := pool(views, cut)
		if err != nil {
			return o, err
		}
		in.Seed = h.Seed
		session, err := h.decoder.Prepare(ctx, in)
		if err != nil {
			return o, err
		}
		return evaluate.Run(ctx, session, design, nil)
	}()
	return check.judge(outcome, err, alpha(len(h.decoders))/controlCount)
}

func (c Check) judge(o evaluate.Outcome, err error, level float64) Check {
	if err != nil {
		c.Skipped = err.Error()
		return c
	}
	c.Trials, _, _ = evaluate.Agreement(o.Confusion)
	c.BalancedAccuracy, c.Chance, c.PValue = o.Balanced, o.Chance, o.QuickP()
	c.Significant = c.PValue <= level
	return c
}

// transfer holds out each of a person's sessions or, within one session, each run.
func (h *headline) transfer(ctx context.Context) []Check {
	if h.heldOut != byTrials || len(h.members[0].Recordings) < 2 {
		return nil
	}
	check, heldOut := Check{Name: bySessions, Title: "Held-out sessions"}, bySessions
	if sessions := keysOf(h.members, h.classes).sessions; slices.Min(sessions) == slices.Max(sessions) {
		check.Title, heldOut = "Held-out runs", byRecordings
	}
	var outcome evaluate.Outcome
	design, err := h.design(h.members, heldOut, h.decoder)
	if err == nil {
		h.report(h.subject, check.Title+" with "+h.decoder.Name, 0, 1)
		outcome, err = evaluate.Run(ctx, h.session, design, nil)
	}
	return []Check{check.judge(outcome, err, alpha(len(h.decoders)))}
}

// cueResponse looks for a response to the last thing seen or heard before the window.
func cueResponse(ctx context.Context, d *dataset.Dataset) (*CueResponse, error) {
	const mostTrials = 200
	view := d.Having(*d.Cue)
	if view.Trials = view.Trials[:min(len(view.Trials), mostTrials)]; len(view.Trials) < 2*dataset.FewestTrials {
		return nil, nil
	}
	set, err := view.Cut(ctx, d.Recipe(decoder.Needs{RateHz: 128, HighHz: 20}), *d.Cue)
	if err != nil {
		return nil, err
	}
	e := evaluate.Evoke(set.Epochs)
	response := &CueResponse{Present: e.P <= evaluate.Level, PValue: e.P, Power: e.Power, Noise: e.Noise}
	for i := range e.Power {
		response.Times = append(response.Times, set.Window.From+float64(i)/set.RateHz)
	}
	return response, nil
}
