// Package bagheri holds the decoder of Bagheri and TaghiBeyglou, "Synergizing
// spectrotemporal dynamics and filterbank common spatial pattern for decoding imagined
// speech from EEG".
package bagheri

import (
	"context"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/parallel"
	"paradigm/analysis/internal/pca"
)

// FBCSP selects among filter-bank CSP and three other kinds of feature.
var FBCSP = decoder.Decoder{
	Name:    "fbcsp",
	Summary: "Filter-bank CSP and other features, NSGA-II and naive Bayes",
	Paper:   "Bagheri and TaghiBeyglou",
	Method: "Features were the log variances of two CSP filters for each class against the rest in seven 4 Hz bands from 4 to 32 Hz and, on ten central channels, " +
		"AR(5) coefficients, the norm of the level-3 wavelet details and the total energy. " +
		"NSGA-II selected among them by cross-validation within the training trials, for a one-against-rest Gaussian naive Bayes classifier.",
	Needs:       decoder.Needs{RateHz: 240, MinRateHz: 64, LowHz: lowHz, HighHz: lowHz + bands*bandHz},
	Folds:       folds,
	PermuteUpTo: 150,
	Prepare:     prepare,
	NewModel:    func() decoder.Model { return new(model) },
}

const (
	lowHz, bandHz, bands = 4, 4, 7
	folds                = 5
	baselineSeconds      = 0.25
	// mostAxes bounds the dimension of each band. A band of a few trials has too few
	// independent samples to fit CSP on a whole cap.
	mostAxes = 32
)

type session struct {
	describer describer
	channels  []string
	// back maps each band's axes to channels.
	back      [bands]kernel.Matrix
	trials    description
	uncleaned func(context.Context) (*epoch.Set, error)
}

func prepare(ctx context.Context, in decoder.Input) (decoder.Session, error) {
	if err := in.Lasts(baselineSeconds); err != nil {
		return nil, err
	}
	s, err := newSession(ctx, in.Set, centralChannels(in.Channels, in.Note))
	if err != nil {
		return nil, err
	}
	if s.describer.Axes[0].Rows == 0 {
		return nil, decoder.ErrFlat
	}
	s.uncleaned = in.Uncleaned
	return s, nil
}

func newSession(ctx context.Context, set *epoch.Set, central []int) (*session, error) {
	n := len(set.Epochs)
	s := &session{describer: describer{RateHz: set.RateHz, Central: central}, channels: set.Channels}
	var spectra [bands][]kernel.Matrix
	for b := range spectra {
		spectra[b] = make([]kernel.Matrix, n)
	}
	s.trials.others = kernel.NewMatrix(n, len(central)*len(channelFeatures))
	err := parallel.For(ctx, n, func(i int) error {
		for b, coefficients := range s.describer.bandSpectra(set.Epochs[i]) {
			spectra[b][i] = coefficients
		}
		s.describer.describeChannels(s.trials.others.Row(i), set.Epochs[i])
		return nil
	})
	if err != nil {
		return nil, err
	}
	return s, parallel.For(ctx, bands, func(b int) error {
		white := pca.Whiten(pca.Covariance(spectra[b]), mostAxes)
		s.describer.Axes[b], s.back[b] = white.Forward, white.Back
		s.trials.covariances[b] = s.describer.covariances(b, spectra[b])
		return nil
	})
}
