package audio

import (
	"slices"
	"time"
)

const (
	// window is the span of requests that the fit rests on.
	window = 3 * time.Second
	// driftSpan is the least span over which the card's drift is estimated.
	driftSpan = 15 * time.Second
	// maxDrift is far beyond any crystal's error.
	maxDrift = 1e-3
	// suspectGap between two requests may have emptied the card's buffer.
	suspectGap = cardBuffer * 3 / 4
)

// A step is a lasting rise of all offsets. After a suspect gap a small and
// short one proves an underrun; with no gap it takes more, since a busy
// computer delays requests too.
const (
	stepAfterGap, spanAfterGap = time.Millisecond, 500 * time.Millisecond
	stepAlone, spanAlone       = 3 * time.Millisecond, 1500 * time.Millisecond
)

// request is one call from the card. Its offset is its time less the duration
// of the sound taken so far: constant, but for drift and for scheduling delays,
// which are never negative.
type request struct{ at, offset time.Duration }

// fit follows the lower edge of the offsets.
type fit struct {
	recent []request
	sorted []time.Duration // scratch
	latest time.Duration
	edge   time.Duration // the fitted offset at latest

	drift   float64    // of the offset, in seconds a second
	anchors [2]request // earlier values of edge, older first

	// A run of requests, all above the edge, began at risen.
	risen, suspectAt time.Duration
	suspicious       bool
	steps            int
}

// add takes a request and returns the fitted offset at that time.
func (f *fit) add(at, offset time.Duration) time.Duration {
	gap := at - f.latest
	f.latest = at
	f.edge += time.Duration(f.drift * float64(gap))
	f.recent = append(f.recent, request{at, offset})
	if len(f.recent) == 1 || at < f.recent[0].at+spanAfterGap && f.steps == 0 && f.anchors[0].at == 0 {
		f.edge, f.risen = f.lowerEdge(), at // still filling the card
		return f.edge
	}

	above := offset - f.edge
	if above < stepAlone {
		f.risen = at
	}
	switch {
	case above < stepAfterGap:
		f.suspicious = false
	case gap > suspectGap && !f.suspicious:
		f.suspicious, f.suspectAt = true, at
	}
	switch {
	case f.suspicious && at-f.suspectAt >= spanAfterGap && gap <= suspectGap:
		f.step(f.suspectAt)
	case !f.suspicious && at-f.risen >= spanAlone:
		f.step(f.risen + 1)
	case f.suspicious:
		return f.edge
	}
	f.forget(at - window)
	f.edge = f.lowerEdge()
	f.followDrift()
	return f.edge
}

// step counts an underrun, and starts afresh from the requests since then.
func (f *fit) step(since time.Duration) {
	f.steps++
	f.suspicious, f.risen, f.anchors = false, f.latest, [2]request{}
	f.forget(since)
}

func (f *fit) forget(before time.Duration) {
	f.recent = slices.DeleteFunc(f.recent, func(r request) bool { return r.at < before })
}

// lowerEdge is the fifth percentile of the recent offsets, each carried forward to now.
func (f *fit) lowerEdge() time.Duration {
	f.sorted = f.sorted[:0]
	for _, r := range f.recent {
		f.sorted = append(f.sorted, r.offset+time.Duration(f.drift*float64(f.latest-r.at)))
	}
	slices.Sort(f.sorted)
	return f.sorted[len(f.sorted)/20]
}

// followDrift takes the slope from the edge as it stood 15 to 30 s ago.
func (f *fit) followDrift() {
	now := request{f.latest, f.edge}
	switch {
	case f.anchors[0].at == 0:
		if f.latest-f.recent[0].at > window*9/10 {
			f.anchors = [2]request{now, now}
		}
		return
	case now.at-f.anchors[1].at > driftSpan:
		f.anchors = [2]request{f.anchors[1], now}
	}
	if old := f.anchors[0]; now.at-old.at > driftSpan {
		f.drift = max(-maxDrift, min(maxDrift, float64(now.offset-old.offset)/float64(now.at-old.at)))
	}
}
