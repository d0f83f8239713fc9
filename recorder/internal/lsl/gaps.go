package lsl

import "math"

// gapFinder finds losses from time stamps, since LSL has no counter.
//
// Where the stamps are evenly spaced, they come from the device's own count, and
// one missing sample shows. Where they jitter, they are times of arrival somewhere,
// and only a long jump shows, not how much it lost.
type gapFinder struct {
	rateHz     float64
	last, step float64
	// seen counts the stamps, and even those since one that was out of step.
	seen, even int
}

const (
	evenSeconds = 2 // longer than a chunk, within which stamps are always even
	evenWithin  = 5e-6
	jumpSeconds = 0.3
)

// peek says what lies between the last stamp added and this one.
func (g *gapFinder) peek(stamp float64) (lost int, jump bool) {
	elapsed := stamp - g.last
	switch {
	case g.seen == 0:
		return 0, false
	case float64(g.even) > evenSeconds*g.rateHz && g.step > 0.5/g.rateHz && elapsed > 1.9*g.step:
		steps := min(elapsed/g.step, 1<<30)
		return int(steps+0.5) - 1, math.Abs(steps-math.Round(steps)) > 0.1
	}
	// A program that stamps each sample as it passes on a burst leaves regular pauses.
	return 0, math.Abs(elapsed) > jumpSeconds && g.step > 0.5/g.rateHz || math.Abs(elapsed) > 4*jumpSeconds
}

// add takes the next stamp, and what peek said was lost before it.
func (g *gapFinder) add(stamp float64, lost int) {
	if lost == 0 {
		step := stamp - g.last
		if g.even++; !(math.Abs(step-g.step) < evenWithin) {
			g.even = 0
		}
		g.step = step
	}
	g.last, g.seen = stamp, g.seen+1
}
