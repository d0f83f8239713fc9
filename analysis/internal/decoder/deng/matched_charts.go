package deng

import (
	"context"
	"fmt"
	"math"

	"paradigm/analysis/chart"
	"paradigm/analysis/internal/decoder"
)

// mostSpectrograms bounds the figures of a session with many classes.
const mostSpectrograms = 6

func (s *matchedSession) Charts(ctx context.Context, t decoder.Training) ([]chart.Chart, error) {
	scalp, accuracy, err := s.channelChart(ctx, t)
	if err != nil {
		return nil, err
	}
	charts := []chart.Chart{scalp}
	best, means := decoder.Best(accuracy), t.Means(s.features)
	frequencies := chart.Axis{Label: "frequency (Hz)"}
	for _, hz := range gaborHz {
		frequencies.Ticks = append(frequencies.Ticks, fmt.Sprintf("%.3g", math.Round(10*hz)/10))
	}
	for class, name := range t.Classes[:min(len(t.Classes), mostSpectrograms)] {
		values := make([][]float64, s.bank.Bands)
		for i, v := range part(means.Row(class), best, len(s.channels)) {
			values[i%len(values)] = append(values[i%len(values)], 100*(float64(v)-1))
		}
		charts = append(charts, chart.Chart{
			ID: fmt.Sprintf("spectrogram-%d", class+1), Title: fmt.Sprintf("Mean spectrogram of %s at %s", name, s.channels[best]),
			Caption: "The channel that decodes best; amplitude against the session's mean at each frequency.",
			Heatmap: &chart.Heatmap{
				X: chart.Axis{Label: "time (s)", From: s.startAt + s.bank.FrameSeconds/2, To: s.startAt + s.bank.FrameSeconds*(float64(s.bank.Frames)-0.5)},
				Y: frequencies, Unit: "%", Values: values, Signed: true,
			},
		})
	}
	return charts, nil
}
