package deng

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"paradigm/analysis/chart"
	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/spots"
)

func (s *hhtSession) Charts(ctx context.Context, t decoder.Training) ([]chart.Chart, error) {
	maps := &chart.Scalps{Channels: s.channels, Signed: true}
	bars := &chart.Bars{Labels: spots.FeatureNames[:], YLabel: "share of weight (%)"}
	shares := s.weightShares(t)
	totals := make([]float64, len(s.components))
	for c, component := range s.components {
		name, weights := fmt.Sprintf("component %d", c+1), kernel.Widen(component.Map)
		floats.Scale(1/floats.Norm(weights, math.Inf(1)), weights)
		own := shares[c*len(bars.Labels):][:len(bars.Labels)]
		maps.Maps = append(maps.Maps, chart.Series{Name: name, Values: weights})
		bars.Series = append(bars.Series, chart.Series{Name: name, Values: own})
		totals[c] = floats.Sum(own)
	}
	return []chart.Chart{
		{ID: "sobi-maps", Title: "SOBI components", Caption: "What each adds to the channels, scaled to ±1. The sign of a map is arbitrary.", Scalps: maps},
		s.spectrumChart(decoder.Best(totals), t),
		{ID: "lda-weights", Title: "LDA weights by feature and component", Caption: "How far each standardised feature moves the classes' scores apart.", Bars: bars},
	}, ctx.Err()
}

// weightShares gives each feature's percentage of the discriminants' weight.
func (s *hhtSession) weightShares(t decoder.Training) []float64 {
	column := func(rows [][]float64, j int) []float64 {
		values := make([]float64, len(rows))
		for i, row := range rows {
			values[i] = row[j]
		}
		return values
	}
	weights := s.discriminants(t).Weights
	shares := make([]float64, len(s.x[0]))
	for j := range shares {
		shares[j] = stat.PopStdDev(column(weights, j), nil) * stat.PopStdDev(column(s.x, j), nil)
	}
	if sum := floats.Sum(shares); sum > 0 {
		floats.Scale(100/sum, shares)
		return shares
	}
	return make([]float64, len(shares))
}

func (s *hhtSession) spectrumChart(component int, t decoder.Training) chart.Chart {
	spectrum := s.example[component]
	heatmap := &chart.Heatmap{
		X:    chart.Axis{Label: "time (s)", From: s.startAt + spectrum.StepSeconds/2, To: s.startAt + spectrum.StepSeconds*(float64(spectrum.Points)-0.5)},
		Y:    chart.Axis{Label: "frequency (Hz)", From: spots.LowHz, To: spots.HighHz},
		Unit: "normalised amplitude",
	}
	for range spots.Bins {
		heatmap.Values = append(heatmap.Values, make([]float64, spectrum.Points))
	}
	for _, cell := range spectrum.Cells {
		heatmap.Values[cell.Bin][cell.Time] = math.Round(100*float64(cell.Amplitude)) / 100
	}
	for _, spot := range spectrum.Find(s.Thresholds[component]) {
		heatmap.Boxes = append(heatmap.Boxes, chart.Box{
			X0: s.startAt + spot.From, X1: s.startAt + spot.To, Y0: spot.LowHz - spots.StepHz/2, Y1: spot.HighHz + spots.StepHz/2,
		})
	}
	return chart.Chart{
		ID: "hilbert-spectrum", Title: "A Hilbert spectrum with its spots",
		Caption: fmt.Sprintf("The first trial (%s), in component %d, which has the most weight.", t.Classes[t.Labels[0]], component+1),
		Heatmap: heatmap,
	}
}
