package dataset

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"paradigm/analysis/internal/clean"
	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/parallel"
	"paradigm/analysis/internal/review"
	"paradigm/eeg"
)

// Cleaning says what Clean found and did.
type Cleaning struct {
	MainsHz          float64
	AverageReference bool
	// Channels and Trials are all there were before cleaning.
	Channels   []JudgedChannel
	Trials     []JudgedTrial
	Components []JudgedComponent
}

// Judgement is the fate of a channel, trial or component.
type Judgement struct {
	// Proposed is why the automatic cleaning would drop it, if it would.
	Proposed          string
	Reviewed, Dropped bool
}

func propose(fault string) Judgement { return Judgement{Proposed: fault, Dropped: fault != ""} }

func (j *Judgement) decide(drop bool) { j.Reviewed, j.Dropped = true, drop }

// JudgedChannel is a channel with its amplitude in µV.
type JudgedChannel struct {
	Name      string
	Amplitude float64
	Judgement
}

// JudgedTrial is a trial with its class's name and its largest swing in µV.
type JudgedTrial struct {
	Trial
	ClassName string
	Amplitude float64
	Judgement
}

const (
	// learnSeconds of the session are enough to judge channels and to fit ICA.
	learnSeconds = 384
	// With fewer channels than manyChannels, an average reference or a removed
	// component takes away much of the brain's signal too.
	manyChannels = 12
)

// survey is how the EEG is cut for cleaning, whatever the decoders need. So a
// decoder's result does not depend on which others run beside it.
var survey = decoder.Needs{RateHz: 128, LowHz: 1}

// Clean finds the mains, drops bad channels, sets the average reference, removes
// artefact components and rejects bad trials. It sees no labels, and it honours
// the decisions stored with each recording.
func (d *Dataset) Clean(ctx context.Context) error {
	reviews := make([]review.Review, len(d.Recordings))
	for i, r := range d.Recordings {
		var err error
		if reviews[i], err = review.Load(r.Path); err != nil {
			return err
		}
	}
	if d.RateHz() < 16 {
		return fmt.Errorf("%s: a rate of %g Hz is too low for EEG; check the file's rate with paradigm info", d.name(), d.RateHz())
	}
	if err := d.findMains(); err != nil {
		return err
	}
	eog, emg := d.Shared(eeg.EOG), d.Shared(eeg.EMG)
	recipe := d.Recipe(survey)
	recipe.Channels = slices.Concat(d.Channels, eog, emg)
	segments, err := d.cutSegments(ctx, recipe)
	if err != nil {
		return err
	}
	var s signals
	for _, e := range segments {
		rows := func(from, n int) epoch.Epoch {
			return epoch.Epoch{Channels: n, Samples: e.Samples, Data: e.Data[from*e.Samples:][:n*e.Samples]}
		}
		s.eeg = append(s.eeg, rows(0, len(d.Channels)))
		if len(eog) > 0 {
			s.eog = append(s.eog, rows(len(d.Channels), len(eog)).Matrix())
		}
		if len(emg) > 0 {
			s.emg = append(s.emg, rows(len(d.Channels)+len(eog), len(emg)).Matrix())
		}
	}
	if err := d.dropChannels(s.eeg, recipe.RateHz, reviews); err != nil {
		return err
	}
	if len(d.Channels) >= manyChannels {
		if err := d.removeComponents(ctx, s, recipe.RateHz, reviews); err != nil {
			return err
		}
	}
	return d.rejectTrials(ctx, reviews)
}

// signals are the stretches that cleaning learns from.
type signals struct {
	eeg      []epoch.Epoch
	eog, emg []kernel.Matrix
}

func (d *Dataset) findMains() error {
	var rows [][]float32
	rateHz := d.Recordings[0].RateHz
	for _, s := range d.segments(40) {
		if r := d.Recordings[s.recording]; r.RateHz == rateHz && s.window.To >= 1 && len(rows) < 64 {
			var channels []string
			for c := 0; c < len(d.Channels); c += (len(d.Channels) + 7) / 8 {
				channels = append(channels, d.Channels[c])
			}
			raw, err := new(scratch).read(r, channels, s.from, int(math.Round(min(s.window.To, 3)*rateHz)))
			if err != nil {
				return err
			}
			rows = append(rows, raw...)
		}
	}
	d.Cleaning.MainsHz = clean.Mains(rows, rateHz)
	return nil
}

