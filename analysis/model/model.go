// Package model trains a decoder once, saves it, and applies it to later recordings
// and to live EEG.
//
// A model carries its cleaning. It judges a trial from that trial's own samples alone,
// and Predict runs a recording through the live decoder, so the two always agree.
package model

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"paradigm/analysis"
	"paradigm/analysis/internal/dataset"
	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/phrase"
	"paradigm/eeg"
)

// Info describes a model.
type Info struct {
	Decoder string `json:"decoder"`
	// Protocol and Subject are those of the training, where they are known.
	Protocol string `json:"protocol,omitempty"`
	Subject  string `json:"subject,omitempty"`
	// Classes are those that the model tells apart, in the Window after their events.
	Classes []string        `json:"classes"`
	Window  analysis.Window `json:"window"`
	// Channels and RateHz are what it needs of a rig.
	Channels []string `json:"channels"`
	RateHz   float64  `json:"rate"`

	// Trials were trained on. The figures after it are the headline of their analysis,
	// in which Accuracy is balanced.
	Trials      int     `json:"trials"`
	Accuracy    float64 `json:"accuracy"`
	Chance      float64 `json:"chance"`
	PValue      float64 `json:"p_value"`
	Significant bool    `json:"significant"`

	// Speller is nil unless the model can drive the speller.
	Speller *Pair `json:"speller,omitempty"`
}

// Pair is the two tasks that were best told apart in segments of half a second.
type Pair struct {
	// Signal is the task for dots and dashes, and Pause the one between them.
	Signal string `json:"signal"`
	Pause  string `json:"pause"`
	// Accuracy is the share of single segments right, on trials that had no part in
	// the training or in the choice of the pair.
	Accuracy float64 `json:"accuracy"`
}

// Model is a trained decoder with its cleaning. It is safe for concurrent use.
type Model struct{ contents }

// contents is what a model's file holds.
type contents struct {
	About Info
	// Doubts are the traps that the analysis of the training found.
	Doubts []string
	// Marks has an entry for each of About.Classes.
	Marks    dataset.Marks
	Baseline *dataset.Place
	// Task is the BIDS task of the training, which picks the runs to predict in a study.
	Task string
	// Seen has the fingerprints of the training recordings.
	Seen []string
	// Trial judges whole trials. Segment is nil, or judges the speller's pair: signal, then pause.
	Trial   *classifier
	Segment *classifier
}

// Info describes the model.
func (m *Model) Info() Info {
	info := m.About
	info.Classes, info.Channels = slices.Clone(info.Classes), slices.Clone(info.Channels)
	if info.Speller != nil {
		info.Speller = new(*info.Speller)
	}
	return info
}

// usefulSegments is the accuracy of single segments below which many letters go wrong.
const usefulSegments = 0.85

// Warnings are the reasons not to trust the model. Show them wherever it is used.
func (m *Model) Warnings() []string {
	var warnings []string
	a := m.About
	if !a.Significant {
		warnings = append(warnings, fmt.Sprintf("the model was not above chance in training (%.0f%% of %d trials, chance %.0f%%, %s), so its predictions may be guesses; train on more trials",
			100*a.Accuracy, a.Trials, 100*a.Chance, phrase.P(a.PValue)))
	}
	if a.Speller != nil && a.Speller.Accuracy < usefulSegments {
		warnings = append(warnings, fmt.Sprintf("only %.0f%% of the speller's segments were right in training, so expect wrong letters; train on more trials, or speak with --dot 5s", 100*a.Speller.Accuracy))
	}
	return append(warnings, m.Doubts...)
}

// Check says why the model does not fit a rig or a recording, if it does not. The
// channels may be in any order, and there may be more than it needs.
func (m *Model) Check(rateHz float64, channels []eeg.Channel) error {
	_, err := m.pick(rateHz, channels)
	return err
}

// rateTolerance allows for files whose rate is measured from their time stamps.
const rateTolerance = 0.005

// pick finds the model's channels among a rig's.
func (m *Model) pick(rateHz float64, channels []eeg.Channel) ([]int, error) {
	if !(math.Abs(rateHz/m.About.RateHz-1) <= rateTolerance) {
		return nil, fmt.Errorf("the model was trained at %g Hz, and this EEG has %g Hz; use the rate of the training, or train a model at this one", m.About.RateHz, rateHz)
	}
	var picks []int
	var missing []string
	rig := eeg.Recording{Channels: channels}
	for _, name := range m.About.Channels {
		at := rig.FindChannel(name)
		if picks = append(picks, at); at < 0 {
			missing = append(missing, name)
		}
	}
	if n := len(missing); n > 0 {
		if n > 8 {
			missing = append(missing[:8], "...")
		}
		return nil, fmt.Errorf("this EEG lacks %d of the model's %d channels (%s); use the cap and channel names of the training, or train a model with these",
			n, len(picks), strings.Join(missing, ", "))
	}
	return picks, nil
}

// classifier is a fitted decoder with the way to its epochs.
type classifier struct {
	Recipe dataset.Recipe
	// Among picks, from the decoder's scores, those of the classes that it tells apart.
	Among  []int
	Fitted fitted
}

// scores gives a log probability, up to a constant, for each class.
func (c *classifier) scores(e, baseline epoch.Epoch) []float64 {
	return choose(c.Fitted.Scores(e, baseline), c.Among)
}

func choose[T any](all []T, indices []int) []T {
	chosen := make([]T, len(indices))
	for i, at := range indices {
		chosen[i] = all[at]
	}
	return chosen
}

// probabilities is the softmax of scores.
func probabilities(scores []float64) []float64 {
	p, top, sum := make([]float64, len(scores)), scores[decoder.Best(scores)], 0.0
	for i, s := range scores {
		p[i] = math.Exp(s - top)
		sum += p[i]
	}
	for i := range p {
		p[i] /= sum
	}
	return p
}
