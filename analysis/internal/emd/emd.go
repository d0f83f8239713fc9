// Package emd is the Hilbert-Huang transform (Huang and colleagues, 1998): empirical
// mode decomposition, and the instantaneous amplitude and frequency of each mode.
package emd

import "slices"

const (
	// sifts is fixed, as Wu and Huang (2009) advise, so that modes are alike across trials.
	sifts    = 10
	maxModes = 12
	// mirrored is the number of extrema reflected about each end to hold the envelopes.
	mirrored = 2
)

// Decompose splits x into intrinsic mode functions, the fastest first, and a residue;
// together they sum to x. It stops when the residue has fewer than minPeaks maxima or minima.
func Decompose(x []float64, minPeaks int) (modes [][]float64, residue []float64) {
	residue = slices.Clone(x)
	var upper, lower envelope
	for len(modes) < maxModes {
		if upper.find(residue, 1) < max(minPeaks, 2) || lower.find(residue, -1) < max(minPeaks, 2) {
			break
		}
		mode := slices.Clone(residue)
		for range sifts {
			if upper.find(mode, 1) < 2 || lower.find(mode, -1) < 2 {
				break
			}
			upper.subtractHalf(mode)
			lower.subtractHalf(mode)
		}
		for t, v := range mode {
			residue[t] -= v
		}
		modes = append(modes, mode)
	}
	return modes, residue
}

// envelope is a natural cubic spline through the maxima or the minima of a signal.
type envelope struct {
	at, value       []float64
	bend, eliminate []float64
}

// find takes the maxima of sign·x as knots and returns their number. A parabola
// places each between samples, which matters for modes near half the rate.
func (e *envelope) find(x []float64, sign float64) int {
	e.at, e.value = append(e.at[:0], make([]float64, mirrored)...), append(e.value[:0], make([]float64, mirrored)...)
	for t := 1; t < len(x)-1; t++ {
		rise, fall := sign*(x[t]-x[t-1]), sign*(x[t]-x[t+1])
		if rise > 0 && fall >= 0 {
			shift := (rise - fall) / (2 * (rise + fall))
			e.at = append(e.at, float64(t)+shift)
			e.value = append(e.value, x[t]+sign*(rise-fall)*shift/4)
		}
	}
	found := len(e.at) - mirrored
	if found < mirrored {
		return found
	}
	last, end := len(e.at)-1, float64(len(x)-1)
	for m := range mirrored {
		e.at[mirrored-1-m], e.value[mirrored-1-m] = -e.at[mirrored+m], e.value[mirrored+m]
		e.at, e.value = append(e.at, 2*end-e.at[last-m]), append(e.value, e.value[last-m])
	}
	return found
}

// subtractHalf takes half the spline's value from each sample of x.
func (e *envelope) subtractHalf(x []float64) {
	n := len(e.at)
	e.bend, e.eliminate = slices.Grow(e.bend[:0], n)[:n], slices.Grow(e.eliminate[:0], n)[:n]
	at, y, bend := e.at, e.value, e.bend
	bend[0], bend[n-1], e.eliminate[0] = 0, 0, 0
	for i := 1; i < n-1; i++ {
		before, after := at[i]-at[i-1], at[i+1]-at[i]
		pivot := 1 / (2*(before+after) - before*e.eliminate[i-1])
		e.eliminate[i] = after * pivot
		bend[i] = (6*((y[i+1]-y[i])/after-(y[i]-y[i-1])/before) - before*bend[i-1]) * pivot
	}
	for i := n - 2; i > 0; i-- {
		bend[i] -= e.eliminate[i] * bend[i+1]
	}
	t := 0
	for i := range n - 1 {
		h := at[i+1] - at[i]
		c1, c2, c3 := (y[i+1]-y[i])/h-h*(2*bend[i]+bend[i+1])/6, bend[i]/2, (bend[i+1]-bend[i])/(6*h)
		for ; t < len(x) && float64(t) < at[i+1]; t++ {
			d := float64(t) - at[i]
			x[t] -= (y[i] + d*(c1+d*(c2+d*c3))) / 2
		}
	}
}
