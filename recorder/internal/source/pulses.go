package source

import "math"

// Pulses turns codes into the levels of a Status channel, never merging two.
type Pulses struct {
	length int
	// queue holds the pulses that are not over, and none may begin before free.
	queue []pulse
	free  int
}

type pulse struct{ from, code int }

// pulseGap samples lie between two pulses.
const pulseGap = 2

// NewPulses makes pulses of this many seconds, or of the least that cannot be taken
// for a code that is still settling.
func NewPulses(rateHz, seconds float64) *Pulses {
	length := max(3, int(math.Round(rateHz/1000))+2, int(seconds*rateHz))
	return &Pulses{length: length, free: 1} // a pulse on the first sample would have no edge
}

// Add queues a code, and returns where its pulse begins: at sample, or as soon
// after as the line is free.
func (p *Pulses) Add(sample, code int) int {
	sample = max(sample, p.free)
	p.queue, p.free = append(p.queue, pulse{sample, code}), sample+p.length+pulseGap
	return sample
}

// Level returns the trigger bits at a sample. Samples must be asked for in order.
func (p *Pulses) Level(sample int) int32 {
	for len(p.queue) > 0 && p.queue[0].from+p.length <= sample {
		p.queue = p.queue[1:]
	}
	if len(p.queue) > 0 && p.queue[0].from <= sample {
		return int32(p.queue[0].code & 0xffff)
	}
	return 0
}
