// Package spots turns a signal into its normalised Hilbert spectrum, and that into the
// "spots of interest" of Deng, Srinivasan, Lappas and D'Zmura (2010).
package spots

import (
	"math"
	"slices"

	"paradigm/analysis/internal/emd"
)

// The frequency axis of every spectrum, and the most time points that one has.
const (
	LowHz     = 3.0
	HighHz    = 20.0
	StepHz    = 0.5
	Bins      = int((HighHz-LowHz)/StepHz) + 1
	maxPoints = 384
)

// smoothSeconds is how far to either side instantaneous frequency is averaged: half the
// shortest spot in all.
const smoothSeconds = nearSeconds / 4

// Cell is a point of a spectrum that some mode passes through.
type Cell struct {
	Time, Bin int16
	// Amplitude is relative to the baseline and to the spectrum's first quartile.
	Amplitude float32
}

// Spectrum is a normalised Hilbert spectrum. It is sparse: Cells holds those that
// are not empty, in order of time and then of frequency.
type Spectrum struct {
	Points      int
	StepSeconds float64
	Cells       []Cell
}

// NewSpectrum returns the Hilbert spectrum of x, divided by the background's power at
// each frequency and then by the first quartile of what is left.
func NewSpectrum(x []float64, rateHz float64, background Background) Spectrum {
	n := len(x)
	points := min(n, maxPoints)
	s := Spectrum{Points: points, StepSeconds: float64(n) / rateHz / float64(points)}
	samplesAt := make([]float64, points)
	for t := range n {
		samplesAt[t*points/n]++
	}

	// Modes slower than half the lowest frequency never reach the grid.
	modes, _ := emd.Decompose(x, int(float64(n)/rateHz*LowHz/2))
	hilbert := emd.NewHilbert(n)
	power, frequency, grid := make([]float64, n), make([]float64, n), make([]float64, points*Bins)
	for _, mode := range modes {
		hilbert.Instantaneous(power, frequency, mode, max(1, int(math.Round(smoothSeconds*rateHz))))
		for t := range n {
			if bin := math.Round((frequency[t]*rateHz - LowHz) / StepHz); bin >= 0 && bin < float64(Bins) {
				at := t * points / n
				grid[at*Bins+int(bin)] += power[t] / samplesAt[at] / background[int(bin)]
			}
		}
	}

	filled := slices.DeleteFunc(slices.Clone(grid), func(p float64) bool { return !(p > 0) })
	if len(filled) == 0 {
		return s
	}
	slices.Sort(filled)
	quartile := filled[len(filled)/4]
	s.Cells = make([]Cell, 0, len(filled))
	for i, p := range grid {
		if p > 0 {
			s.Cells = append(s.Cells, Cell{int16(i / Bins), int16(i % Bins), float32(math.Sqrt(min(p/quartile, 1e12)))})
		}
	}
	return s
}
