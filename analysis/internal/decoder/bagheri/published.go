package bagheri

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"paradigm/analysis/chart"
	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/ica"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/parallel"
	"paradigm/analysis/internal/spectrum"
)

// AsPublished cleans each trial by the paper's rules, and reports the best that NSGA-II
// reaches on the five folds that guide it.
func (s *session) AsPublished(ctx context.Context, t decoder.Training) (decoder.Published, error) {
	if s.uncleaned == nil {
		return decoder.Published{}, errors.New("the published cleaning needs the uncleaned trials")
	}
	raw, err := s.uncleaned(ctx)
	if err != nil {
		return decoder.Published{}, err
	}
	cleaned := *raw
	cleaned.Epochs = make([]epoch.Epoch, len(raw.Epochs))
	frontal, _ := nearest(raw.Channels, []string{"Fp1", "Fpz", "Fp2"})
	tallies := make([]tally, len(raw.Epochs))
	err = parallel.For(ctx, len(raw.Epochs), func(i int) error {
		cleaned.Epochs[i], tallies[i] = cleanTrial(ctx, raw.Epochs[i], raw.RateHz, frontal, t.Seed)
		return nil
	})
	if err != nil {
		return decoder.Published{}, err
	}
	published, err := newSession(ctx, &cleaned, s.describer.Central)
	if err != nil {
		return decoder.Published{}, err
	}
	front, err := published.search(ctx, t, folds)
	if err != nil {
		return decoder.Published{}, err
	}

	var all tally
	for _, one := range tallies {
		all = tally{all.sources + one.sources, all.eye + one.eye, all.muscle + one.muscle}
	}
	percent := func(n int) float64 { return 100 * float64(n) / float64(max(all.sources, 1)) }
	return decoder.Published{
		Accuracy: max(1-front[len(front)-1].Error, 0), // rounding can take an error past 1
		Why:      fmt.Sprintf("NSGA-II picks features by the same five folds that score them. The paper's muscle rule dropped %.0f%% of the sources.", percent(all.muscle)),
		Charts: []chart.Chart{{
			ID: "published-cleaning", Title: "Sources dropped by the paper's rules",
			Caption: "ICA on each trial. A source can fall to both rules.",
			Bars: &chart.Bars{
				Labels: []string{"eye rule", "muscle rule"}, YLabel: "share of sources (%)",
				Series: []chart.Series{{Name: "dropped", Values: []float64{percent(all.eye), percent(all.muscle)}}},
			},
		}},
	}, nil
}

// tally counts sources, and those that each rule drops.
type tally struct{ sources, eye, muscle int }

// cleanTrial removes the sources that the paper's rules name, then the common average.
// A trial that ICA cannot split, such as a flat one, only has its reference changed.
func cleanTrial(ctx context.Context, e epoch.Epoch, rateHz float64, frontal []int, seed uint64) (epoch.Epoch, tally) {
	x, out := e.Matrix(), epoch.New(e.Channels, e.Samples)
	var count tally
	copy(out.Data, e.Data)
	if d, err := ica.Fit(ctx, []kernel.Matrix{x}, ica.Options{Seed: seed}); err == nil {
		sources := d.Sources(x)
		count.sources = sources.Rows
		var dropped []int
		for k := range sources.Rows {
			eye, muscle := followsEyes(sources.Row(k), e, frontal), looksLikeMuscle(sources.Row(k), rateHz)
			if eye {
				count.eye++
			}
			if muscle {
				count.muscle++
			}
			if eye || muscle {
				dropped = append(dropped, k)
			}
		}
		kernel.Mul(out.Matrix(), d.Without(dropped), x)
	}
	if e.Channels > 1 {
		mean := make([]float32, e.Samples)
		for c := range e.Channels {
			kernel.Axpy(mean, 1/float32(e.Channels), out.Row(c))
		}
		for c := range e.Channels {
			kernel.Axpy(out.Row(c), -1, mean)
		}
	}
	return out, count
}

// followsEyes reports whether a source's correlations with the frontal channels average
// over a half. The paper gives no threshold.
func followsEyes(source []float32, e epoch.Epoch, frontal []int) bool {
	var sum float64
	for _, c := range frontal {
		sum += math.Abs(stat.Correlation(kernel.Widen(source), kernel.Widen(e.Row(c)), nil))
	}
	return sum > float64(len(frontal))/2
}

// looksLikeMuscle reports whether the power at 25 to 30 Hz is over half that at 20 to 25 Hz.
func looksLikeMuscle(source []float32, rateHz float64) bool {
	n := min(len(source), int(rateHz))
	var lower, upper float64
	for bin, power := range spectrum.NewWelch(n, rateHz).Of(source) {
		switch hz := float64(bin) * rateHz / float64(n); {
		case hz >= 20 && hz < 25:
			lower += power
		case hz >= 25 && hz < 30:
			upper += power
		}
	}
	return upper > lower/2
}
