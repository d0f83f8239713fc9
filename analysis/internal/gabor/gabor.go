// Package gabor takes spectrograms with Gabor functions that have the same number of
// cycles at every frequency.
package gabor

import (
	"math"

	"paradigm/analysis/internal/kernel"
)

const (
	// widthCycles is the standard deviation of the Gaussian window, in periods.
	widthCycles = 0.7
	// reach is the number of standard deviations kept on each side, at the lowest frequency.
	reach = 2.5
	// pooled is the number of evaluations whose power is averaged into one frame, so
	// that the short windows of high frequencies leave no gaps.
	pooled = 2
)

// Bank is a set of Gabor functions, ready for signals of one length.
type Bank struct {
	// Frames and Bands give the shape of a spectrogram.
	Frames, Bands int
	// FrameSeconds is the time from one frame to the next.
	FrameSeconds float64

	samples, hop int
	taps         kernel.Matrix // a row a sample; a cosine and a sine column a band
}

// NewBank prepares spectrograms of signals of the given length, at frequencies in rising
// order, with frames about frameSeconds apart.
func NewBank(frequenciesHz []float64, rateHz, frameSeconds float64, samples int) *Bank {
	hop := max(1, min(int(math.Round(frameSeconds*rateHz/pooled)), samples/pooled))
	half := int(reach * widthCycles / frequenciesHz[0] * rateHz)
	b := &Bank{
		Frames: max(1, samples/(pooled*hop)), Bands: len(frequenciesHz), FrameSeconds: float64(pooled*hop) / rateHz,
		samples: samples, hop: hop, taps: kernel.NewMatrix(2*half+1, 2*len(frequenciesHz)),
	}
	window := make([]float64, b.taps.Rows)
	for band, hz := range frequenciesHz {
		step := hz / rateHz
		var area, offset float64
		for i := range window {
			cycles := float64(i-half) * step
			window[i] = math.Exp(-cycles * cycles / (2 * widthCycles * widthCycles))
			area += window[i]
			offset += window[i] * math.Cos(2*math.Pi*cycles)
		}
		for i, w := range window {
			sin, cos := math.Sincos(2 * math.Pi * float64(i-half) * step)
			row := b.taps.Row(i)
			row[2*band], row[2*band+1] = float32(2*w*(cos-offset/area)/area), float32(2*w*sin/area)
		}
	}
	return b
}

// Amplitudes fills each row of dst with the spectrogram of that row of x: Frames by
// Bands, in the unit of x. A signal is mirrored at its ends.
func (b *Bank) Amplitudes(dst, x kernel.Matrix) {
	points := b.Frames * pooled
	padded := make([]float32, (points-1)*b.hop+b.taps.Rows)
	windows := kernel.Matrix{Rows: points, Cols: b.taps.Rows, Stride: b.hop, Data: padded}
	responses := kernel.NewMatrix(points, 2*b.Bands)
	source := make([]int, len(padded))
	for i := range source {
		source[i] = kernel.Reflect(i+b.hop/2-b.taps.Rows/2, b.samples)
	}
	for r := range x.Rows {
		signal, out := x.Row(r), dst.Row(r)
		for i, t := range source {
			padded[i] = signal[t]
		}
		kernel.Mul(responses, windows, b.taps)
		for frame := range b.Frames {
			early, late := responses.Row(pooled*frame), responses.Row(pooled*frame+1)
			for band := range b.Bands {
				c, s, c2, s2 := early[2*band], early[2*band+1], late[2*band], late[2*band+1]
				out[frame*b.Bands+band] = float32(math.Sqrt(float64((c*c + s*s + c2*c2 + s2*s2) / pooled)))
			}
		}
	}
}
