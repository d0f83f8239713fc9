package onset

import (
	"math"
	"slices"

	"paradigm/eeg/internal/robust"
)

// edge is where a smoothed signal has made part of a change of that height.
type edge struct {
	at     int
	height float64
}

// edgeFinder looks at the change in a smoothed signal over its smoothing time.
type edgeFinder struct {
	signal
	smooth     []float32
	risingOnly bool
}

func (f edgeFinder) change(i int) float64 {
	d := float64(f.smooth[i] - f.smooth[i-f.width()])
	if f.risingOnly {
		return max(d, 0)
	}
	return d
}

// findEdges returns an edge for each trigger, at None where there is none. The
// edges must agree in lag and height, so that a loose sensor's noise gives none.
func (s signal) findEdges(smooth []float32, triggers []int, risingOnly bool) []edge {
	f := edgeFinder{s, smooth, risingOnly}
	edges := slices.Repeat([]edge{{at: None}}, len(triggers))
	floors := make([]float64, len(triggers))
	var lags, heights []float64
	for i, t := range triggers {
		floors[i] = 7 * max(f.noise(t-s.samples(1), t), f.noise(t, t+s.samples(1)))
		if e := f.first(t+s.samples(earliest), t+s.samples(latest)+s.width(), floors[i]); e.at != None {
			lags, heights = append(lags, float64(e.at-t)), append(heights, math.Abs(e.height))
		}
	}
	lag, height, agree := usual(lags, heights, float64(s.samples(0.06)+2))
	if agree < min(len(triggers), max(3, len(lags)*2/5)) || agree == 0 {
		return edges
	}

	owner := map[int]int{}
	for i, t := range triggers {
		due := t + int(lag)
		e := f.first(due-s.samples(0.06)-1, due+s.samples(0.1)+1, max(floors[i], height/4))
		if e.at == None || !risingOnly && math.Abs(e.height) > 5*height {
			continue
		}
		// A lit patch may waver more than a dark one; a true edge has calm on one side.
		if near := s.samples(0.15) + 2*s.width(); math.Abs(e.height) < 3*min(f.noise(e.at-near, e.at), f.noise(e.at, e.at+near)) {
			continue
		}
		if other, taken := owner[e.at]; taken {
			if math.Abs(float64(e.at-triggers[other])-lag) <= math.Abs(float64(e.at-t)-lag) {
				continue
			}
			edges[other].at = None
		}
		owner[e.at], edges[i] = i, e
	}
	return edges
}

// noise estimates the standard deviation of the change, from a quantile low
// enough to leave the cues out.
func (f edgeFinder) noise(from, to int) float64 {
	const quantile, ofNormal = 0.4, 0.524
	var sizes []float64
	for i := max(f.width(), from); i < min(len(f.smooth), to); i += (f.width() + 3) / 4 {
		sizes = append(sizes, math.Abs(float64(f.smooth[i]-f.smooth[i-f.width()])))
	}
	return robust.Quantile(sizes, quantile) / ofNormal
}

// first returns the first edge in a window that rises out of calm, clears the
// floor and is not dwarfed by another there.
func (f edgeFinder) first(from, to int, floor float64) edge {
	const dwarfed, share = 0.6, 0.4
	from, to = max(from, f.leadSamples()+f.quietSamples()+2*f.width()), min(to, len(f.smooth))
	var largest float64
	for i := from; i < to; i++ {
		largest = max(largest, math.Abs(f.change(i)))
	}
	threshold := max(floor, dwarfed*largest)
	calm := 0
	for i := from - f.width(); i < to; i++ {
		if math.Abs(f.change(i)) <= threshold {
			calm++
			continue
		}
		if calm < f.width() {
			calm = 0
			continue
		}
		// The place depends on the edge alone, not on the window that it was found in.
		height := f.change(i)
		for k := i; k < min(i+f.width(), len(f.smooth)); k++ {
			if f.change(k)/height > 1 {
				height = f.change(k)
			}
		}
		for limit := i - f.width(); i > limit && f.change(i-1)/height > share; {
			i--
		}
		return edge{i, height}
	}
	return edge{at: None}
}

// usual returns the median lag and height of the largest group of edges whose
// lags lie within reach of each other, and its size.
func usual(lags, heights []float64, reach float64) (lag, height float64, count int) {
	sorted := slices.Sorted(slices.Values(lags))
	var least float64
	for from, to := 0, 0; to < len(sorted); to++ {
		for sorted[to]-sorted[from] > reach {
			from++
		}
		if to-from+1 > count {
			count, least = to-from+1, sorted[from]
		}
	}
	var groupLags, groupHeights []float64
	for i, l := range lags {
		if l >= least && l <= least+reach {
			groupLags, groupHeights = append(groupLags, l), append(groupHeights, heights[i])
		}
	}
	return robust.Median(groupLags), robust.Median(groupHeights), count
}
