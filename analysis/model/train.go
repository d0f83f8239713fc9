package model

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"paradigm/analysis"
	"paradigm/analysis/internal/catalog"
	"paradigm/analysis/internal/dataset"
	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/decoder/nicolaou"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/evaluate"
	"paradigm/analysis/internal/parallel"
	"paradigm/eeg"
	"paradigm/eeg/bids"
)

// Train analyses one person's recordings for the headline, and then fits the decoder on
// all their trials. The decoder is the request's first, or else the protocol's.
func Train(ctx context.Context, req analysis.Request) (*Model, error) {
	if _, err := recordings(req.Paths, ""); err != nil {
		return nil, err
	}
	contents, err := analysis.Survey(req)
	if err != nil {
		return nil, err
	}
	req.Decoders, req.AsPublished, req.LongCharts, req.Quick = contents.Decoders[:1], false, false, nil
	result, err := analysis.Analyze(ctx, req)
	if err != nil {
		return nil, err
	}
	var m *Model
	if req.Paths = result.Settings.Paths; req.Yield {
		parallel.Yielding(ctx, func(ctx context.Context) { m, err = fit(ctx, req) })
	} else {
		m, err = fit(ctx, req)
	}
	if err != nil {
		return nil, err
	}
	headline := result.Results[0]
	m.About.Subject, m.About.Protocol, m.About.Significant = result.Subject, contents.Protocol, headline.Significant
	m.About.Accuracy, m.About.Chance, m.About.PValue = headline.BalancedAccuracy, headline.Chance, headline.PValue
	for _, trap := range result.Traps {
		m.Doubts = append(m.Doubts, "in the model's training: "+trap.Message)
	}
	if run, ok := bids.Locate(req.Paths[0]); ok {
		m.Task = run.Task
	}
	return m, nil
}

// fit cleans the recordings as the analysis did, and trains on every trial that is kept.
func fit(ctx context.Context, req analysis.Request) (*Model, error) {
	kind, err := catalog.Find(req.Decoders[0])
	if err != nil {
		return nil, err
	}
	d, err := dataset.Open(dataset.Selection{Paths: req.Paths, Protocol: req.Protocol, Target: req.Target, Classes: req.Classes, Window: epoch.Window(req.Window)})
	if err != nil {
		return nil, err
	}
	defer d.Close()
	if req.Progress != nil {
		req.Progress(analysis.Progress{Stage: "Training the model", Total: 1})
	}
	if err := d.DropRareClasses(); err != nil {
		return nil, err
	}
	if err := d.Clean(ctx); err != nil {
		return nil, err
	}
	if err := d.DropRareClasses(); err != nil {
		return nil, err
	}
	in, err := d.Input(ctx, kind.Needs)
	if err != nil {
		return nil, err
	}
	in.Seed = req.Seed
	session, err := kind.Prepare(ctx, in)
	if err != nil {
		return nil, err
	}
	m, training := new(Model), d.Training(req.Seed)
	if m.Trial, err = newClassifier(ctx, kind, session, training, d.Recipe(kind.Needs)); err != nil {
		return nil, err
	}
	m.About = Info{
		Decoder: kind.Name, Classes: choose(d.Classes, m.Trial.Among), Window: analysis.Window(d.Window),
		Channels: d.Channels, RateHz: m.Trial.Recipe.SourceHz,
	}
	if in.Baseline != nil {
		m.Baseline = d.Baseline
	}
	m.Marks = choose(d.Marks, m.Trial.Among)
	for _, count := range choose(training.Counts(), m.Trial.Among) {
		m.About.Trials += count
	}
	for _, r := range d.Recordings {
		mark, err := m.fingerprint(r)
		if err != nil {
			return nil, err
		}
		m.Seen = append(m.Seen, mark)
	}
	if kind.Paper == nicolaou.ARSVM.Paper && d.Window.Seconds() >= SegmentLength.Seconds() {
		err = m.fitSpeller(ctx, d, kind, req.Seed)
	}
	return m, err
}

func newClassifier(ctx context.Context, kind decoder.Decoder, s decoder.Session, t decoder.Training, recipe dataset.Recipe) (*classifier, error) {
	f, err := s.Fit(ctx, t)
	if err != nil {
		return nil, err
	}
	return &classifier{Recipe: recipe, Among: evaluate.InPlay(f, len(t.Classes)), Fitted: fitted{kind.Name, f.Model()}}, nil
}

// mostSegments bounds the speller's training, whose memory grows with its square.
const mostSegments = 3000

// fitSpeller trains on segments that are cut and cleaned one by one, as they will be live.
func (m *Model) fitSpeller(ctx context.Context, d *dataset.Dataset, kind decoder.Decoder, seed uint64) error {
	segments, length := *d, SegmentLength.Seconds()
	segments.Trials, segments.Window = nil, epoch.Window{From: d.Window.From, To: d.Window.From + length}
	// A segment is held out with all that the headline would hold out with its trial.
	var groups []int
	whole := d.Training(seed)
	if whole.Groups = d.Arrangement().Units; evaluate.Fewest(whole) < 2 {
		whole.Groups = nil // one block a class, of which the model's doubts tell
	}
	fits := int(d.Window.Seconds()/length + 1e-9)
	kept := max(1, min(fits, mostSegments/len(d.Trials)))
	for i, t := range d.Trials {
		group := i
		if whole.Groups != nil {
			group = whole.Groups[i]
		}
		for k := range kept {
			segment := t
			segment.Sample += int(float64(k*fits/kept) * length * d.Recordings[t.Recording].RateHz)
			if d.Has(segment, dataset.Place{Window: segments.Window}) {
				segments.Trials, groups = append(segments.Trials, segment), append(groups, group)
			}
		}
	}
	in, err := segments.Input(ctx, kind.Needs)
	if err != nil {
		return err
	}
	session, err := kind.Prepare(ctx, in)
	if err != nil {
		return err
	}
	training := segments.Training(seed)
	training.Groups = groups
	outcome, err := evaluate.Run(ctx, session, evaluate.NewDesign(training, nil, kind.Folds), nil)
	if err != nil {
		return err
	}

	// The estimate chose a pair in each fold. The speller takes the one that the whole trials'
	// model chose, by the same rule. The pause is held longest, so it is the earlier class:
	// rest, if that is one of them.
	pair := []int{slices.Max(m.Trial.Among), slices.Min(m.Trial.Among)}
	training.Classes = choose(d.Classes, pair)
	var others []int
	for i, class := range training.Labels {
		if training.Labels[i] = slices.Index(pair, class); training.Labels[i] < 0 {
			others = append(others, i)
		}
	}
	training = training.Without(others)
	m.About.Speller = &Pair{Signal: training.Classes[0], Pause: training.Classes[1], Accuracy: outcome.Balanced}
	m.Segment, err = newClassifier(ctx, kind, session, training, segments.Recipe(kind.Needs))
	return err
}

// fingerprint knows a recording again under another name, by one of the model's channels.
func (m *Model) fingerprint(r *eeg.Recording) (string, error) {
	const samples = 1 << 14
	channel := r.FindChannel(m.About.Channels[0])
	if channel < 0 {
		return "", errors.New("a channel of the model is missing")
	}
	n := min(samples, r.Samples)
	x, err := r.ReadChannel(channel, (r.Samples-n)/2, n)
	if err != nil {
		return "", err
	}
	hash := sha256.New()
	err = binary.Write(hash, binary.LittleEndian, x)
	return fmt.Sprintf("%x", hash.Sum(nil)[:16]), err
}
