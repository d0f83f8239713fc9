// Package scale finds the centre and spread of values, and standardises features by them.
package scale

import (
	"math"

	"paradigm/analysis/internal/kernel"
)

// Standard brings each feature to a mean of 0 and a variance of 1. A constant feature becomes 0.
type Standard struct {
	Mean, Gain []float32
}

// Fit learns from the rows of x, and standardises them in place.
func Fit(x kernel.Matrix) Standard {
	mean, squares := make([]float64, x.Cols), make([]float64, x.Cols)
	for i := range x.Rows {
		share := 1 / float64(i+1)
		for j, v := range x.Row(i) {
			d := float64(v) - mean[j]
			mean[j] += d * share
			squares[j] += d * (float64(v) - mean[j])
		}
	}
	s := Standard{make([]float32, x.Cols), make([]float32, x.Cols)}
	for j, m := range mean {
		s.Mean[j] = float32(m)
		if sd := math.Sqrt(squares[j] / float64(x.Rows)); sd > max(1e-6*math.Abs(m), 1e-12) {
			s.Gain[j] = float32(1 / sd)
		}
	}
	for i := range x.Rows {
		s.Apply(x.Row(i))
	}
	return s
}

// Apply standardises one vector in place.
func (s Standard) Apply(x []float32) {
	for j, gain := range s.Gain {
		x[j] = (x[j] - s.Mean[j]) * gain
	}
}
