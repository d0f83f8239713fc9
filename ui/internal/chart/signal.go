// Package chart holds the widgets that draw data: traces, a head map, a trial's
// timeline, and pictures rendered in the background.
package chart

import (
	"math"

	"paradigm/eeg"
)

const (
	// drawnHz is the highest rate kept for drawing; faster signals are averaged down.
	drawnHz = 512
	// keptSeconds is the longest stretch that traces can show.
	keptSeconds = 30
	// driftHz is the corner of the high-pass filter that keeps a trace in its row.
	driftHz = 0.5
)

// signal is the last half minute of some channels, prepared for the eye alone:
// offsets and drift are removed, and it is thinned to at most drawnHz.
type signal struct {
	channels []eeg.Channel
	factor   int     // samples to a point
	rateHz   float64 // of points
	rings    [][]float32
	common   []float32 // the mean of the EEG channels
	excluded []bool    // from that mean
	// ranges bound each Misc channel, whose unit and size are unknown; widened counts their changes.
	ranges  []float32
	widened int
	level   []float64
	sums    []float64
	filled  int // samples in sums
	// start and end are the first point given and one past the last, counted from sample 0.
	start, end int
}

func newSignal(channels []eeg.Channel, rateHz float64) *signal {
	n := len(channels)
	s := &signal{
		channels: channels, factor: int(math.Ceil(rateHz / drawnHz)),
		rings: make([][]float32, n), ranges: make([]float32, n), excluded: make([]bool, n), level: make([]float64, n), sums: make([]float64, n),
	}
	s.rateHz = rateHz / float64(s.factor)
	s.common = make([]float32, int(keptSeconds*s.rateHz)+1)
	for c := range s.rings {
		s.rings[c] = make([]float32, len(s.common))
	}
	return s
}

// restart forgets everything, and takes the next sample to be the one given.
func (s *signal) restart(sample int) {
	s.start, s.end, s.filled = sample/s.factor, sample/s.factor, 0
	clear(s.sums)
}

// add appends data[channel][sample], in µV.
func (s *signal) add(data [][]float32) {
	if len(data) < len(s.rings) || len(s.rings) == 0 {
		return
	}
	size, follow := len(s.common), 1-math.Exp(-2*math.Pi*driftHz/s.rateHz)
	end, filled := s.end, s.filled
	for c, ring := range s.rings {
		end, filled = s.end, s.filled
		sum, level := s.sums[c], s.level[c]
		for _, v := range data[c] {
			sum += float64(v)
			if filled++; filled < s.factor {
				continue
			}
			point := sum / float64(s.factor)
			if math.IsNaN(point) || math.IsInf(point, 0) {
				point = level
			}
			if end == s.start {
				level = point
			}
			level += follow * (point - level)
			ring[end%size] = float32(point - level)
			if size := float32(math.Abs(point - level)); s.channels[c].Type == eeg.Misc && size > s.ranges[c] {
				s.ranges[c], s.widened = 1.5*size, s.widened+1
			}
			end, filled, sum = end+1, 0, 0
		}
		s.sums[c], s.level[c] = sum, level
	}
	for i := max(s.end, end-size); i < end; i++ {
		s.common[i%size] = s.meanEEG(i % size)
	}
	s.end, s.filled = end, filled
}

func (s *signal) meanEEG(at int) float32 {
	var sum, n float32
	for c, ring := range s.rings {
		if s.channels[c].Type == eeg.EEG && !s.excluded[c] {
			sum, n = sum+ring[at], n+1
		}
	}
	if n < 2 {
		return 0
	}
	return sum / n
}

// window returns channel c from point from up to the end, in buf. With
// referenced, the common mean is taken from every good electrode.
func (s *signal) window(buf []float32, c, from int, referenced bool) []float32 {
	referenced = referenced && !s.excluded[c] && s.channels[c].Type != eeg.Misc
	buf = buf[:0]
	for at, n := from%len(s.common), s.end-from; n > 0; n-- {
		v := s.rings[c][at]
		if referenced {
			v -= s.common[at]
		}
		buf = append(buf, v)
		if at++; at == len(s.common) {
			at = 0
		}
	}
	return buf
}

// oldest is the first point still held.
func (s *signal) oldest() int { return max(s.start, s.end-len(s.common)) }
