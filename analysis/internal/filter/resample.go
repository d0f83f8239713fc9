package filter

import (
	"math"

	"paradigm/analysis/internal/kernel"
)

// Resampler changes a signal's rate with a polyphase Kaiser filter, designed as
// in SciPy's resample_poly. It is safe for concurrent use.
type Resampler struct {
	up, down int
	// Output i+k·up is phases[i]'s taps times the input from its first + k·down on.
	phases []phase
}

type phase struct {
	first int
	taps  []float32
}

// NewResampler converts fromHz to toHz, or to within a part in 2,000 of it where
// their ratio is no simple fraction.
func NewResampler(fromHz, toHz float64) *Resampler {
	r := &Resampler{}
	r.up, r.down = fraction(toHz / fromHz)
	if r.up == r.down {
		return r
	}
	const beta = 5
	slower := max(r.up, r.down)
	half := 10 * slower
	prototype := windowedSinc(half, 0.5/float64(slower), func(x float64) float64 {
		return bessel0(beta*math.Sqrt(1-x*x)) / bessel0(beta)
	})
	for i := range r.up {
		centre := i * r.down
		first := int(math.Ceil(float64(centre-half) / float64(r.up)))
		var taps []float64
		sum := 0.0
		for at := first*r.up - centre + half; at < len(prototype); at += r.up {
			taps = append(taps, prototype[at])
			sum += prototype[at]
		}
		// Unit gain in every phase, or an amplifier's offset would become a ripple.
		for j := range taps {
			taps[j] /= sum
		}
		r.phases = append(r.phases, phase{first, narrow(taps)})
	}
	return r
}

// Len is the length that n samples have after resampling.
func (r *Resampler) Len(n int) int { return (n*r.up + r.down - 1) / r.down }

// Apply fills dst, of any length, with src at the new rate. Their first samples coincide.
func (r *Resampler) Apply(dst, src []float32) {
	if r.up == r.down {
		buffer := mirrored(src, 0, len(dst))
		copy(dst, *buffer)
		buffers.Put(buffer)
		return
	}
	rounds := (len(dst) + r.up - 1) / r.up
	first, last := r.phases[0].first, r.phases[r.up-1]
	span := rounds*r.down + last.first + len(last.taps) - first
	buffer := mirrored(src, first, span+rounds)
	defer buffers.Put(buffer)
	in, out := (*buffer)[:span], (*buffer)[span:]
	if r.up == 1 {
		kernel.FIR(dst, in, last.taps, r.down)
		return
	}
	for i, p := range r.phases {
		kernel.FIR(out, in[p.first-first:], p.taps, r.down)
		for k, at := 0, i; at < len(dst); k, at = k+1, at+r.up {
			dst[at] = out[k]
		}
	}
}

// fraction is the nearest fraction to ratio with a numerator of at most 1,024.
func fraction(ratio float64) (up, down int) {
	best := math.Inf(1)
	for u := 1; u <= 1024 && best > 1e-9; u++ {
		d := max(math.Round(float64(u)/ratio), 1)
		if miss := math.Abs(float64(u)/d/ratio - 1); miss < best*(1-1e-9) {
			up, down, best = u, int(d), miss
		}
	}
	return up, down
}

// bessel0 is the modified Bessel function of the first kind and order zero.
func bessel0(x float64) float64 {
	sum, term := 1.0, 1.0
	for k := 1.0; term > 1e-17*sum; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum
}
