package audio

import (
	"math"
	"slices"
	"time"
)

const (
	// window is the span of requests that the fit rests on.
	window = 30 * time.Second
	// A slope over a short span is mostly noise. Over driftSpan it counts as much
	// as what was believed before, and over twice that once a whole window was seen.
	driftSpan = 8 * time.Second
	// maxDrift is far beyond any crystal's error.
	maxDrift = 1e-3
	// suspectGap between two requests may have emptied the card's buffer.
	suspectGap = cardBuffer * 3 / 4
	// warmUp is the time that the card may take to fill its buffer.
	warmUp = time.Second
)

// A step is a lasting rise of all offsets: an underrun. After a suspect gap a
// small and short rise proves one. With no gap it takes more, since a busy
// computer delays requests too. Both grow with the requests' usual scatter.
const (
	stepAfterGap, spanAfterGap = time.Millisecond, 750 * time.Millisecond
	stepAlone, spanAlone       = 2 * time.Millisecond, 2 * time.Second
)

// request is one call from the card. Its offset is its time less the duration
// of the sound taken so far: constant, but for drift and for delays, which are
// never negative.
type request struct{ at, offset time.Duration }

// span runs from the last request before an underrun until the fit had recovered.
type span struct{ from, to time.Duration }

// fit follows the lower edge of the offsets, by the method of Moon, Skelly and
// Towsley (INFOCOM 1999): the line below all points that is closest to them is
// the side of their convex hull that lies under their mean time.
type fit struct {
	recent []request
	latest time.Duration
	edge   time.Duration // the fitted offset at latest
	drift  float64       // of the offset, in seconds a second
	// believed is the drift over the latest whole window, if known.
	believed float64
	known    bool
	// usual and rare are the median and the 90th percentile of the delays.
	usual, rare time.Duration

	// low is the last request near the edge. While suspicious, those since a
	// suspect gap, from beforeGap to afterGap, have all been above it.
	low, beforeGap, afterGap time.Duration
	suspicious               bool
	underruns                []span

	hull   []request // scratch
	delays []time.Duration
}

// add takes a request and returns the fitted offset at that time.
func (f *fit) add(at, offset time.Duration) time.Duration {
	before := f.latest
	f.latest = at
	f.edge += time.Duration(f.drift * float64(at-before))
	f.recent = append(f.recent, request{at, offset})

	above, gap := offset-f.edge, at-before > suspectGap
	filling := len(f.underruns) == 0 && at < f.recent[0].at+warmUp
	if filling || above < max(stepAlone, 2*f.rare) {
		f.low = at
	}
	switch {
	case filling || above < max(stepAfterGap, f.usual):
		f.suspicious = false
	case gap && !f.suspicious:
		f.suspicious, f.beforeGap, f.afterGap = true, before, at
	case gap:
		f.afterGap = at // perhaps a second step
	}
	switch {
	case f.suspicious && at-f.afterGap >= spanAfterGap:
		f.step(f.beforeGap, f.afterGap)
	case !f.suspicious && at-f.low >= spanAlone:
		f.step(f.low, f.low+1)
	case f.suspicious || f.low < at:
		return f.edge // a request that may lie beyond a step must not tilt the line
	}
	f.forget(at - window)
	f.refit()
	return f.edge
}

// step records an underrun, and starts afresh from the requests after it.
func (f *fit) step(before, after time.Duration) {
	f.underruns = append(f.underruns, span{before, f.latest})
	f.suspicious, f.low = false, f.latest
	f.forget(after)
}

func (f *fit) forget(before time.Duration) {
	f.recent = slices.DeleteFunc(f.recent, func(r request) bool { return r.at < before })
}

func (f *fit) refit() {
	if span := f.latest - f.recent[0].at; span >= 2*warmUp {
		evidence := math.Pow(span.Seconds()/driftSpan.Seconds(), 3)
		if f.known {
			evidence /= 8
		}
		slope := max(-maxDrift, min(maxDrift, f.slopeAt(f.latest-span/2)))
		f.drift = (f.believed + evidence*slope) / (1 + evidence)
		if span > window*9/10 {
			f.believed, f.known = f.drift, true
		}
	}
	f.delays = f.delays[:0]
	for _, r := range f.recent {
		f.delays = append(f.delays, r.offset+time.Duration(f.drift*float64(f.latest-r.at)))
	}
	slices.Sort(f.delays)
	f.edge = f.delays[0]
	f.usual, f.rare = f.delays[len(f.delays)/2]-f.edge, f.delays[len(f.delays)*9/10]-f.edge
}

// slopeAt is the slope of the requests' lower convex hull at a time within them.
func (f *fit) slopeAt(t time.Duration) float64 {
	slope := func(a, b request) float64 { return float64(b.offset-a.offset) / float64(max(1, b.at-a.at)) }
	hull := f.hull[:0]
	for _, r := range f.recent {
		for n := len(hull); n >= 2 && slope(hull[n-2], hull[n-1]) >= slope(hull[n-1], r); n-- {
			hull = hull[:n-1]
		}
		hull = append(hull, r)
	}
	f.hull = hull
	i := slices.IndexFunc(hull, func(r request) bool { return r.at > t })
	return slope(hull[i-1], hull[i])
}
