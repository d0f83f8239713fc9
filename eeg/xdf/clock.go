package xdf

import (
	"math"
	"slices"
	"sort"

	"paradigm/eeg/internal/robust"
)

// clockOffset is one measurement of what to add to a stream's clock to get the recorder's.
type clockOffset struct {
	time, value float64
	samples     int // of the stream, before it in the file
}

// synchronize moves the stream's stamps onto the recorder's clock. The offsets
// get one line for each life of the stream's clock, which restarts with its computer.
func (s *stream) synchronize() {
	if len(s.offsets) == 0 {
		return
	}
	const reset = 1.0 // seconds
	lines := make([]robust.Line, 0, len(s.offsets))
	var times, values []float64
	for k, o := range s.offsets {
		times, values = append(times, o.time), append(values, o.value)
		if k+1 == len(s.offsets) || s.offsets[k+1].time < o.time || math.Abs(s.offsets[k+1].value-o.value) > reset {
			lines = append(lines, slices.Repeat([]robust.Line{robust.FitLine(times, values)}, len(times))...)
			times, values = nil, nil
		}
	}
	// Two lives may cover the same times, so a stamp takes the nearest in time
	// of the measurements that lie near it in the file.
	next := 0
	for i, t := range s.stamps {
		for next < len(s.offsets) && s.offsets[next].samples <= i {
			next++
		}
		best := max(0, next-2)
		for k := best + 1; k < min(len(s.offsets), next+2); k++ {
			if math.Abs(s.offsets[k].time-t) < math.Abs(s.offsets[best].time-t) {
				best = k
			}
		}
		s.stamps[i] += lines[best].At(t)
	}
}

// stretch is a run of samples with no jump in time. Its knots are the mean
// time and the mean sample of each quarter of a second.
type stretch struct {
	first, end     int
	times, samples []float64
	rateHz         float64
}

func smooth(stamps []float64, jumps []int, rateHz float64) []stretch {
	var stretches []stretch
	first, size := 0, int(rateHz/4)+1
	for _, end := range append(slices.Clip(jumps), len(stamps)) {
		s := stretch{first: first, end: end, rateHz: rateHz}
		for from := first; from < end; from += size {
			part := stamps[from:min(from+size, end)]
			var sum float64
			for _, t := range part {
				sum += t - part[0]
			}
			s.times = append(s.times, part[0]+sum/float64(len(part)))
			s.samples = append(s.samples, float64(from)+float64(len(part)-1)/2)
		}
		stretches, first = append(stretches, s), end
	}
	return stretches
}

// locate returns the sample at a time, or -1 if none was recorded then. It goes
// by a line through the surrounding ten seconds, which evens out the stamps'
// jitter and still follows a clock that wanders.
func locate(stretches []stretch, t float64) int {
	const neighbours = 20
	for _, s := range stretches {
		if margin := 1 + 1/s.rateHz; t < s.times[0]-margin || t > s.times[len(s.times)-1]+margin {
			continue
		}
		k := sort.SearchFloat64s(s.times, t)
		from, to := max(0, k-neighbours), min(len(s.times), k+neighbours)
		line := robust.FitLine(s.times[from:to], s.samples[from:to])
		if to-from < 2 {
			line.Slope = s.rateHz
		}
		if at := math.Round(line.At(t)); at >= float64(s.first) && at < float64(s.end) {
			return int(at)
		}
	}
	return -1
}
