package deng

import (
	"context"

	"paradigm/analysis/chart"
	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/parallel"
)

// linear has a linear classifier for each channel, and sums their responses. The
// paper's three comparisons all have this form.
type linear struct {
	// Weights is indexed [class][channel·features + feature], and Bias [class][channel].
	Weights [][]float32
	Bias    [][]float64
}

func newLinear(classes, channels, features int) linear {
	l := linear{make([][]float32, classes), make([][]float64, classes)}
	for class := range classes {
		l.Weights[class], l.Bias[class] = make([]float32, channels*features), make([]float64, channels)
	}
	return l
}

// scores sums the responses of all channels to a trial's features.
func (l linear) scores(x []float32) []float64 {
	scores := make([]float64, len(l.Weights))
	for class, weights := range l.Weights {
		scores[class] = float64(kernel.Dot(weights, x))
		for _, bias := range l.Bias[class] {
			scores[class] += bias
		}
	}
	return scores
}

// channelChoice is the class that one channel would choose by itself.
func (l linear) channelChoice(x []float32, channel int) int {
	channels := len(l.Bias[0])
	scores := make([]float64, len(l.Weights))
	for class, weights := range l.Weights {
		scores[class] = float64(kernel.Dot(part(weights, channel, channels), part(x, channel, channels))) + l.Bias[class][channel]
	}
	return decoder.Best(scores)
}

// part is one channel's share of a vector that holds every channel's features in turn.
func part(x []float32, channel, channels int) []float32 {
	n := len(x) / channels
	return x[channel*n:][:n]
}

// channelwise is what the sessions of linear classifiers share.
type channelwise struct {
	channels []string
	// features has a row a trial.
	features kernel.Matrix
	train    func(decoder.Training) linear
	detach   func(linear) decoder.Model
}

func (s *channelwise) Fit(ctx context.Context, t decoder.Training) (decoder.Fitted, error) {
	return fittedLinear{s, s.train(t)}, ctx.Err()
}

type fittedLinear struct {
	session *channelwise
	linear
}

func (f fittedLinear) Scores(trial int) []float64 { return f.scores(f.session.features.Row(trial)) }
func (f fittedLinear) Model() decoder.Model       { return f.session.detach(f.linear) }

// channelAccuracy is the balanced accuracy of each channel by itself on the test sets.
func (s *channelwise) channelAccuracy(ctx context.Context, t decoder.Training, tests [][]int) ([]float64, error) {
	tested := make([]int, len(t.Classes))
	for _, test := range tests {
		for _, i := range test {
			tested[t.Labels[i]]++
		}
	}
	accuracy := make([]float64, len(s.channels))
	for _, test := range tests {
		l := s.train(t.Without(test))
		err := parallel.For(ctx, len(accuracy), func(channel int) error {
			for _, i := range test {
				if l.channelChoice(s.features.Row(i), channel) == t.Labels[i] {
					accuracy[channel] += 1 / float64(tested[t.Labels[i]]*len(tested))
				}
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return accuracy, nil
}

// channelChart maps each channel's cross-validated accuracy, which it also returns.
func (s *channelwise) channelChart(ctx context.Context, t decoder.Training) (chart.Chart, []float64, error) {
	accuracy, err := s.channelAccuracy(ctx, t, t.Folds(5, 0))
	return chart.Chart{
		ID: "channel-accuracy", Title: "Accuracy of each channel alone",
		Caption: "Balanced accuracy on held-out trials. The best of many channels is flattered by luck.",
		Scalps:  &chart.Scalps{Channels: s.channels, Maps: []chart.Series{{Name: "accuracy", Values: accuracy}}},
	}, accuracy, err
}
