// Package nicolaou holds the decoders of Nicolaou, Georgiou and Polycarpou,
// "Autoregressive features for a thought-to-speech converter".
//
// Both tell one pair of classes apart, in segments of half a second. The pair and the
// kernel are chosen from the training trials. A model's scores for an epoch of one
// segment are calibrated: their difference is the log-likelihood ratio of the two
// classes. A longer epoch scores the sum over its segments.
package nicolaou

import (
	"context"
	"fmt"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/gram"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/parallel"
	"paradigm/analysis/internal/scale"
	"paradigm/analysis/internal/svm"
)

// ARSVM classifies the coefficients of each channel's autoregressive model.
var ARSVM = newDecoder("ar-svm", "Autoregressive coefficients and an SVM, on the best pair of classes",
	"the 6 coefficients of a least-squares autoregressive model", false)

// PSDSVM classifies the spectrum of that model.
var PSDSVM = newDecoder("psd-svm", "Autoregressive spectra and an SVM, on the best pair of classes",
	"the log of its autoregressive spectrum (order 6) at 50 frequencies", true)

func newDecoder(name, summary, features string, spectral bool) decoder.Decoder {
	return decoder.Decoder{
		Name:    name,
		Summary: summary,
		Paper:   "Nicolaou, Georgiou and Polycarpou",
		Method: "Trials were cut into segments of 0.5 s, and each channel was described by " + features + ". " +
			"The pair of classes and the kernel of the SVM (linear, polynomial or RBF) were chosen by cross-validation within the training trials; " +
			"a test trial was judged by the summed evidence of its segments.",
		Needs:       decoder.Needs{RateHz: paperRateHz, MinRateHz: 50, KeepReference: true},
		Folds:       5,
		PermuteUpTo: 30,
		Prepare: func(ctx context.Context, in decoder.Input) (decoder.Session, error) {
			return prepare(ctx, in, spectral)
		},
		NewModel: func() decoder.Model { return new(model) },
	}
}

const (
	paperRateHz    = 250
	paperChannels  = 6
	segmentSeconds = 0.5
	// mostSegments bounds the kernel matrices, which grow with its square, at 200 MB.
	// Past it segments are made longer, down to one a trial; mostTrials then take 770 MB.
	mostSegments = 4000
	mostTrials   = 8000
)

// session numbers segments trial after trial.
type session struct {
	describer describer
	scaling   scale.Standard
	perTrial  int
	// x has the standardised features of each segment, and grams an entry for each of svm.Kernels.
	x     kernel.Matrix
	grams []svm.Gram
}

func prepare(ctx context.Context, in decoder.Input, spectral bool) (decoder.Session, error) {
	length, err := segmentLength(in)
	if err != nil {
		return nil, err
	}
	if len(in.Channels) > paperChannels {
		in.Note("All %d channels are used; the paper had %d.", len(in.Channels), paperChannels)
	}
	s := &session{describer: describer{spectral, length}, perTrial: in.Samples() / length}
	n, d := len(in.Epochs)*s.perTrial, len(in.Channels)*s.describer.perChannel()
	s.x = kernel.NewMatrix(n, d)
	err = parallel.For(ctx, len(in.Epochs), func(i int) error {
		s.describer.describe(s.x.Slice(i*s.perTrial, (i+1)*s.perTrial, 0, d), in.Epochs[i])
		return nil
	})
	if err != nil {
		return nil, err
	}
	s.scaling = scale.Fit(s.x)

	products, err := gram.Of(ctx, s.x)
	if err != nil {
		return nil, err
	}
	for i := range products.Data {
		products.Data[i] /= float32(d)
	}
	for _, k := range svm.Kernels {
		s.grams = append(s.grams, k.Gram(products.Data, n))
	}
	return s, nil
}

// segmentLength is the paper's half second, in samples, unless the session needs another.
func segmentLength(in decoder.Input) (int, error) {
	length, trials, samples := int(segmentSeconds*in.RateHz), len(in.Epochs), in.Samples()
	switch {
	case trials > mostTrials:
		return 0, fmt.Errorf("it takes at most %d trials, and there are %d; analyse fewer recordings together", mostTrials, trials)
	case samples < 3*order:
		return 0, fmt.Errorf("an autoregressive model of order %d needs %d samples, and the window has %d; give a longer one", order, 3*order, samples)
	case samples < length:
		length = samples
		in.Note("The window is shorter than the paper's segment of %g s, so it is taken as one segment.", segmentSeconds)
	case trials*(samples/length) > mostSegments:
		length = samples / max(1, mostSegments/trials)
		in.Note("Segments last %.2g s in place of %g s, since %d trials would give too many.", float64(length)/in.RateHz, segmentSeconds, trials)
	}
	return length, nil
}

// segments lists the segments of those of the trials that belong to the class.
func (s *session) segments(trials, labels []int, class int) []int {
	var segments []int
	for _, i := range trials {
		if labels[i] == class {
			for k := range s.perTrial {
				segments = append(segments, i*s.perTrial+k)
			}
		}
	}
	return segments
}
