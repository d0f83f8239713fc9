// Package robust has estimators that a minority of wild values does not move.
package robust

import (
	"math"
	"slices"
)

// Quantile returns the value below which a share q of x lies, or 0 if x is empty.
func Quantile(x []float64, q float64) float64 {
	if len(x) == 0 {
		return 0
	}
	sorted := slices.Clone(x)
	slices.Sort(sorted)
	at := q * float64(len(x)-1)
	low, high := sorted[int(at)], sorted[int(math.Ceil(at))]
	return low + (high-low)*(at-math.Floor(at))
}

// Median is the middle of x, or 0 if x is empty.
func Median(x []float64) float64 { return Quantile(x, 0.5) }

// Spread estimates the standard deviation of x from its median absolute deviation.
func Spread(x []float64) float64 {
	middle := Median(x)
	deviations := make([]float64, len(x))
	for i, v := range x {
		deviations[i] = math.Abs(v - middle)
	}
	return 1.4826 * Median(deviations)
}

// Line is y = Y + Slope·(x - X).
type Line struct{ X, Y, Slope float64 }

// At returns the line's value at x.
func (l Line) At(x float64) float64 { return l.Y + l.Slope*(x-l.X) }

// FitLine fits points in order of x: first by the median slope between points
// half the data apart, then by least squares over those that lie near that line.
func FitLine(x, y []float64) Line {
	if len(x) == 0 {
		return Line{}
	}
	var slopes []float64
	for i, j := 0, (len(x)+1)/2; j < len(x); i, j = i+1, j+1 {
		if x[j] != x[i] {
			slopes = append(slopes, (y[j]-y[i])/(x[j]-x[i]))
		}
	}
	l := Line{X: x[len(x)/2], Y: y[len(x)/2], Slope: Median(slopes)}
	residuals := make([]float64, len(x))
	for i := range x {
		residuals[i] = y[i] - l.At(x[i])
	}
	middle, near := Median(residuals), 4*Spread(residuals)
	var n, sx, sr, sxx, sxr float64
	for i, r := range residuals {
		if dx := x[i] - l.X; math.Abs(r-middle) <= near {
			n, sx, sr, sxx, sxr = n+1, sx+dx, sr+r, sxx+dx*dx, sxr+dx*r
		}
	}
	if spread := n*sxx - sx*sx; spread > 1e-9*n*sxx {
		slope := (n*sxr - sx*sr) / spread
		l.Slope, middle = l.Slope+slope, (sr-slope*sx)/n
	}
	l.Y += middle
	return l
}
