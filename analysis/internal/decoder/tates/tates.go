// Package tates has the wavelet decoders of Tates, Matran-Fernandez, Halder and
// Daly, "Wavelet packet decomposition to extract frequency features from speech
// imagery".
//
// A pair is one statistic of one band, and has one value a channel. mRMR keeps
// ten channels of a pair, and LDA classifies them.
package tates

import (
	"context"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/lda"
	"paradigm/analysis/internal/mrmr"
	"paradigm/analysis/internal/parallel"
)

// WPD and DWT differ only in their bands.
var (
	WPD = describeDecoder("wpd", "Statistics of 2 Hz wavelet packets, picked by mRMR, with LDA",
		"level-6 wavelet packets of 2 Hz, at 4-30 and 70-128 Hz", true, 120)
	DWT = describeDecoder("dwt", "Statistics of octave wavelet bands, picked by mRMR, with LDA",
		"six levels of the discrete wavelet transform", false, 720)
)

func describeDecoder(name, summary, bands string, packets bool, permuteUpTo int) decoder.Decoder {
	return decoder.Decoder{
		Name: name, Summary: summary, Paper: "Tates and colleagues",
		Method: "At 256 Hz, each channel was split with the db4 wavelet into " + bands + ", and 11 statistics were taken of each band. " +
			"For each band and statistic, mRMR kept 10 channels for an LDA with Ledoit-Wolf shrinkage. " +
			"Five inner folds chose the best such pair, or the best three together.",
		Needs:       decoder.Needs{RateHz: rateHz, MinRateHz: 32},
		Folds:       paperFolds,
		PermuteUpTo: permuteUpTo,
		Prepare: func(ctx context.Context, in decoder.Input) (decoder.Session, error) {
			return prepare(ctx, in, transform{packets, in.RateHz})
		},
		NewModel: func() decoder.Model { return new(model) },
	}
}

const (
	kept       = 10
	innerFolds = 5
	paperFolds = 6
)

// feature is one statistic of one band of one channel.
type feature struct {
	Channel, Band, Statistic int
}

// candidate is a set of features for mRMR to pick from: a pair, or several together.
type candidate struct {
	// pairs are indices into session.pairs; values has a block of columns for each.
	pairs  []int
	values kernel.Matrix
	pool   *mrmr.Pool
}

type session struct {
	transform transform
	bands     []band
	channels  []string
	quantiles []float32
	// pairs are in order of band, then of statistic.
	pairs []*candidate
}

func prepare(ctx context.Context, in decoder.Input, t transform) (*session, error) {
	s := &session{transform: t, bands: t.bands(), channels: in.Channels, quantiles: mrmr.Quantiles(len(in.Epochs))}
	if all := (transform{t.Packets, rateHz}).bands(); len(s.bands) < len(all) {
		in.Note("At %g Hz, %d of the %d bands lie below the Nyquist frequency; only those were used.", in.RateHz, len(s.bands), len(all))
	}
	for p := range len(s.bands) * len(statistics) {
		s.pairs = append(s.pairs, &candidate{pairs: []int{p}, values: kernel.NewMatrix(len(in.Epochs), len(in.Channels))})
	}
	err := parallel.For(ctx, len(in.Epochs), func(trial int) error {
		splitter := t.splitter(in.Samples())
		for c := range in.Channels {
			coefficients := splitter.split(in.Epochs[trial].Row(c))
			for b, band := range s.bands {
				for k, v := range describe(coefficients[band.index]) {
					s.pairs[b*len(statistics)+k].values.Row(trial)[c] = v
				}
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return s, parallel.For(ctx, len(s.pairs), func(p int) error {
		s.pairs[p].pool = mrmr.NewPool(s.pairs[p].values, s.quantiles)
		return nil
	})
}

// together joins pairs into one candidate.
func (s *session) together(pairs []int) *candidate {
	channels := len(s.channels)
	values := kernel.NewMatrix(s.pairs[0].values.Rows, len(pairs)*channels)
	for trial := range values.Rows {
		for i, p := range pairs {
			copy(values.Row(trial)[i*channels:], s.pairs[p].values.Row(trial))
		}
	}
	return &candidate{pairs, values, mrmr.NewPool(values, s.quantiles)}
}

func (s *session) Fit(ctx context.Context, t decoder.Training) (decoder.Fitted, error) {
	folds := t.Folds(innerFolds, 0)
	merits := make([]merit, len(s.pairs))
	err := s.eachPair(ctx, t, folds, func(p int, c *contest) { merits[p] = c.run(s.pairs[p]) })
	if err != nil {
		return nil, err
	}
	top := bestThree(merits)
	chosen := s.together(top)
	if merits[top[0]].beats(newContest(t, folds).run(chosen)) {
		chosen = s.pairs[top[0]]
	}
	final := newContest(t, [][]int{nil})
	final.selector.Use(chosen.pool)
	classifier := final.fit(chosen, 0)
	return &fitted{s, chosen, final.picked, classifier}, nil
}

type fitted struct {
	session    *session
	candidate  *candidate
	columns    []int
	classifier *lda.Model
}

func (f *fitted) Scores(trial int) []float64 {
	return f.classifier.Scores(gather(make([]float64, len(f.columns)), f.candidate.values.Row(trial), f.columns))
}

func (f *fitted) Model() decoder.Model {
	m := &model{Transform: f.session.transform, Classifier: f.classifier}
	channels := len(f.session.channels)
	for _, column := range f.columns {
		p := f.candidate.pairs[column/channels]
		m.Features = append(m.Features, feature{column % channels, f.session.bands[p/len(statistics)].index, p % len(statistics)})
	}
	return m
}

type model struct {
	Transform  transform
	Features   []feature
	Classifier *lda.Model
}

func (m *model) Scores(e, _ epoch.Epoch) []float64 {
	splitter := m.Transform.splitter(e.Samples)
	x := make([]float64, len(m.Features))
	for i, f := range m.Features {
		x[i] = float64(describe(splitter.split(e.Row(f.Channel))[f.Band])[f.Statistic])
	}
	return m.Classifier.Scores(x)
}
