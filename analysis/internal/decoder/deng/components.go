package deng

import (
	"cmp"
	"context"
	"math"
	"slices"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/sobi"
	"paradigm/analysis/internal/spectrum"
	"paradigm/assets"
)

const (
	keptComponents = 4
	// mostSources bounds the joint diagonalisation, whose cost grows with the cube.
	// Only the strongest sources are wanted, and they lie in the strongest axes.
	mostSources = 48
)

// paperLags are in samples of 1024 Hz.
var paperLags = []float64{2, 4, 10, 20, 40, 80, 120, 250, 400, 512}

func scaledLags(rateHz float64, samples int) []int {
	var lags []int
	for _, lag := range paperLags {
		if scaled := max(1, int(math.Round(lag*rateHz/1024))); scaled <= samples/2 {
			lags = append(lags, scaled)
		}
	}
	return slices.Compact(lags)
}

// chooseComponents returns the four strongest SOBI components that look like EEG. They
// come from the protocol's own window, even when another is decoded.
func chooseComponents(ctx context.Context, in decoder.Input) ([]sobi.Component, error) {
	set := in.Set
	if in.Main != nil {
		var err error
		if set, err = in.Main(ctx); err != nil {
			return nil, err
		}
		in.Note("The SOBI components are those of the protocol's own window, as in the paper.")
	}
	trials := make([]kernel.Matrix, len(set.Epochs))
	for i, e := range set.Epochs {
		trials[i] = e.Matrix()
	}
	all, err := sobi.Fit(ctx, trials, scaledLags(set.RateHz, set.Samples()), mostSources)
	if err != nil {
		return nil, err
	}
	if len(all) == 0 {
		return nil, decoder.ErrFlat
	}

	neighbours := nearestChannels(set.Channels)
	var kept, passedOver []sobi.Component
	for _, c := range all {
		if smoothMap(c.Map, neighbours) && brainSpectrum(c.Filter, trials, set.RateHz) {
			kept = append(kept, c)
		} else {
			passedOver = append(passedOver, c)
		}
		if len(kept) == keptComponents {
			return kept, nil
		}
	}
	if len(all) < keptComponents {
		in.Note("The channels hold only %d independent signals, so hht has fewer than the paper's %d components.", len(all), keptComponents)
	} else {
		in.Note("Only %d SOBI components have an EEG-like spectrum and a smooth map; the strongest of the others make up the %d.", len(kept), keptComponents)
	}
	return append(kept, passedOver...)[:min(len(all), keptComponents)], nil
}

// brainSpectrum reports whether a source has at least twice the power density at 3 to
// 20 Hz that it has at 25 to 40 Hz, which muscle and sensor noise have not, and a tenth
// of its power above 3 Hz, which eyes and drift have not.
func brainSpectrum(filter []float32, trials []kernel.Matrix, rateHz float64) bool {
	const sampledTrials = 40
	n := min(trials[0].Cols, int(rateHz))
	var slow, middle, fast float64
	for i := 0; i < len(trials); i += max(1, len(trials)/sampledTrials) {
		for bin, power := range spectrum.NewWelch(n, rateHz).Of(source(filter, trials[i])) {
			switch hz := float64(bin) * rateHz / float64(n); {
			case hz < 3:
				slow += power
			case hz <= 20:
				middle += power
			case hz >= 25 && hz <= 40:
				fast += power
			}
		}
	}
	return middle/17 >= 2*fast/15 && middle >= 0.1*(slow+middle+fast)
}

// denseCap is the fewest channels on which a map can be called smooth or rough.
const denseCap = 16

// smoothMap reports whether no channel holds half of a map's energy and, where
// neighbours are known, the map correlates with its own values next door.
func smoothMap(weights []float32, neighbours [][]int) bool {
	if len(weights) < denseCap {
		return true
	}
	var energy, peak, located, shared float32
	for c, w := range weights {
		energy, peak = energy+w*w, max(peak, w*w)
		for _, n := range neighbours[c] {
			located, shared = located+w*w, shared+w*weights[n]
		}
	}
	return peak < energy/2 && shared >= 0.3*located
}

// nearestChannels gives each channel's three nearest, or none if too few have a known place.
func nearestChannels(channels []string) [][]int {
	neighbours, places := make([][]int, len(channels)), assets.Locate(channels)
	var known []int
	for c, name := range channels {
		if _, ok := places[name]; ok {
			known = append(known, c)
		}
	}
	if len(known) < denseCap {
		return neighbours
	}
	for _, c := range known {
		p := places[channels[c]]
		closeness := func(other int) float64 {
			q := places[channels[other]]
			return p.X*q.X + p.Y*q.Y + p.Z*q.Z
		}
		others := slices.DeleteFunc(slices.Clone(known), func(other int) bool { return other == c })
		slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(closeness(b), closeness(a)) })
		neighbours[c] = others[:3]
	}
	return neighbours
}

// source is the signal that a spatial filter extracts from channels × samples.
func source(filter []float32, x kernel.Matrix) []float32 {
	signal := make([]float32, x.Cols)
	for c, w := range filter {
		kernel.Axpy(signal, w, x.Row(c))
	}
	return signal
}
