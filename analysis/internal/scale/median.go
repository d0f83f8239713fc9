package scale

import "slices"

// Median is the middle value of x, or 0 if x is empty. Gonum's quantiles take
// the lower of the two middle values; this is their mean, as in NumPy.
func Median(x []float64) float64 {
	if len(x) == 0 {
		return 0
	}
	sorted := slices.Sorted(slices.Values(x))
	return (sorted[(len(x)-1)/2] + sorted[len(x)/2]) / 2
}
