package ica

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/parallel"
)

const (
	// surveyWindows is the most windows of a second that a survey takes.
	surveyWindows = 300
	// spectrumTopHz is where spectra end, unless the rate ends them sooner.
	spectrumTopHz = 100
)

// band is a range of frequencies in Hz, both ends included.
type band struct{ from, to float64 }

// survey holds the Fourier coefficients of evenly spread windows of the components and
// of the EOG and EMG channels, and the shape of each component's distribution.
type survey struct {
	stepHz        float64
	bins, windows int
	// Each signal has a matrix with a column a window, and for each bin a row of
	// cosine and a row of sine coefficients, scaled so that squares sum to a density.
	sources, eog, emg []kernel.Matrix
	shapes            []shape
}

type window struct{ segment, from int }

func spreadWindows(segments []kernel.Matrix, length int) []window {
	var all []window
	for i, s := range segments {
		for from := 0; from+length <= s.Cols; from += length {
			all = append(all, window{i, from})
		}
	}
	spread := make([]window, min(len(all), surveyWindows))
	for i := range spread {
		spread[i] = all[i*len(all)/len(spread)]
	}
	return spread
}

// fourierBasis returns the Hann-windowed transform of a window, as Welch's method takes it.
func fourierBasis(bins, length, windows int, rateHz float64) kernel.Matrix {
	basis := kernel.NewMatrix(2*bins, length)
	scale := math.Sqrt(2 / (rateHz * 0.375 * float64(length*windows)))
	for t := range length {
		phase := 2 * math.Pi * float64(t) / float64(length)
		taper := scale * (1 - math.Cos(phase)) / 2
		for k := range bins {
			sin, cos := math.Sincos(phase * float64(k))
			basis.Row(2 * k)[t], basis.Row(2*k + 1)[t] = float32(taper*cos), float32(taper*sin)
		}
	}
	return basis
}

// gather lays the windows of every channel end to end, each less its mean.
func gather(ctx context.Context, segments []kernel.Matrix, windows []window, length int) (kernel.Matrix, error) {
	if len(segments) == 0 {
		return kernel.Matrix{}, nil
	}
	all := kernel.NewMatrix(segments[0].Rows, len(windows)*length)
	return all, parallel.For(ctx, all.Rows, func(c int) error {
		for i, w := range windows {
			from, to := segments[w.segment].Row(c)[w.from:][:length], all.Row(c)[i*length:][:length]
			centre := mean(from)
			for t, v := range from {
				to[t] = v - centre
			}
		}
		return nil
	})
}

func (d *Decomposition) survey(ctx context.Context, segments []kernel.Matrix, sensors Sensors) (*survey, error) {
	longest := slices.MaxFunc(segments, func(a, b kernel.Matrix) int { return a.Cols - b.Cols }).Cols
	length := max(1, min(int(math.Round(sensors.RateHz)), longest))
	windows, n := spreadWindows(segments, length), d.Unmixing.Rows
	s := &survey{stepHz: sensors.RateHz / float64(length), windows: len(windows), sources: make([]kernel.Matrix, n), shapes: make([]shape, n)}
	s.bins = min((length+1)/2, int(spectrumTopHz/s.stepHz)+1)
	basis := fourierBasis(s.bins, length, s.windows, sensors.RateHz)
	transform := func(signal []float32) kernel.Matrix {
		spectra := kernel.NewMatrix(basis.Rows, s.windows)
		kernel.MulT(spectra, basis, kernel.View(s.windows, length, signal))
		return spectra
	}

	signals, errEEG := gather(ctx, segments, windows, length)
	eog, errEOG := gather(ctx, sensors.EOG, windows, length)
	emg, errEMG := gather(ctx, sensors.EMG, windows, length)
	if err := cmp.Or(errEEG, errEOG, errEMG); err != nil {
		return nil, err
	}
	for c := range eog.Rows {
		s.eog = append(s.eog, transform(eog.Row(c)))
	}
	for c := range emg.Rows {
		s.emg = append(s.emg, transform(emg.Row(c)))
	}
	const together = 16
	return s, parallel.InPieces(ctx, n, together, func(from, to int) {
		sources, squares := kernel.NewMatrix(to-from, signals.Cols), make([]float32, signals.Cols)
		kernel.Mul(sources, d.Unmixing.Slice(from, to, 0, signals.Rows), signals)
		for i := range sources.Rows {
			s.sources[from+i], s.shapes[from+i] = transform(sources.Row(i)), describeShape(sources.Row(i), squares, length)
		}
	})
}

