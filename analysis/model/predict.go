package model

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"paradigm/analysis"
	"paradigm/analysis/internal/dataset"
	"paradigm/analysis/internal/evaluate"
	"paradigm/eeg"
	"paradigm/eeg/bids"
	"paradigm/eeg/formats"
)

// Prediction is a model's score on recordings, in the fields of an analysis.Result.
type Prediction struct {
	Version     int      `json:"version"`
	Significant bool     `json:"significant"`
	Sentence    string   `json:"sentence"`
	Warnings    []string `json:"warnings"`
	// Results has one entry.
	Results    []analysis.Score `json:"results"`
	Model      Info             `json:"model"`
	Recordings []Recording      `json:"recordings"`
}

// Recording holds the decisions on one recording's trials, in order of time.
type Recording struct {
	Path      string     `json:"path"`
	Decisions []Decision `json:"decisions"`
}

// recordings expands studies and folders, which must hold one person. Where a study has
// runs of the given task, its others are left out.
func recordings(paths []string, task string) ([]string, error) {
	var files, people []string
	for _, path := range paths {
		found, err := formats.Recordings(path)
		if err != nil {
			return nil, err
		}
		ofTask := func(file string) bool {
			run, ok := bids.Locate(file)
			return ok && run.Task == task
		}
		if slices.ContainsFunc(found, ofTask) {
			found = slices.DeleteFunc(found, func(file string) bool { return !ofTask(file) })
		}
		files = append(files, found...)
	}
	for _, file := range files {
		if run, ok := bids.Locate(file); ok && !slices.Contains(people, run.Subject) {
			people = append(people, run.Subject)
		}
	}
	if len(people) > 1 {
		return nil, fmt.Errorf("a model is for one person, and these recordings are of %s; name one person's folder or files", strings.Join(people, ", "))
	}
	return files, nil
}

// Predict judges every trial of the model's classes in recordings or a study, but for
// practice and void trials. As in a live run, none is rejected for its artefacts.
// Recordings that the model was trained on are left out, unless there are no others.
func (m *Model) Predict(ctx context.Context, paths ...string) (*Prediction, error) {
	files, err := recordings(paths, m.Task)
	if err != nil {
		return nil, err
	}
	d, err := dataset.Browse(dataset.Selection{Paths: files})
	if err != nil {
		return nil, err
	}
	defer d.Close()
	p := &Prediction{Version: 1, Warnings: append([]string{}, m.Warnings()...), Model: m.Info()}
	seen, err := m.recognise(d.Recordings)
	if err != nil {
		return nil, err
	}
	if err := d.Pose(dataset.Question{Classes: m.About.Classes, Window: m.Trial.Recipe.Window, Baseline: m.Baseline}, m.Marks); err != nil {
		return nil, err
	}
	p.Warnings = slices.Concat(p.Warnings, d.Warnings, m.differences(d))

	rehearsed := !slices.Contains(seen, false)
	for i, r := range d.Recordings {
		if seen[i] && !rehearsed {
			p.Warnings = append(p.Warnings, r.Path+" was left out, since the model was trained on it")
			continue
		}
		decisions, err := m.stream(ctx, r)
		if err != nil {
			return nil, err
		}
		p.Recordings = append(p.Recordings, Recording{r.Path, slices.DeleteFunc(decisions, func(decision Decision) bool {
			return !slices.ContainsFunc(d.Trials, func(t dataset.Trial) bool { return t.Recording == i && t.Sample == decision.Sample })
		})})
	}
	return p, p.score(rehearsed)
}

// recognise checks that the model fits each recording, and says which it was trained on.
func (m *Model) recognise(recordings []*eeg.Recording) (seen []bool, err error) {
	for _, r := range recordings {
		if err := m.Check(r.RateHz, r.Channels); err != nil {
			return nil, fmt.Errorf("the model does not fit %s: %w", r.Path, err)
		}
		mark, err := m.fingerprint(r)
		if err != nil {
			return nil, err
		}
		seen = append(seen, slices.Contains(m.Seen, mark))
	}
	return seen, nil
}

