package nicolaou

import (
	"math"

	"paradigm/analysis/internal/ar"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/filter"
	"paradigm/analysis/internal/kernel"
)

const (
	order       = 6
	frequencies = 50
)

var grid = ar.NewGrid(frequencies)

// describer turns segments into features.
type describer struct {
	Spectral bool
	// Samples is the length of a segment.
	Samples int
}

func (d describer) perChannel() int {
	if d.Spectral {
		return frequencies
	}
	return order
}

// describe fills each row of dst with the features of the next segment of e. Each is
// detrended by itself, so that a segment cut live is like one from within a trial.
func (d describer) describe(dst kernel.Matrix, e epoch.Epoch) {
	trend, segment := filter.NewTrend(d.Samples), make([]float32, d.Samples)
	coefficients, power := make([]float64, order), make([]float64, frequencies)
	for row := range dst.Rows {
		for c := range e.Channels {
			copy(segment, e.Row(c)[row*d.Samples:])
			trend.Remove(segment)
			variance := ar.Fit(coefficients, segment)
			values := coefficients
			if d.Spectral {
				grid.Spectrum(power, coefficients, variance)
				for f, p := range power {
					power[f] = math.Log(max(p, 1e-20))
				}
				values = power
			}
			for j, v := range values {
				dst.Row(row)[c*len(values)+j] = float32(v)
			}
		}
	}
}
