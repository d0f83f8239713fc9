package tripathi

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"paradigm/analysis/chart"
	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/parallel"
)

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
