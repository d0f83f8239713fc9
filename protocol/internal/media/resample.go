package media

import (
	"math"
	"sync"
)

// The kernel is a sinc under a Blackman window, with lobes zero crossings on
// each side, tabulated at density points a crossing.
const (
	lobes   = 32
	density = 512
)

var kernel = sync.OnceValue(func() []float64 {
	table := make([]float64, lobes*density+2)
	table[0] = 1
	for i := 1; i < lobes*density; i++ {
		x := math.Pi * float64(i) / density
		table[i] = math.Sin(x) / x * (0.42 + 0.5*math.Cos(x/lobes) + 0.08*math.Cos(2*x/lobes))
	}
	return table
})

// resample converts x from a rate to Rate by band-limited interpolation, with no delay.
func resample(x []float32, rate int64) []float32 {
	if rate == Rate {
		return x
	}
	table := kernel()
	cutoff := 0.92 * min(1, Rate/float64(rate)) // The transition band ends at the lower Nyquist rate.
	reach := lobes / cutoff
	y := make([]float32, max(1, int64(len(x))*Rate/rate))
	for i := range y {
		centre, sum := float64(i)*float64(rate)/Rate, 0.0
		for j := max(0, int(math.Ceil(centre-reach))); j <= min(len(x)-1, int(centre+reach)); j++ {
			at := math.Abs(float64(j)-centre) * cutoff * density
			k := int(at)
			sum += float64(x[j]) * (table[k] + (at-float64(k))*(table[k+1]-table[k]))
		}
		y[i] = float32(sum * cutoff)
	}
	return y
}
