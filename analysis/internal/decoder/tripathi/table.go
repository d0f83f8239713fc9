package tripathi

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"paradigm/analysis/chart"
	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/filter"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/parallel"
	"paradigm/assets"
)

// band keeps lowHz to highHz, or if stop is set everything else. An edge of 0 is open.
type band struct {
	name          string
	lowHz, highHz float64
	stop          bool
}

// withoutThetaAlpha is the paper's best band, and the headline's.
var withoutThetaAlpha = band{"delta+beta+gamma", 4, 15, true}

var bands = []band{
	{"delta", 0, 4, false}, {"theta", 4, 7, false}, {"alpha", 7, 15, false}, {"beta", 15, 31, false},
	{"gamma", 31, 0, false}, withoutThetaAlpha, {"all", 0, 0, false},
}

// windows filters an epoch, and cuts it into the network's windows, which share their memory.
func (b band) windows(e epoch.Epoch, rateHz float64) [][]float32 {
	pass, filtered := filter.BandPass(b.lowHz, b.highHz, rateHz), kernel.NewMatrix(e.Channels, e.Samples)
	for c := range e.Channels {
		row := filtered.Row(c)
		pass.Apply(row, e.Row(c))
		for i := 0; b.stop && i < len(row); i++ {
			row[i] = e.Row(c)[i] - row[i]
		}
	}
	bySample := kernel.NewMatrix(e.Samples, e.Channels)
	kernel.Transpose(bySample, filtered)
	var windows [][]float32
	for from := 0; from+windowSamples <= e.Samples; from += windowStep {
		windows = append(windows, bySample.Data[from*e.Channels:(from+windowSamples)*e.Channels])
	}
	return windows
}

// lobe is a set of channels; nil is all of them.
type lobe struct {
	name     string
	channels []int
}

// lobes sorts channels by position, so that any cap gives the paper's rows and the
// Emotiv gives exactly its sets. A lobe with no channel is left out.
func lobes(channels []string) []lobe {
	all := []lobe{{name: "frontal"}, {name: "temporal"}, {name: "parietal"}, {name: "occipital"}}
	positions := assets.Locate(channels)
	for c, name := range channels {
		var l *lobe
		switch p, known := positions[name]; {
		case !known:
			continue
		case p.Y > 0.32:
			l = &all[0]
		case p.Y < -0.85:
			l = &all[3]
		case p.Y < -0.32:
			l = &all[2]
		case math.Abs(p.X) > 0.9:
			l = &all[1]
		default:
			continue
		}
		l.channels = append(l.channels, c)
	}
	return append(slices.DeleteFunc(all, func(l lobe) bool { return l.channels == nil }), lobe{name: "all"})
}

// LongCharts gives the paper's table of bands by lobes. It trains a network for each
// of up to 35 cells, and as many again for the table as published.
func (s *session) LongCharts(ctx context.Context, t decoder.Training, asPublished bool) ([]chart.Chart, error) {
	test := tableTest(t)
	if test == nil {
		return nil, errors.New("the table of bands by lobes needs more trials of each class")
	}
	held, err := s.table(ctx, func(cell *session) (float64, error) {
		f, err := cell.Fit(ctx, t.Without(test))
		if err != nil {
			return 0, err
		}
		return balancedAccuracy(f, t, test), nil
	})
	charts := []chart.Chart{{
		ID: "bands-by-lobes", Title: "Accuracy by band and lobe", Heatmap: held,
		Caption: "Each cell is a network of its own, scored by balanced accuracy on the same held-out trials. The best cell is picked after the fact, and so overstates.",
	}}
	if err != nil || !asPublished {
		return charts, err
	}
	published, err := s.table(ctx, func(cell *session) (float64, error) {
		p, err := cell.AsPublished(ctx, t)
		return p.Accuracy, err
	})
	return append(charts, chart.Chart{
		ID: "bands-by-lobes-published", Title: "Accuracy by band and lobe, as published", Heatmap: published,
		Caption: "Overlapping windows are split 80:20 at random. This is no estimate of accuracy on new trials.",
	}), err
}

// tableTest picks a fifth of the trials in whole groups, or more where it takes more to
// hold every class. It picks none if the rest would then lack a class.
func tableTest(t decoder.Training) []int {
	for k := parts; k >= 2; k-- {
		for _, fold := range t.Folds(k, 1) {
			rest := t.Without(fold)
			if !slices.Contains(rest.Counts(), 0) && !slices.Contains(t.Without(rest.Trials).Counts(), 0) {
				return fold
			}
		}
	}
	return nil
}

// balancedAccuracy is the mean over classes of the share of their test trials that f gets right.
func balancedAccuracy(f decoder.Fitted, t decoder.Training, test []int) (accuracy float64) {
	right, tested := make([]float64, len(t.Classes)), make([]float64, len(t.Classes))
	for _, i := range test {
		class := t.Labels[i]
		tested[class]++
		if decoder.Best(f.Scores(i)) == class {
			right[class]++
		}
	}
	floats.Div(right, tested)
	return stat.Mean(right, nil)
}

func (s *session) table(ctx context.Context, accuracy func(cell *session) (float64, error)) (*chart.Heatmap, error) {
	rows := lobes(s.set.Channels)
	h := &chart.Heatmap{X: chart.Axis{Label: "Band"}, Y: chart.Axis{Label: "Lobe"}, Unit: "% right"}
	for _, b := range bands {
		h.X.Ticks = append(h.X.Ticks, b.name)
	}
	for _, l := range rows {
		h.Y.Ticks, h.Values = append(h.Y.Ticks, l.name), append(h.Values, make([]float64, len(bands)))
	}
	return h, parallel.For(ctx, len(rows)*len(bands), func(i int) error {
		y, x := i/len(bands), i%len(bands)
		share, err := accuracy(s.session(s.set, bands[x], rows[y].channels))
		h.Values[y][x] = 100 * share
		return err
	})
}
