package filter

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"paradigm/analysis/internal/kernel"
)

// Trend is an orthonormal basis of shapes to remove from signals of one length.
type Trend [][]float32

// NewTrend spans a straight line of n samples, and a steady sinusoid of any phase
// at each frequency, in cycles a sample. Hum that is fitted first leaves no
// ringing where a notch filter meets the ends of an epoch.
func NewTrend(n int, frequencies ...float64) Trend {
	shapes := []func(t float64) float64{
		func(float64) float64 { return 1 },
		func(t float64) float64 { return t },
	}
	for _, f := range frequencies {
		shapes = append(shapes,
			func(t float64) float64 { return math.Cos(2 * math.Pi * f * t) },
			func(t float64) float64 { return math.Sin(2 * math.Pi * f * t) })
	}
	var basis [][]float64
	var trend Trend
	for _, shape := range shapes {
		v := make([]float64, n)
		for i := range v {
			v[i] = shape(float64(i))
		}
		for _, b := range basis {
			floats.AddScaled(v, -floats.Dot(v, b), b)
		}
		if norm := floats.Norm(v, 2); norm > 1e-6 {
			floats.Scale(1/norm, v)
			basis, trend = append(basis, v), append(trend, narrow(v))
		}
	}
	return trend
}

// Remove subtracts the least-squares fit from x.
func (t Trend) Remove(x []float32) {
	// The first sample takes most of the offset exactly, which keeps float32's digits.
	offset := x[0]
	for i := range x {
		x[i] -= offset
	}
	for _, b := range t {
		kernel.Axpy(x, -kernel.Dot(x, b), b)
	}
}
