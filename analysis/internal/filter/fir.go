// Package filter has zero-phase FIR filters, resampling, and the removal of
// trends and hum. Past its ends a signal is taken to be its own mirror image.
package filter

import (
	"math"
	"slices"
	"sync"

	"paradigm/analysis/internal/kernel"
)

// FIR is a symmetric filter with an odd number of taps.
type FIR []float32

// hammingWidth is a Hamming filter's transition width times its duration.
const hammingWidth = 3.3

// BandPass passes lowHz to highHz, with MNE's default design: Hamming windows,
// and transitions that lie outside the band and are a quarter of the edge
// frequency wide, but at least 2 Hz. An edge of 0, or one at or past the Nyquist
// frequency, is left open.
func BandPass(lowHz, highHz, rateHz float64) FIR {
	taps := []float64{1}
	if nyquist := rateHz / 2; highHz > 0 && highHz < nyquist {
		width := min(max(highHz/4, 2), nyquist-highHz)
		taps = lowPass(highHz+width/2, max(width, 0.5), rateHz)
	}
	if lowHz > 0 {
		width := min(max(lowHz/4, 2), lowHz)
		taps = addCentred(taps, -1, lowPass(lowHz-width/2, width, rateHz))
	}
	return narrow(taps)
}

// Notch stops half a hertz round each frequency, with transitions of 2 Hz.
func Notch(frequenciesHz []float64, rateHz float64) FIR {
	const half, width = 0.25, 2.0
	taps := []float64{1}
	for _, f := range frequenciesHz {
		upper := []float64{1}
		if f+half+width < rateHz/2 {
			upper = lowPass(f+half+width/2, width, rateHz)
		}
		taps = addCentred(addCentred(taps, -1, upper), 1, lowPass(f-half-width/2, width, rateHz))
	}
	return narrow(taps)
}

// Apply filters src into dst, which has the same length and may be src itself.
func (f FIR) Apply(dst, src []float32) {
	buffer := mirrored(src, -len(f)/2, len(src)+len(f)-1)
	kernel.FIR(dst, *buffer, f, 1)
	buffers.Put(buffer)
}

func lowPass(cutoffHz, widthHz, rateHz float64) []float64 {
	n := int(math.Round(hammingWidth*rateHz/widthHz)) | 1
	return windowedSinc(n/2, cutoffHz/rateHz, func(x float64) float64 { return 0.54 + 0.46*math.Cos(math.Pi*x) })
}

// windowedSinc has 2·half+1 taps that sum to 1. The cutoff is in cycles a
// sample, and the window is defined from -1 to 1.
func windowedSinc(half int, cutoff float64, window func(float64) float64) []float64 {
	taps := make([]float64, 2*half+1)
	sum := 0.0
	for i := range taps {
		taps[i] = 2 * math.Pi * cutoff
		if t := float64(i - half); t != 0 {
			taps[i] = math.Sin(2*math.Pi*cutoff*t) / t * window(t/float64(half))
		}
		sum += taps[i]
	}
	for i := range taps {
		taps[i] /= sum
	}
	return taps
}

// addCentred is a + scale·b, with their centres aligned.
func addCentred(a []float64, scale float64, b []float64) []float64 {
	sum := make([]float64, max(len(a), len(b)))
	copy(sum[(len(sum)-len(a))/2:], a)
	for i, v := range b {
		sum[(len(sum)-len(b))/2+i] += scale * v
	}
	return sum
}

func narrow(taps []float64) FIR {
	f := make(FIR, len(taps))
	for i, v := range taps {
		f[i] = float32(v)
	}
	return f
}

var buffers = sync.Pool{New: func() any { return new([]float32) }}

// mirrored returns, in a buffer of the pool, n samples of x from index first on.
// Both first and first+n may lie outside x.
func mirrored(x []float32, first, n int) *[]float32 {
	buffer := buffers.Get().(*[]float32)
	out := slices.Grow((*buffer)[:0], n)[:n]
	*buffer = out
	period := max(2*len(x)-2, 1)
	at := (first%period + period) % period
	for len(out) > 0 {
		if at < len(x) {
			copied := copy(out, x[at:])
			out, at = out[copied:], at+copied
		}
		back := max(min(period-at, len(out)), 0)
		for i := range back {
			out[i] = x[period-at-i]
		}
		out, at = out[back:], 0
	}
	return buffer
}