// shape describes the distribution of a component's values.
type shape struct {
	skewness float64 // without its sign
	kurtosis float64 // in excess of a Gaussian's
	// active is the share of windows in which it leaves ±3 standard deviations.
	active float64
}

func describeShape(x, squares []float32, length int) shape {
	n := float64(len(x))
	variance := max(float64(kernel.Dot(x, x))/n, 1e-30)
	for t, v := range x {
		squares[t] = v * v
	}
	active, limit := 0, float32(9*variance)
	for window := range slices.Chunk(squares, length) {
		if slices.ContainsFunc(window, func(v float32) bool { return v > limit }) {
			active++
		}
	}
	return shape{
		skewness: math.Abs(float64(kernel.Dot(x, squares))) / n / math.Pow(variance, 1.5),
		kurtosis: float64(kernel.Dot(squares, squares))/n/(variance*variance) - 3,
		active:   float64(active*length) / n,
	}
}

// span gives the bins [from, to) of a band. The mean's bin is never among them.
func (s *survey) span(b band) (from, to int) {
	to = min(s.bins, int(b.to/s.stepHz+1e-6)+1)
	return min(to, max(1, int(math.Ceil(b.from/s.stepHz-1e-6)))), to
}

// cross sums the real part of the cross-spectrum of x and y over bins [from, to).
func (s *survey) cross(x, y kernel.Matrix, from, to int) float64 {
	return float64(kernel.Dot(x.Data[2*from*s.windows:2*to*s.windows], y.Data[2*from*s.windows:2*to*s.windows]))
}

func (s *survey) power(component int, b band) float64 {
	from, to := s.span(b)
	return s.cross(s.sources[component], s.sources[component], from, to)
}

// spectrumDB is a component's power density, bin by bin from 0 Hz.
func (s *survey) spectrumDB(component int) []float64 {
	db := make([]float64, s.bins)
	for k := range db {
		db[k] = 10 * math.Log10(max(1e-12, s.cross(s.sources[component], s.sources[component], k, k+1)))
	}
	return db
}

// correlation is the largest absolute correlation, within a band, between a
// component and one of the channels. Flat and NaN channels count for nothing.
func (s *survey) correlation(component int, channels []kernel.Matrix, b band) float64 {
	from, to := s.span(b)
	x, best := s.sources[component], 0.0
	for _, y := range channels {
		if r := math.Abs(s.cross(x, y, from, to)) / math.Sqrt(s.cross(x, x, from, to)*s.cross(y, y, from, to)); r > best {
			best = r
		}
	}
	return best
}

// slope is the median slope of log power against log frequency (Theil and Sen), which
// a narrow peak such as a flicker response does not move.
func (s *survey) slope(spectrumDB []float64, b band) float64 {
	from, to := s.span(b)
	var slopes []float64
	for j := from; j < to; j++ {
		for k := j + 1; k < to; k++ {
			slopes = append(slopes, (spectrumDB[k]-spectrumDB[j])/(10*math.Log10(float64(k)/float64(j))))
		}
	}
	if len(slopes) == 0 {
		return math.Inf(-1)
	}
	slices.Sort(slopes)
	return stat.Quantile(0.5, stat.Empirical, slopes, nil)
}
