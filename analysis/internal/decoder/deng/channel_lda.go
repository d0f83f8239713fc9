package deng

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/mat"

	"paradigm/analysis/chart"
	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/lda"
	"paradigm/analysis/internal/parallel"
	"paradigm/analysis/internal/scale"
)

// waveformNeeds gives the paper's 1024 Hz decimated by 16.
var waveformNeeds = decoder.Needs{RateHz: 64, MinRateHz: 16}

const ldaMethod = " LDA with Ledoit-Wolf shrinkage was fitted for each channel, and the channels' scores were summed."

// TemporalLDA classifies each channel's waveform.
var TemporalLDA = decoder.Decoder{
	Name:        "temporal-lda",
	Summary:     "LDA on each channel's waveform",
	Paper:       paper,
	Method:      "Each channel's waveform was detrended and taken at 64 Hz." + ldaMethod,
	Needs:       waveformNeeds,
	PermuteUpTo: 200,
	Prepare: func(ctx context.Context, in decoder.Input) (decoder.Session, error) {
		return prepareLDA(ctx, in, false)
	},
	NewModel: func() decoder.Model { return new(waveformModel) },
}

// SpectralLDA classifies each channel's complex Fourier coefficients.
var SpectralLDA = decoder.Decoder{
	Name:        "spectral-lda",
	Summary:     "LDA on each channel's Fourier coefficients",
	Paper:       paper,
	Method:      "Each channel was detrended, and the real and imaginary parts of its Fourier coefficients up to 32 Hz were standardised." + ldaMethod,
	Needs:       waveformNeeds,
	PermuteUpTo: 200,
	Prepare:     func(ctx context.Context, in decoder.Input) (decoder.Session, error) { return prepareLDA(ctx, in, true) },
	NewModel:    func() decoder.Model { return new(waveformModel) },
}

// ldaSession uses the covariance of all trials in place of that within classes. The two
// give LDA the same directions, and this one needs no labels, so it is inverted once.
type ldaSession struct {
	channelwise
	// solved is the centred features times their channel's inverse covariance.
	solved kernel.Matrix
	// own is the product of a trial's features and solved features: trials × channels.
	own kernel.Matrix
}

func prepareLDA(ctx context.Context, in decoder.Input, spectral bool) (decoder.Session, error) {
	trials, channels, samples := len(in.Epochs), len(in.Channels), in.Samples()
	s := &ldaSession{
		channelwise{channels: in.Channels, features: kernel.NewMatrix(trials, channels*samples)},
		kernel.NewMatrix(trials, channels*samples), kernel.NewMatrix(trials, channels),
	}
	err := parallel.For(ctx, trials, func(i int) error {
		describe(s.features.Row(i), in.Epochs[i], spectral)
		return nil
	})
	if err != nil {
		return nil, err
	}
	scaling := scale.Fit(s.features)
	err = parallel.For(ctx, channels, func(c int) error {
		x, solved := s.features.Slice(0, trials, c*samples, (c+1)*samples), s.solved.Slice(0, trials, c*samples, (c+1)*samples)
		solveCovariance(solved, x)
		for i := range trials {
			s.own.Row(i)[c] = kernel.Dot(x.Row(i), solved.Row(i))
		}
		return nil
	})
	s.train = s.discriminants
	s.detach = func(l linear) decoder.Model { return &waveformModel{spectral, scaling, l} }
	return s, err
}

// describe fills x with an epoch's samples, or with as many Fourier coefficients.
func describe(x []float32, e epoch.Epoch, spectral bool) {
	if !spectral || e.Samples < 2 {
		copy(x, e.Data)
		return
	}
	fft := fourier.NewFFT(e.Samples)
	coefficients := make([]complex128, e.Samples/2+1)
	for c := range e.Channels {
		fft.Coefficients(coefficients, kernel.Widen(e.Row(c)))
		out := part(x, c, e.Channels)
		out[e.Samples-1] = 0 // the place of the mean, which detrending has removed
		for i := range e.Samples - 1 {
			z := coefficients[1+i/2]
			out[i] = float32([2]float64{real(z), imag(z)}[i%2])
		}
	}
}

// solveCovariance sets dst to x times the inverse of its shrunk covariance. It inverts
// xᵀ·x or x·xᵀ, whichever is smaller: the outcome is the same.
func solveCovariance(dst, x kernel.Matrix) {
	n := min(x.Rows, x.Cols)
	gram := kernel.NewMatrix(n, n)
	if n == x.Cols {
		kernel.TMul(gram, x, x)
	} else {
		kernel.MulT(gram, x, x)
	}
	rows := float64(x.Rows)
	var trace, squares, fourth float64
	for i := range x.Rows {
		length := float64(kernel.Dot(x.Row(i), x.Row(i)))
		trace, fourth = trace+length/rows, fourth+length*length/rows
	}
	squares = float64(kernel.Dot(gram.Data, gram.Data)) / rows / rows
	shrinkage := math.Max(lda.Shrinkage(trace, squares, fourth, x.Cols, x.Rows), 1e-3)

	covariance := mat.NewSymDense(n, kernel.Widen(gram.Data))
	covariance.ScaleSym((1-shrinkage)/rows, covariance)
	for i := range n {
		covariance.SetSym(i, i, covariance.At(i, i)+shrinkage*trace/float64(x.Cols))
	}
	var root mat.Cholesky
	if !root.Factorize(covariance) || root.InverseTo(covariance) != nil {
		return // a flat channel has no say
	}
	if inverse := kernel.Narrow(covariance); n == x.Cols {
		kernel.Mul(dst, x, inverse)
	} else {
		kernel.Mul(dst, inverse, x)
	}
}

func (s *ldaSession) discriminants(t decoder.Training) linear {
	channels, counts := len(s.channels), t.Counts()
	means, weights, own := t.Means(s.features), t.Means(s.solved), t.Means(s.own)
	l := newLinear(len(t.Classes), channels, 0)
	for class, count := range counts {
		l.Weights[class] = weights.Row(class)
		if count < 2 {
			continue
		}
		// The squared length of a class's mean is estimated from pairs of different trials.
		// Each trial's product with itself is noise, and would count against small classes.
		n := float64(count)
		for c := range channels {
			length := float64(kernel.Dot(part(means.Row(class), c, channels), part(weights.Row(class), c, channels)))
			l.Bias[class][c] = -(n*length - float64(own.Row(class)[c])) / (n - 1) / 2
		}
	}
	return l
}

func (s *ldaSession) Charts(ctx context.Context, t decoder.Training) ([]chart.Chart, error) {
	scalp, _, err := s.channelChart(ctx, t)
	return []chart.Chart{scalp}, err
}

func (s *ldaSession) AsPublished(ctx context.Context, t decoder.Training) (decoder.Published, error) {
	accuracy, err := s.channelAccuracy(ctx, t, [][]int{publishedTest(t)})
	if err != nil {
		return decoder.Published{}, err
	}
	return decoder.Published{
		Accuracy: slices.Max(accuracy),
		Why:      "One random split, and the best single channel, picked by the same test trials that score it." + t.GroupCaveat(),
	}, nil
}

type waveformModel struct {
	Spectral      bool
	Scaling       scale.Standard
	Discriminants linear
}

func (m *waveformModel) Scores(e, _ epoch.Epoch) []float64 {
	x := make([]float32, len(e.Data))
	describe(x, e, m.Spectral)
	m.Scaling.Apply(x)
	return m.Discriminants.scores(x)
}