func (d *Dataset) cutSegments(ctx context.Context, recipe Recipe) ([]epoch.Epoch, error) {
	segments := d.segments(learnSeconds)
	epochs := make([]epoch.Epoch, len(segments))
	var done atomic.Int32
	return epochs, parallel.For(ctx, len(segments), func(i int) error {
		r, own := d.Recordings[segments[i].recording], recipe
		own.SourceHz, own.Window = r.RateHz, segments[i].window
		_, length := own.Span()
		memory := scratches.Get().(*scratch)
		defer scratches.Put(memory)
		raw, err := memory.read(r, own.Channels, segments[i].from, length)
		if err == nil {
			epochs[i] = own.Cut(raw)
		}
		d.progress("Checking channels", int(done.Add(1)), len(segments))
		return err
	})
}

// dropChannels takes the bad channels out of the dataset and of the segments.
func (d *Dataset) dropChannels(segments []epoch.Epoch, rateHz float64, reviews []review.Review) error {
	var good []int
	var names, dropped []string
	for c, f := range clean.Channels(segments, d.Channels, rateHz) {
		channel := JudgedChannel{d.Channels[c], f.Amplitude, propose(f.Fault)}
		for _, r := range reviews {
			for _, decision := range r.Channels {
				if indexOf(d.Channels, decision.Name) == c {
					channel.decide(decision.Drop || channel.Reviewed && channel.Dropped)
				}
			}
		}
		d.Cleaning.Channels = append(d.Cleaning.Channels, channel)
		switch {
		case !channel.Dropped:
			good, names = append(good, c), append(names, channel.Name)
		case f.Fault == "":
			dropped = append(dropped, channel.Name+" (by review)")
		default:
			dropped = append(dropped, fmt.Sprintf("%s (%s)", channel.Name, f.Fault))
		}
	}
	if len(good) == 0 {
		return fmt.Errorf("%s has no usable EEG channel: %s; check the electrodes and the amplifier", d.name(), abridge(dropped))
	}
	if len(dropped) > 0 {
		d.warn("bad channels were left out: %s", abridge(dropped))
		for i, e := range segments {
			segments[i] = e.Pick(good)
		}
	}
	d.Channels = names
	return nil
}

func (d *Dataset) rejectTrials(ctx context.Context, reviews []review.Review) error {
	// A flat channel that a reviewer kept must not cost every trial.
	tolerant := slices.ContainsFunc(d.Cleaning.Channels, func(c JudgedChannel) bool { return c.Amplitude == 0 && !c.Dropped })
	sketches := make([]*clean.Sketch, len(d.Trials))
	err := d.Each(ctx, "Checking trials", d.Recipe(decoder.Needs{RateHz: survey.RateHz}), Place{Window: d.Window}, func(i int, e epoch.Epoch, whole bool) {
		if whole || tolerant {
			sketches[i] = clean.NewSketch(e, d.Trials[i].Recording)
		}
	})
	if err != nil {
		return err
	}
	var kept []Trial
	for i, f := range clean.Trials(sketches, d.Channels) {
		t := JudgedTrial{d.Trials[i], d.Classes[d.Trials[i].Class], f.Amplitude, propose(f.Fault)}
		for _, decision := range reviews[t.Recording].Trials {
			if decision.Is(review.Trial{Number: t.Number, Sample: t.Sample}) {
				t.decide(decision.Drop)
			}
		}
		if d.Cleaning.Trials = append(d.Cleaning.Trials, t); !t.Dropped {
			kept = append(kept, t.Trial)
		}
	}
	if rejected := len(d.Trials) - len(kept); rejected > len(d.Trials)/10 {
		first := d.Cleaning.Trials[slices.IndexFunc(d.Cleaning.Trials, func(t JudgedTrial) bool { return t.Dropped })]
		d.warn("%d of %d trials were rejected (the first: %s)", rejected, len(d.Trials), cmp.Or(first.Proposed, "by review"))
	}
	d.Trials = kept
	return nil
}
