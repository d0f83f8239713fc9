package deng

import (
	"context"
	"math"

	"gonum.org/v1/gonum/blas/blas32"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/gabor"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/parallel"
)

// MatchedFilter compares a trial's spectrograms with each class's mean.
var MatchedFilter = decoder.Decoder{
	Name:    "matched-filter",
	Summary: "Spectrograms matched against each class's mean",
	Paper:   paper,
	Method: "Each channel's Gabor amplitude spectrogram was taken at 18 log-spaced frequencies from 4 to 28 Hz. " +
		"The pseudoinverse of the class means gave one matched filter a class and channel, and responses were summed over channels, each weighted by the inverse of its noise gain.",
	Needs:       decoder.Needs{RateHz: 128, MinRateHz: 64},
	PermuteUpTo: 120,
	Prepare:     prepareMatched,
	NewModel:    func() decoder.Model { return new(matchedModel) },
}

var gaborHz = floats.LogSpan(make([]float64, 18), 4, 28)

// frameSeconds gives three frames to the shortest interval of the paper's rhythms.
const frameSeconds = 0.125

type matchedSession struct {
	channelwise
	bank    *gabor.Bank
	startAt float64
}

func prepareMatched(ctx context.Context, in decoder.Input) (decoder.Session, error) {
	rateHz, channels := in.RateHz, len(in.Channels)
	bank := gabor.NewBank(gaborHz, rateHz, frameSeconds, in.Samples())
	size := bank.Frames * bank.Bands
	x := kernel.NewMatrix(len(in.Epochs), channels*size)
	err := parallel.For(ctx, x.Rows, func(i int) error {
		bank.Amplitudes(kernel.View(channels, size, x.Row(i)), in.Epochs[i].Matrix())
		return nil
	})
	if err != nil {
		return nil, err
	}

	gains := evenGains(x, channels, bank.Bands)
	for i := range x.Rows {
		amplify(x.Row(i), gains)
	}
	s := &matchedSession{channelwise{channels: in.Channels, features: x}, bank, in.Window.From}
	s.train = func(t decoder.Training) linear { return weighChannels(s.matchedFilters(t)) }
	s.detach = func(l linear) decoder.Model { return &matchedModel{rateHz, gains, l} }
	return s, nil
}

// evenGains returns, by channel and band, the gain that brings the session's mean
// amplitude to 1. Without it the lowest bands' noise would drown the rest.
func evenGains(x kernel.Matrix, channels, bands int) [][]float32 {
	sum := make([]float32, x.Cols)
	for i := range x.Rows {
		kernel.Axpy(sum, 1, x.Row(i))
	}
	frames := x.Cols / channels / bands
	gains := make([][]float32, channels)
	for c := range gains {
		gains[c] = make([]float32, bands)
		for i, v := range part(sum, c, channels) {
			gains[c][i%bands] += v / float32(frames*x.Rows)
		}
		for band, mean := range gains[c] {
			if gains[c][band] = 0; mean > 1e-12 {
				gains[c][band] = 1 / mean
			}
		}
	}
	return gains
}

func amplify(x []float32, gains [][]float32) {
	for c, gain := range gains {
		for frames := part(x, c, len(gains)); len(frames) > 0; frames = frames[len(gain):] {
			for band, g := range gain {
				frames[band] *= g
			}
		}
	}
}

// matchedFilters finds, for each channel, filters that answer 1 to their own class's
// mean and 0 to the others'.
func (s *matchedSession) matchedFilters(t decoder.Training) linear {
	classes, channels := len(t.Classes), len(s.channels)
	means, counts := t.Means(s.features), t.Counts()
	l := newLinear(classes, channels, means.Cols/channels)
	overlap := mat.NewSymDense(classes, nil)
	var root mat.Cholesky
	var inverse mat.SymDense
	for c := range channels {
		for a := range classes {
			for b := a; b < classes; b++ {
				overlap.SetSym(a, b, float64(kernel.Dot(part(means.Row(a), c, channels), part(means.Row(b), c, channels))))
			}
		}
		// Differences below the rounding of float32 are not to be inverted.
		floor := 1e-6 * overlap.Trace() / float64(classes)
		for a := range classes {
			overlap.SetSym(a, a, overlap.At(a, a)+floor)
		}
		if !root.Factorize(overlap) || root.InverseTo(&inverse) != nil {
			continue
		}
		for a := range classes {
			for b := range classes {
				kernel.Axpy(part(l.Weights[a], c, channels), float32(inverse.At(a, b)), part(means.Row(b), c, channels))
			}
			// A trial that tells nothing draws from each filter its class's share of the
			// training trials; left in, that would hand most trials to the largest class.
			l.Bias[a][c] = -float64(counts[a]) / float64(len(t.Trials))
		}
	}
	return l
}

// weighChannels scales each channel's filters by the inverse of the noise that they let
// through. Where the class means differ by noise alone the filters grow with the number
// of trials, so that in a plain sum more trials give a lower accuracy.
func weighChannels(l linear) linear {
	channels := len(l.Bias[0])
	weights := make([]float64, channels)
	for c := range weights {
		var noise float64
		for _, filters := range l.Weights {
			noise += float64(kernel.Dot(part(filters, c, channels), part(filters, c, channels)))
		}
		if noise > 0 {
			weights[c] = 1 / noise
		}
	}
	mean := max(floats.Sum(weights)/float64(channels), math.SmallestNonzeroFloat64)
	for class, filters := range l.Weights {
		for c, w := range weights {
			filter := part(filters, c, channels)
			blas32.Scal(float32(w/mean), blas32.Vector{N: len(filter), Inc: 1, Data: filter})
			l.Bias[class][c] *= w / mean
		}
	}
	return l
}

// AsPublished gives every channel the same say.
func (s *matchedSession) AsPublished(ctx context.Context, t decoder.Training) (decoder.Published, error) {
	plain := s.channelwise
	plain.train = s.matchedFilters
	p, err := oneSplit(ctx, &plain, t)
	p.Why += " Channels are summed without weights."
	return p, err
}

type matchedModel struct {
	RateHz  float64
	Gains   [][]float32
	Filters linear
}

func (m *matchedModel) Scores(e, _ epoch.Epoch) []float64 {
	bank := gabor.NewBank(gaborHz, m.RateHz, frameSeconds, e.Samples)
	x := kernel.NewMatrix(e.Channels, bank.Frames*bank.Bands)
	bank.Amplitudes(x, e.Matrix())
	amplify(x.Data, m.Gains)
	return m.Filters.scores(x.Data)
}
