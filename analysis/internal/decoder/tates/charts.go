package tates

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"paradigm/analysis/chart"
	"paradigm/analysis/internal/decoder"
)

// Charts draws the paper's figures from one round of folds over all trials.
func (s *session) Charts(ctx context.Context, t decoder.Training) ([]chart.Chart, error) {
	merits := make([]merit, len(s.pairs))
	picks := make([][]int, len(s.pairs))
	err := s.eachPair(ctx, t, t.Folds(paperFolds, 0), func(p int, c *contest) {
		c.onFold = func(int, float64) { picks[p] = append(picks[p], c.picked...) }
		merits[p] = c.run(s.pairs[p])
	})
	if err != nil {
		return nil, err
	}
	chance := 1 / float64(len(t.Classes))
	bound := chanceBound(len(t.Trials), chance)
	heat := &chart.Heatmap{X: chart.Axis{Label: "Band (Hz)"}, Y: chart.Axis{Label: "Channel", Ticks: s.channels}, Unit: "picks"}
	for _, b := range s.bands {
		heat.X.Ticks = append(heat.X.Ticks, b.name)
	}
	for range s.channels {
		heat.Values = append(heat.Values, make([]float64, len(s.bands)))
	}
	best, wins, top := make([]float64, len(s.bands)), make([]float64, len(statistics)), bestThree(merits)
	for p, m := range merits {
		b := p / len(statistics)
		best[b] = max(best[b], m.accuracy)
		if m.accuracy > bound {
			wins[p%len(statistics)]++
		}
		if m.accuracy > bound || slices.Contains(top, p) {
			for _, channel := range picks[p] {
				heat.Values[channel][b]++
			}
		}
	}
	return []chart.Chart{{
		ID: "packet-map", Title: "Channels picked, by band", Heatmap: heat,
		Caption: "How often mRMR picked each channel, for the three best pairs of band and feature and for any other above the 99% chance bound.",
	}, {
		ID: "band-accuracy", Title: "Each band's best feature",
		Caption: "The best of 11 features on the folds that score it: noise alone often passes the bound. The headline allows for that choice.",
		Bars: &chart.Bars{
			Labels: heat.X.Ticks, YLabel: "Accuracy", Series: []chart.Series{{Name: "Best feature", Values: best}},
			Levels: []chart.Level{{Name: "Chance", Value: chance}, {Name: "99% bound", Value: bound}},
		},
	}, {
		ID: "feature-wins", Title: "How often each feature beats chance",
		Caption: "The number of bands in which the feature passes the 99% chance bound.",
		Bars:    &chart.Bars{Labels: statistics[:], YLabel: "Bands", Series: []chart.Series{{Name: "Bands", Values: wins}}},
	}}, nil
}

// chanceBound is the accuracy that guessing exceeds at most once in a hundred.
func chanceBound(trials int, chance float64) float64 {
	guess := distuv.Binomial{N: float64(trials), P: chance}
	right := 0.0
	for guess.CDF(right) < 0.99 {
		right++
	}
	return right/guess.N + 1e-9
}
