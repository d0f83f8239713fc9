// Package clock relates an amplifier's sample count to the host's clock.
//
// A packet can arrive late but never early, so the truth is the line that passes
// under every arrival and closest to them all: the edge of their lower convex hull
// above their mean sample (the linear programme of Moon, Skelly and Towsley,
// INFOCOM 1999). What remains is the least delay of the link, a constant.
package clock

import (
	"math"
	"sort"
	"time"
)

const (
	// A time is placed by the points within this many seconds of stream on either
	// side, so that the fit follows a drift that itself changes.
	windowSeconds = 60
	// The window grows up to this where packets are seldom prompt.
	maxWindowSeconds = 960
	// It stops growing once the fit is in less doubt than this.
	sureSeconds = 150e-6
	// A stretch shorter than this says too little about the drift.
	slopeSeconds = 5
	// One point is kept for each such part of a second: the least late.
	pointsPerSecond = 4
)

// Point says that a sample had been taken by a time since the epoch.
type Point struct {
	Sample int
	At     time.Duration
}

// Fit maps times to samples. Its stream is made of stretches, between which an
// unknown time passed.
type Fit struct {
	rateHz float64
	// period is the nominal number of host nanoseconds to a sample.
	period    float64
	stretches []stretch
}

type stretch struct {
	first  int
	points []Point
}

// New returns an empty fit of a stream of rateHz that runs at speed times real time.
func New(rateHz, speed float64) *Fit {
	return &Fit{rateHz: rateHz, period: 1e9 / (rateHz * speed), stretches: []stretch{{}}}
}

// Jump begins a new stretch at a sample.
func (f *Fit) Jump(sample int) { f.stretches = append(f.stretches, stretch{first: sample}) }

// Add takes the next point. If that completes a part of a second, it returns the
// point kept for that part.
func (f *Fit) Add(p Point) (kept Point, ok bool) {
	s := &f.stretches[len(f.stretches)-1]
	if len(s.points) == 0 {
		s.points = append(s.points, p)
		return p, true
	}
	last := &s.points[len(s.points)-1]
	part := max(1, int(f.rateHz/pointsPerSecond))
	switch {
	case p.Sample <= last.Sample:
	case p.Sample/part != last.Sample/part:
		kept, ok = *last, true
		s.points = append(s.points, p)
	case float64(p.At-last.At) < float64(p.Sample-last.Sample)*f.period:
		*last = p
	}
	return kept, ok
}

// Since returns the points of the latest stretch from a sample on.
func (f *Fit) Since(sample int) []Point {
	points := f.stretches[len(f.stretches)-1].points
	return points[sort.Search(len(points), func(i int) bool { return points[i].Sample >= sample }):]
}

// Forget drops what is too old to place the present, so that a live fit stays small.
func (f *Fit) Forget() {
	for len(f.stretches) > 8 {
		f.stretches = f.stretches[1:]
	}
	s := &f.stretches[len(f.stretches)-1]
	s.points = s.points[max(0, len(s.points)-2*windowSeconds*pointsPerSecond):]
}

// Sample returns the first sample taken at or after a time, and never less than 0.
// A time between two stretches falls before the later one's first sample, or on it.
func (f *Fit) Sample(at time.Duration) int {
	sample, limit := 0, math.MaxInt
	for i := len(f.stretches) - 1; i >= 0; i-- {
		s := f.stretches[i]
		if len(s.points) == 0 {
			continue
		}
		sample = min(limit, int(math.Ceil(f.lineAt(s.points, at).position(at)-1e-3)))
		if sample >= s.first {
			break
		}
		limit = s.first
	}
	return max(0, sample)
}

// DriftPPM is how fast the amplifier's clock ran against the host's over the
// longest stretch, or 0 if that is too short to say.
func (f *Fit) DriftPPM() float64 { return (f.period/f.longPeriod() - 1) * 1e6 }

// lineAt fits the points around a time, taking in more until enough came promptly.
func (f *Fit) lineAt(points []Point, at time.Duration) line {
	i := sort.Search(len(points), func(i int) bool { return points[i].At >= at })
	for reach := windowSeconds * pointsPerSecond; ; reach *= 2 {
		from := max(0, min(i-reach, len(points)-2*reach))
		near := points[from:min(len(points), from+2*reach)]
		l, ok := f.envelope(near)
		if !ok {
			return under(near, f.longPeriod())
		}
		if doubt, _ := f.doubts(l, near); doubt < sureSeconds {
			return l
		}
		if len(near) == len(points) || reach >= maxWindowSeconds*pointsPerSecond {
			return f.best(l, near)
		}
	}
}

func (f *Fit) longPeriod() float64 {
	var longest []Point
	for _, s := range f.stretches {
		if len(s.points) > len(longest) {
			longest = s.points
		}
	}
	if l, ok := f.envelope(longest); ok {
		return f.best(l, longest).period
	}
	return f.period
}