// differences warns of another protocol or another person than the training's.
func (m *Model) differences(d *dataset.Dataset) (warnings []string) {
	if d.Protocol != nil && m.About.Protocol != "" && d.Protocol.Name != m.About.Protocol {
		warnings = append(warnings, fmt.Sprintf("the model was trained on the protocol %q and this is %q, whose codes may mean other things", m.About.Protocol, d.Protocol.Name))
	}
	if run, ok := bids.Locate(d.Recordings[0].Path); ok && m.About.Subject != "" && run.Subject != m.About.Subject {
		warnings = append(warnings, fmt.Sprintf("the model was trained on participant %s and this is %s; models seldom carry over between people", m.About.Subject, run.Subject))
	}
	return warnings
}

// stream plays a recording to the live decoder.
func (m *Model) stream(ctx context.Context, r *eeg.Recording) ([]Decision, error) {
	const blockSamples = 8192
	live, err := m.Live(r.RateHz, r.Channels)
	if err != nil {
		return nil, err
	}
	for _, e := range r.Events {
		live.Mark(e)
	}
	decisions, block := []Decision{}, make([][]float32, len(r.Channels))
	for first := 0; first < r.Samples && ctx.Err() == nil; first += blockSamples {
		n := min(blockSamples, r.Samples-first)
		for _, c := range live.history.picks {
			block[c] = slices.Grow(block[c][:0], n)[:n]
		}
		if err := r.ReadSamples(block, first); err != nil {
			return nil, err
		}
		decisions = append(decisions, live.Push(first, block)...)
	}
	return decisions, ctx.Err()
}

// score holds the decisions against the cues. rehearsed says that they were trained on.
func (p *Prediction) score(rehearsed bool) error {
	classes := p.Model.Classes
	s := analysis.Score{
		Decoder: p.Model.Decoder, Classes: classes, Test: "binomial", HeldOut: "recordings", Folds: 1,
		Controls: []analysis.Check{}, Notes: []string{},
	}
	for range classes {
		s.Confusion = append(s.Confusion, make([]int, len(classes)))
	}
	counts, dead := make([]float64, len(classes)), 0
	for _, r := range p.Recordings {
		for _, d := range r.Decisions {
			class := slices.Index(classes, d.Class)
			s.Confusion[class][slices.Index(classes, d.Predicted)]++
			counts[class]++
			dead += min(1, len(d.Dead))
		}
	}
	if s.Trials, s.Accuracy, s.Kappa = evaluate.Agreement(s.Confusion); s.Trials == 0 {
		return errors.New("the recordings have no trial of " + strings.Join(classes, " or ") + " beyond those that the model was trained on")
	}
	if dead > 0 {
		p.Warnings = append(p.Warnings, fmt.Sprintf("in %d of %d trials a channel of the model had no signal; check the electrodes", dead, s.Trials))
	}

	var present, recalls, variance float64
	for class, n := range counts {
		if n > 0 {
			present, recalls, variance = present+1, recalls+float64(s.Confusion[class][class])/n, variance+1/n
		} else {
			p.Warnings = append(p.Warnings, fmt.Sprintf("there is no trial of %q", classes[class]))
		}
	}
	// A fixed model's trials are independent, so all of them count: the quick test, made
	// for folds, halves the observations that it is given.
	o := evaluate.Outcome{Balanced: recalls / present, Chance: 1 / present, Observations: 2 * present * present / variance}
	s.BalancedAccuracy, s.Chance, s.Interval, s.PValue = o.Balanced, o.Chance, o.Interval(), 1
	if present > 1 && !rehearsed {
		s.PValue, s.Needed = o.QuickP(), o.Needed(evaluate.Level)
		s.Detectable = o.Detectable(s.Needed)
	}
	s.Significant = s.PValue <= evaluate.Level
	p.Significant, p.Results = s.Significant, []analysis.Score{s}

	figures := fmt.Sprintf("%.0f%% of %d trials", 100*s.BalancedAccuracy, s.Trials)
	test := fmt.Sprintf("%s, chance %.0f%%, p = %.2g.", figures, 100*s.Chance, s.PValue)
	switch {
	case rehearsed:
		p.Sentence = "The model was trained on these very trials, so their score shows nothing: " + figures + "."
		p.Warnings = append(p.Warnings, "the model was trained on these recordings, so the accuracy is inflated and is not tested; predict a later recording")
	case present == 1:
		p.Sentence = "Trials of one class cannot test the model: " + figures + "."
	case s.Significant:
		p.Sentence = "The model tells the classes apart in new trials: " + test
	default:
		p.Sentence = "The model is not above chance in new trials: " + test
	}
	return nil
}
