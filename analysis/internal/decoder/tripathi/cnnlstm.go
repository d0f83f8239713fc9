// Package tripathi is the decoder of Tripathi (2022), "Analysis of EEG frequency bands
// for envisioned speech recognition": a convolutional and recurrent network that
// judges windows of a quarter of a second.
package tripathi

import (
	"context"
	"errors"
	"slices"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/network"
)

const (
	rateHz        = 128
	windowSamples = 32
	windowStep    = 8
	// parts is the number of parts of a split, one of which is held out.
	parts = 5
)

// design is the network and how long it trains.
type design struct {
	shape               network.Shape
	headline, published network.Schedule
}

// paper follows the paper. Only the limit on the headline's epochs is ours: it keeps a
// study of the paper's size within ten minutes on two cores.
var paper = design{
	shape:     network.Shape{Samples: windowSamples, Filters: 64, Taps: 10, Units: 256, Hidden: 128},
	headline:  network.Schedule{MaxEpochs: 20, Patience: 10},
	published: network.Schedule{MaxEpochs: 500, Patience: 10},
}

// CNNLSTM is the decoder cnn-lstm.
var CNNLSTM = decoder.Decoder{
	Name:    "cnn-lstm",
	Summary: "A convolutional and recurrent network on short windows (takes minutes)",
	Paper:   "Tripathi",
	Method: "Epochs were resampled to 128 Hz, freed of 4-15 Hz, and cut into windows of 32 samples in steps of 8. " +
		"A network (64 convolution filters of 10 samples, max pooling by 2, an LSTM of 256 units, 128 ReLU units, dropout of 0.5, " +
		"batch normalisation) was trained with Adam for at most 20 epochs, stopping early on a fifth of the training trials. " +
		"A trial's score was the mean log probability of its windows.",
	Needs:    decoder.Needs{RateHz: rateHz, MinRateHz: 80, KeepReference: true},
	Folds:    parts,
	Costly:   true,
	Prepare:  paper.prepare,
	NewModel: func() decoder.Model { return new(model) },
}

// session holds the windows of every trial, in one band and on some channels.
type session struct {
	design
	set     *epoch.Set
	windows [][][]float32 // by trial
}

func (d design) prepare(_ context.Context, in decoder.Input) (decoder.Session, error) {
	if err := in.Lasts(windowSamples / in.RateHz); err != nil {
		return nil, err
	}
	if in.RateHz < rateHz {
		in.Note("At %g Hz the network's windows of %d samples last %.2f s, not the paper's 0.25 s.", in.RateHz, windowSamples, windowSamples/in.RateHz)
	}
	return d.session(in.Set, withoutThetaAlpha, nil), nil
}

// session cuts the given channels, or all if they are nil.
func (d design) session(set *epoch.Set, b band, channels []int) *session {
	s := &session{design: d, set: set}
	for _, e := range set.Epochs {
		if channels != nil {
			e = e.Pick(channels)
		}
		s.shape.Channels, s.windows = e.Channels, append(s.windows, b.windows(e, set.RateHz))
	}
	return s
}

func (s *session) examples(t decoder.Training, trials []int) []network.Example {
	var examples []network.Example
	for _, i := range trials {
		for _, w := range s.windows[i] {
			examples = append(examples, network.Example{Window: w, Class: t.Labels[i]})
		}
	}
	return examples
}

func (s *session) train(ctx context.Context, t decoder.Training, examples, validation []network.Example, schedule network.Schedule) (*network.Network, error) {
	shape := s.shape
	shape.Classes = len(t.Classes)
	return network.Train(ctx, shape, examples, validation, schedule, t.Rand(0xc22))
}

// holdOut picks about a fifth of the trials, in whole groups, and none if the
// rest would then lack a class.
func holdOut(t decoder.Training) []int {
	for _, fold := range t.Folds(parts, 1) {
		if !slices.Contains(t.Without(fold).Counts(), 0) {
			return fold
		}
	}
	return nil
}

// Fit stops early on whole trials of its own, so that no window overlaps one it trains on.
func (s *session) Fit(ctx context.Context, t decoder.Training) (decoder.Fitted, error) {
	validation := holdOut(t)
	n, err := s.train(ctx, t, s.examples(t, t.Without(validation).Trials), s.examples(t, validation), s.headline)
	if err != nil {
		return nil, err
	}
	return fitted{s, n}, nil
}

// AsPublished splits the windows 80:20 at random, and the 80 again for early stopping.
func (s *session) AsPublished(ctx context.Context, t decoder.Training) (decoder.Published, error) {
	all := s.examples(t, t.Trials)
	if len(all) < 2*parts {
		return decoder.Published{}, errors.New("there are too few windows to split 80:20")
	}
	t.Rand(0x8020).Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	test, rest := all[:len(all)/parts], all[len(all)/parts:]
	n, err := s.train(ctx, t, rest[len(rest)/parts:], rest[:len(rest)/parts], s.published)
	if err != nil {
		return decoder.Published{}, err
	}
	accuracy, err := n.Accuracy(ctx, test)
	return decoder.Published{
		Accuracy: accuracy,
		Why:      "Overlapping windows are split at random, so nearly every test window shares three quarters of its samples with a training window." + t.MajorityCaveat(),
	}, err
}

type fitted struct {
	session *session
	network *network.Network
}

func (f fitted) Scores(trial int) []float64 { return f.network.Scores(f.session.windows[trial]) }

func (f fitted) Model() decoder.Model { return &model{f.session.set.RateHz, f.network} }

type model struct {
	RateHz  float64
	Network *network.Network
}

func (m *model) Scores(e, _ epoch.Epoch) []float64 {
	return m.Network.Scores(withoutThetaAlpha.windows(e, m.RateHz))
}
