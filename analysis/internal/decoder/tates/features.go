package tates

import (
	"fmt"
	"math"

	"paradigm/analysis/internal/filter"
	"paradigm/analysis/internal/wavelet"
)

// The paper's bands fit six levels at this rate.
const (
	rateHz = 256
	levels = 6
)

// statistics names what describe measures.
var statistics = [...]string{
	"mean", "standard deviation", "RMS", "slope", "kurtosis", "energy", "entropy",
	"mean absolute difference", "negative turnings", "positive turnings", "wave centroid",
}

// band is one packet or level of a transform.
type band struct {
	index int
	name  string
}

// transform splits a channel into bands.
type transform struct {
	// Packets chooses wavelet packets over the discrete wavelet transform.
	Packets bool
	// RateHz is the rate of the epochs, which are first brought up to rateHz.
	RateHz float64
}

// bands lists the paper's bands that lie below the epochs' Nyquist frequency.
func (t transform) bands() (bands []band) {
	nyquist := t.RateHz / 2
	if t.Packets {
		for i := range 1 << levels {
			low, high := 2*i, 2*i+2
			if (low >= 4 && high <= 30 || low >= 70) && float64(high) <= nyquist {
				bands = append(bands, band{i, fmt.Sprintf("%d-%d", low, high)})
			}
		}
		return bands
	}
	bands = []band{{0, "0-2"}}
	for i := 1; i <= levels && float64(int(1)<<i) < nyquist; i++ {
		bands = append(bands, band{i, fmt.Sprintf("%d-%d", 1<<i, 2<<i)})
	}
	return bands
}

// splitter is a transform with its memory.
type splitter struct {
	transform
	up        *filter.Resampler
	resampled []float32
	wide      []float64
	wavelets  wavelet.Workspace
}

func (t transform) splitter(samples int) *splitter {
	up := filter.NewResampler(t.RateHz, rateHz)
	return &splitter{transform: t, up: up, resampled: make([]float32, up.Len(samples)), wide: make([]float64, up.Len(samples))}
}

// split returns the coefficients of every band, the paper's or not, until the next call.
func (s *splitter) split(x []float32) [][]float64 {
	s.up.Apply(s.resampled, x)
	for i, v := range s.resampled {
		s.wide[i] = float64(v)
	}
	if s.Packets {
		return s.wavelets.Packets(s.wide, wavelet.DB4, levels)
	}
	return wavelet.Decompose(s.wide, wavelet.DB4, levels)
}

// describe measures a band's coefficients. The slope is by least squares, a
// coefficient; the kurtosis is the excess; the entropy is Shannon's, of the shares
// of the energy; turnings are local minima and maxima; and the centroid is the
// energy's centre in time, from 0 to 1.
func describe(c []float64) (out [len(statistics)]float32) {
	n := float64(len(c))
	var mean, energy float64
	for _, v := range c {
		mean += v
		energy += v * v
	}
	mean /= n
	scale := 1 / max(energy, 1e-300)
	var second, fourth, slope, entropy, centroid float64
	for i, v := range c {
		d, share := v-mean, v*v*scale
		second += d * d
		fourth += d * d * d * d
		slope += d * float64(i)
		centroid += share * float64(i)
		entropy -= share * math.Log(share+1e-300)
	}
	second, fourth, centroid = second/n, fourth/n, centroid/(n-1)
	var steps float64
	var minima, maxima, fell, rose int
	for i, v := range c[1:] {
		steps += math.Abs(v - c[i])
		var falls, rises int
		if v < c[i] {
			falls = 1
		}
		if v > c[i] {
			rises = 1
		}
		minima, maxima, fell, rose = minima+fell&rises, maxima+rose&falls, falls, rises
	}
	kurtosis := 0.0
	if second*second > 0 {
		kurtosis = fourth/(second*second) - 3
	}
	for i, v := range [...]float64{
		mean, math.Sqrt(second), math.Sqrt(energy / n), slope * 12 / (n * (n*n - 1)), kurtosis, energy, entropy,
		steps / (n - 1), float64(minima), float64(maxima), centroid,
	} {
		out[i] = float32(v)
	}
	return out
}
