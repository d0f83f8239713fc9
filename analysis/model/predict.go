package model

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"paradigm/analysis"
	"paradigm/analysis/internal/dataset"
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
	fingerprints, err := m.fingerprints(d.Recordings)
	if err != nil {
		return nil, err
	}
	if err := d.Pose(dataset.Question{Classes: m.About.Classes, Marks: m.Marks, Window: m.Trial.Recipe.Window, Baseline: m.Baseline}); err != nil {
		return nil, err
	}
	p.Warnings = append(p.Warnings, slices.Concat(d.Warnings, m.differences(d))...)

	isNew := func(fingerprint string) bool { return !slices.Contains(m.Seen, fingerprint) }
	rehearsed := !slices.ContainsFunc(fingerprints, isNew)
	for i, r := range d.Recordings {
		if !isNew(fingerprints[i]) && !rehearsed {
			p.warn("%s was left out, since the model was trained on it", r.Path)
			continue
		}
		decisions, err := m.stream(ctx, r)
		if err != nil {
			return nil, err
		}
		decisions = slices.DeleteFunc(decisions, func(decision Decision) bool {
			return !slices.ContainsFunc(d.Trials, func(t dataset.Trial) bool { return t.Recording == i && t.Sample == decision.Sample })
		})
		// A dead channel gives every recording one fingerprint, so the decisions must agree too.
		original := d.Recordings[slices.Index(fingerprints, fingerprints[i])].Path
		if slices.ContainsFunc(p.Recordings, func(other Recording) bool { return reflect.DeepEqual(other, Recording{original, decisions}) }) {
			p.warn("%s was left out, since it is a copy of %s", r.Path, original)
			continue
		}
		p.Recordings = append(p.Recordings, Recording{r.Path, decisions})
	}
	if err := p.score(rehearsed); err != nil {
		return nil, err
	}
	return p, nil
}

// fingerprints checks that the model fits each recording, and gives its fingerprint.
func (m *Model) fingerprints(recordings []*eeg.Recording) (all []string, err error) {
	for _, r := range recordings {
		if err := m.Check(r.RateHz, r.Channels); err != nil {
			return nil, fmt.Errorf("the model does not fit %s: %w", r.Path, err)
		}
		mark, err := m.fingerprint(r)
		if err != nil {
			return nil, err
		}
		all = append(all, mark)
	}
	return all, nil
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
