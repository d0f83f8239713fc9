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
	smooth    []float32
	direction float64 // 1 for rises only, -1 for falls only, 0 for both
}

func (f edgeFinder) change(i int) float64 {
	if d := float64(f.smooth[i] - f.smooth[i-f.width()]); d*f.direction >= 0 {
		return d
	}
	return 0
}

// habit is how the largest group of edges that agree in lag follows its triggers.
type habit struct {
	lag, height float64 // medians
	direction   float64 // that nearly all share, or 0
	count       int
	holdsFirst  bool // the first edge of all is one of them
	convincing  bool
}

// findEdges returns an edge for each trigger, at None where there is none. The
// edges must agree in lag and height, so that a loose sensor's noise gives none.
func (s signal) findEdges(smooth []float32, triggers []int, direction float64) []edge {
	f := edgeFinder{s, smooth, direction}
	floors := make([]float64, len(triggers))
	for i, t := range triggers {
		floors[i] = 7 * max(f.noise(t-s.samples(1), t), f.noise(t, t+s.samples(1)))
	}
	usual := f.habit(triggers, floors, earliest)
	if !usual.holdsFirst || !usual.convincing {
		// Edges that the first cue lacks may be the ends of the flashes before.
		if later := f.habit(triggers, floors, 0); later.count >= usual.count {
			usual = later
		}
	}
	edges := slices.Repeat([]edge{{at: None}}, len(triggers))
	if !usual.convincing {
		return edges
	}

	owner := map[int]int{}
	for i, t := range triggers {
		due, floor := t+int(usual.lag), max(floors[i], usual.height/4)
		e := edgeFinder{s, smooth, usual.direction}.first(due-s.samples(0.06)-1, due+s.samples(0.1)+1, floor)
		if near := f.first(due-s.width(), due+s.width(), floor); near.at != None && (e.at == None || e.at > due+s.width()) {
			e = near
		}
		if e.at == None || direction == 0 && math.Abs(e.height) > 5*usual.height {
			continue
		}
		// A lit patch may waver more than a dark one; a true edge has calm on one side.
		if near := s.samples(0.15) + 2*s.width(); math.Abs(e.height) < 3*min(f.noise(e.at-near, e.at), f.noise(e.at, e.at+near)) {
			continue
		}
		if other, taken := owner[e.at]; taken {
			if math.Abs(float64(e.at-triggers[other])-usual.lag) <= math.Abs(float64(e.at-t)-usual.lag) {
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
	const quantile, ofNormal = 0.25, 0.319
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

// habit studies the first edge from that many seconds after each trigger on.
func (f edgeFinder) habit(triggers []int, floors []float64, from float64) habit {
	var found []edge // at their lags
	var sorted []int
	for i, t := range triggers {
		if e := f.first(t+f.samples(from), t+f.samples(latest)+f.width(), floors[i]); e.at != None {
			found, sorted = append(found, edge{e.at - t, e.height}), append(sorted, e.at-t)
		}
	}
	slices.Sort(sorted)
	var h habit
	least, reach := 0, f.samples(0.06)+2
	for first, last := 0, 0; last < len(sorted); last++ {
		for sorted[last]-sorted[first] > reach {
			first++
		}
		if last-first+1 > h.count {
			h.count, least = last-first+1, sorted[first]
		}
	}
	var lags, heights []float64
	var rises float64
	for _, e := range found {
		if e.at >= least && e.at <= least+reach {
			lags, heights = append(lags, float64(e.at)), append(heights, math.Abs(e.height))
			rises += math.Copysign(1, e.height)
		}
	}
	h.lag, h.height, h.direction = robust.Median(lags), robust.Median(heights), f.direction
	if math.Abs(rises) > 0.8*float64(h.count) {
		h.direction = math.Copysign(1, rises)
	}
	h.holdsFirst = len(found) > 0 && math.Abs(float64(found[0].at)-h.lag) <= float64(f.width())
	h.convincing = h.count > 0 && h.count >= min(len(triggers), max(3, len(found)*2/5))
	return h
}
