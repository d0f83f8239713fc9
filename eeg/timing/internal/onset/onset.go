// Package onset finds the sample at which a photodiode or an audio sensor began
// to respond to each cue.
//
// Edges in the smoothed signal say which cues were seen, and roughly when. The
// signal before each edge, with its flicker and hum, is then carried forward
// and taken off, and the start of what remains is fitted with a rise whose time
// constant all the cues share.
package onset

import (
	"math"
	"slices"

	"paradigm/eeg/internal/robust"
)

// None stands for the onset of a cue that the sensor did not see.
const None = -1

// Times in seconds.
const (
	// An onset is looked for from earliest to latest after its trigger.
	earliest, latest = -0.05, 0.3
	// smoothing spans a cycle of mains hum and several of a backlight's flicker.
	smoothing = 0.02
	// lead is the longest that an edge is found after its onset.
	lead = 0.03
	// quiet is the time before that from which the baseline is taken.
	quiet = 0.03
)

type signal struct {
	x      []float32
	rateHz float64
}

func (s signal) samples(seconds float64) int { return int(math.Round(seconds * s.rateHz)) }

func (s signal) width() int { return max(2, s.samples(smoothing)) }

// Find returns the first sample at or after the onset that follows each trigger,
// or None. The signal may step either way, flash, or carry a burst of sound; a
// NaN counts as no change. No two triggers get the same onset.
func Find(x []float32, rateHz float64, triggers []int) []int {
	s := signal{withoutNaN(x), rateHz}
	smooth := movingMean(s.x, s.width())
	edges := s.findEdges(s.loudness(smooth), triggers, 1)
	isSound := s.oscillates(edges)
	if !isSound {
		edges = s.findEdges(smooth, triggers, 0)
	}

	onsets := make([]int, len(triggers))
	groups := map[bool][]*response{} // a screen brightens and darkens at different speeds
	for i, e := range edges {
		onsets[i] = None
		if e.at != None && (isSound || !s.crowded(smooth, e)) {
			r := s.isolate(e)
			r.cue = i
			groups[e.height > 0] = append(groups[e.height > 0], r)
		}
	}
	for _, group := range groups {
		for k, at := range s.fitOnsets(group, isSound) {
			onsets[group[k].cue] = at
		}
	}
	return onsets
}

// crowded reports whether another change lies so close before an edge that
// there is no baseline to measure it from.
func (s signal) crowded(smooth []float32, e edge) bool {
	start := e.at - s.leadSamples()
	before := smooth[start-s.quietSamples() : start+s.width()/2]
	return float64(slices.Max(before)-slices.Min(before)) > 0.6*math.Abs(e.height)
}

func withoutNaN(x []float32) []float32 {
	clean := make([]float32, len(x))
	var last float32
	for i, v := range x {
		if math.Abs(float64(v)) < 1e30 {
			last = v
		}
		clean[i] = last
	}
	return clean
}

// movingMean averages each sample with the width-1 before it, as far as there are any.
func movingMean(x []float32, width int) []float32 {
	means := make([]float32, len(x))
	var sum float64
	for i, v := range x {
		sum += float64(v)
		if i >= width {
			sum -= float64(x[i-width])
		}
		means[i] = float32(sum / float64(min(i+1, width)))
	}
	return means
}

// loudness is the smoothed distance of the signal from its own mean.
func (s signal) loudness(smooth []float32) []float32 {
	distance := make([]float32, len(s.x))
	for i, v := range s.x {
		distance[i] = max(v-smooth[i], smooth[i]-v)
	}
	return movingMean(distance, s.width())
}

// oscillates reports whether the signal swings to both sides of its baseline
// after the edges, as sound does and light does not.
func (s signal) oscillates(edges []edge) bool {
	var oneSided []float64
	for _, e := range edges {
		if e.at == None {
			continue
		}
		start := e.at - s.leadSamples()
		baseline := mean(s.x[start-s.quietSamples() : start])
		var sum, size float64
		for _, v := range s.x[e.at-s.width()/2 : min(len(s.x), e.at+s.width())] {
			d := float64(v) - baseline
			sum, size = sum+d*math.Abs(d), size+d*d
		}
		oneSided = append(oneSided, math.Abs(sum)/max(size, 1e-30))
	}
	return len(oneSided) > 0 && robust.Median(oneSided) < 0.5
}

func (s signal) leadSamples() int  { return max(s.width()+1, s.samples(lead)) }
func (s signal) quietSamples() int { return max(12, s.samples(quiet)) }

func mean(x []float32) float64 {
	var sum float64
	for _, v := range x {
		sum += float64(v)
	}
	return sum / float64(len(x))
}
