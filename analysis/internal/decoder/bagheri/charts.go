package bagheri

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"paradigm/analysis/chart"
	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/kernel"
)

const mostMaps = 4

func (s *session) Charts(ctx context.Context, t decoder.Training) ([]chart.Chart, error) {
	f, err := s.fit(ctx, t)
	if err != nil {
		return nil, err
	}
	front := &chart.Bars{YLabel: "error (%)", Series: []chart.Series{{Name: "best subset"}}}
	front.Levels = []chart.Level{{Name: "chance", Value: 100 - 100/float64(len(t.Classes))}}
	for _, subset := range f.front {
		front.Labels = append(front.Labels, fmt.Sprint(len(subset.Features)))
		front.Series[0].Values = append(front.Series[0].Values, 100*subset.Error)
	}

	table, maps := &chart.Table{Header: []string{"feature", "where"}}, &chart.Scalps{Channels: s.channels, Signed: true}
	perBand := f.model.Classifier.Filters[0].Rows
	for _, feature := range f.model.Selected {
		if other := feature - bands*perBand; other >= 0 {
			channel := s.describer.Central[other/len(channelFeatures)]
			table.Rows = append(table.Rows, []string{channelFeatures[other%len(channelFeatures)], s.channels[channel]})
			continue
		}
		band, filter := feature/perBand, feature%perBand
		name := [2]string{"more in ", "less in "}[filter%2] + t.Classes[filter/2]
		where := fmt.Sprintf("%d-%d Hz", lowHz+band*bandHz, lowHz+(band+1)*bandHz)
		table.Rows = append(table.Rows, []string{"CSP, " + name, where})
		if len(maps.Maps) < mostMaps {
			maps.Maps = append(maps.Maps, chart.Series{Name: where + ", " + name, Values: s.pattern(band, f.model.Classifier.Filters[band].Row(filter))})
		}
	}

	charts := []chart.Chart{
		{
			ID: "nsga-front", Title: "Error against the number of features",
			Caption: "The best subsets that NSGA-II found. These errors guided the search, so they are lower than on new trials.", Bars: front,
		},
		{ID: "selected-features", Title: "Selected features", Caption: "The most accurate subset, chosen on all trials.", Table: table},
	}
	if len(maps.Maps) > 0 {
		charts = append(charts, chart.Chart{
			ID: "csp-patterns", Title: "Selected spatial patterns", Caption: "Scaled to ±1. The sign of a map is arbitrary.", Scalps: maps,
		})
	}
	return charts, nil
}

// pattern is the scalp map of the source that a filter extracts.
func (s *session) pattern(band int, filter []float32) []float64 {
	values := make([]float64, len(s.channels))
	for c := range values {
		values[c] = float64(kernel.Dot(s.back[band].Row(c), filter))
	}
	if peak := floats.Norm(values, math.Inf(1)); peak > 0 {
		floats.Scale(1/peak, values)
	}
	return values
}
