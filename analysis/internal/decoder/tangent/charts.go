package tangent

import (
	"context"
	"fmt"
	"math"

	"paradigm/analysis/chart"
	"paradigm/analysis/internal/decoder"
)

// Charts maps, for each band, how far the classes' mean vectors lie apart at each channel.
func (s *session) Charts(_ context.Context, t decoder.Training) ([]chart.Chart, error) {
	means := t.Means(s.vectors)
	scalps := &chart.Scalps{Channels: s.channels}
	for b, band := range s.model.Bands {
		values := make([]float64, len(s.channels))
		for class := range means.Rows {
			v := means.Row(class)[b*triangle(len(values)):]
			for i := range values {
				for j, x := range v[triangle(i):triangle(i+1)] {
					values[i] += float64(x*x) / 2
					values[j] += float64(x*x) / 2
				}
			}
		}
		for i, v := range values {
			values[i] = math.Sqrt(v / float64(means.Rows))
		}
		scalps.Maps = append(scalps.Maps, chart.Series{Name: fmt.Sprintf("%g-%g Hz", band.LowHz, band.HighHz), Values: values})
	}
	return []chart.Chart{{
		ID: "band-maps", Title: "Where the classes differ, by band", Scalps: scalps,
		Caption: "The spread of the classes' mean covariances at each channel, over all trials. Noise alone gives a patchy, even map.",
	}}, nil
}
