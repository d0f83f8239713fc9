package deng

import (
	"context"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/lda"
	"paradigm/analysis/internal/parallel"
	"paradigm/analysis/internal/sobi"
	"paradigm/analysis/internal/spots"
)

// HHT is the paper's own decoder.
var HHT = decoder.Decoder{
	Name:    "hht",
	Summary: "Spots in the Hilbert spectra of four SOBI components",
	Paper:   paper,
	Method: "The four strongest SOBI components with an EEG-like spectrum and a smooth map were split by empirical mode decomposition. " +
		"Their Hilbert spectra (3 to 20 Hz) were normalised by the trial's baseline and thresholded into one to eight spots, " +
		"whose number, gap, duration, centre frequency and frequency span went to LDA with Ledoit-Wolf shrinkage.",
	Needs:       decoder.Needs{RateHz: 128, MinRateHz: 64, LowHz: 1, HighHz: 40, Baseline: true},
	PermuteUpTo: 5000,
	Prepare:     prepareHHT,
	NewModel:    func() decoder.Model { return new(hhtModel) },
}

// shortestSeconds is the least that leaves a spot of 160 ms some room.
const shortestSeconds = 0.4

// spotter turns an epoch into features. It is fitted without labels.
type spotter struct {
	RateHz float64
	// Filters and Thresholds have one entry a component.
	Filters    [][]float32
	Thresholds []float64
}

// spectra gives each component's normalised Hilbert spectrum. With no baseline, the
// epoch's own smoothed spectrum stands in.
func (s spotter) spectra(e, baseline epoch.Epoch) []spots.Spectrum {
	if baseline.Samples == 0 {
		baseline = e
	}
	spectra := make([]spots.Spectrum, len(s.Filters))
	for c, filter := range s.Filters {
		background := spots.NewBackground(kernel.Widen(source(filter, baseline.Matrix())), s.RateHz)
		spectra[c] = spots.NewSpectrum(kernel.Widen(source(filter, e.Matrix())), s.RateHz, background)
	}
	return spectra
}

func (s spotter) features(spectra []spots.Spectrum) []float64 {
	var x []float64
	for c, spectrum := range spectra {
		f := spots.Features(spectrum.Find(s.Thresholds[c]))
		x = append(x, f[:]...)
	}
	return x
}

type hhtSession struct {
	spotter
	channels   []string
	startAt    float64
	components []sobi.Component
	// x has the features of each trial, and example the spectra of the first.
	x       [][]float64
	example []spots.Spectrum
}

func prepareHHT(ctx context.Context, in decoder.Input) (decoder.Session, error) {
	if err := in.Lasts(shortestSeconds); err != nil {
		return nil, err
	}
	components, err := chooseComponents(ctx, in)
	if err != nil {
		return nil, err
	}
	s := &hhtSession{spotter: spotter{RateHz: in.RateHz}, channels: in.Channels, startAt: in.Window.From, components: components}
	for _, c := range components {
		s.Filters = append(s.Filters, c.Filter)
	}

	baselines := make([]epoch.Epoch, len(in.Epochs))
	if in.Baseline != nil {
		baselines = in.Baseline.Epochs
	} else {
		in.Note("There is no baseline window, so each Hilbert spectrum is normalised by its own trial's smoothed spectrum.")
	}
	spectra := make([][]spots.Spectrum, len(in.Epochs))
	err = parallel.For(ctx, len(spectra), func(i int) error {
		spectra[i] = s.spectra(in.Epochs[i], baselines[i])
		return nil
	})
	if err != nil {
		return nil, err
	}

	s.Thresholds = make([]float64, len(components))
	err = parallel.For(ctx, len(components), func(c int) error {
		own := make([]spots.Spectrum, len(spectra))
		for i := range spectra {
			own[i] = spectra[i][c]
		}
		s.Thresholds[c] = spots.Threshold(own)
		return nil
	})
	if err != nil {
		return nil, err
	}
	s.x, s.example = make([][]float64, len(spectra)), spectra[0]
	return s, parallel.For(ctx, len(spectra), func(i int) error {
		s.x[i] = s.features(spectra[i])
		return nil
	})
}

func (s *hhtSession) discriminants(t decoder.Training) *lda.Model {
	x, y := make([][]float64, len(t.Trials)), make([]int, len(t.Trials))
	for row, i := range t.Trials {
		x[row], y[row] = s.x[i], t.Labels[i]
	}
	return lda.Fit(x, y, len(t.Classes))
}

func (s *hhtSession) Fit(ctx context.Context, t decoder.Training) (decoder.Fitted, error) {
	return fittedHHT{s, s.discriminants(t)}, ctx.Err()
}

func (s *hhtSession) AsPublished(ctx context.Context, t decoder.Training) (decoder.Published, error) {
	return oneSplit(ctx, s, t)
}

type fittedHHT struct {
	session *hhtSession
	lda     *lda.Model
}

func (f fittedHHT) Scores(trial int) []float64 { return f.lda.Scores(f.session.x[trial]) }
func (f fittedHHT) Model() decoder.Model       { return &hhtModel{f.session.spotter, f.lda} }

type hhtModel struct {
	Spotter spotter
	LDA     *lda.Model
}

func (m *hhtModel) Scores(e, baseline epoch.Epoch) []float64 {
	return m.LDA.Scores(m.Spotter.features(m.Spotter.spectra(e, baseline)))
}
