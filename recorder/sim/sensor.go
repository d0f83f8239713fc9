package sim

import (
	"cmp"
	"math"
	"math/rand/v2"
	"time"
)

const (
	sensorMicrovolts = 20000
	markerHz         = 200
	markerSeconds    = 0.02
)

// sensor renders a photodiode, whose patch turns from dark to light or back at
// each cue, or an audio marker, which gives a sine burst.
type sensor struct {
	Sensor
	audio  bool
	rateHz float64
	rng    *rand.Rand
	noise  noise

	// onsets are those still to come, in seconds.
	onsets    []float64
	lastOnset float64
	// The photodiode moves from level from towards level to.
	from, to float64
}

func newSensor(s Sensor, audio bool, rateHz float64, rng *rand.Rand) *sensor {
	s.FlickerHz, s.Noise = cmp.Or(s.FlickerHz, 240), cmp.Or(s.Noise, 0.005)
	return &sensor{Sensor: s, audio: audio, rateHz: rateHz, rng: rng, noise: noise(rng.Uint64()), lastOnset: math.Inf(-1)}
}

// cue returns when a cue sent at this time really begins. Without a sensor it is at once.
func (s *sensor) cue(at float64) float64 {
	if s == nil {
		return at
	}
	at += max(0, s.Lag.Seconds()+s.Jitter.Seconds()*s.rng.NormFloat64())
	s.onsets = append(s.onsets, at)
	return at
}

// light is the photodiode's level, 0 to 1, at time t.
func (s *sensor) light(t float64) float64 {
	if s.Rise <= 0 {
		return s.to
	}
	return s.to + (s.from-s.to)*math.Exp((s.lastOnset-t)/s.Rise.Seconds())
}

// sample returns the channel's n-th sample in µV.
func (s *sensor) sample(n int) float64 {
	t := float64(n) / s.rateHz
	for len(s.onsets) > 0 && sampleAt(s.onsets[0], s.rateHz) <= n {
		s.from, s.to = s.light(s.onsets[0]), 1-s.to
		s.lastOnset, s.onsets = s.onsets[0], s.onsets[1:]
	}
	v := 0.0
	switch {
	case s.FallsOff > 0 && t >= s.FallsOff.Seconds():
	case !s.audio:
		v = s.light(t) * (1 - s.Flicker*hann(t, 1/s.FlickerHz))
	case t-s.lastOnset < max(markerSeconds, 4/s.rateHz):
		v = math.Sin(2 * math.Pi * min(markerHz, s.rateHz/4) * (t - s.lastOnset))
	}
	if s.Inverted {
		v = -v
	}
	return sensorMicrovolts * (v + s.Noise*float64(s.noise.next()))
}

// sampleAt returns the first sample at or after a time, forgiving the rounding of
// that time to nanoseconds.
func sampleAt(seconds, rateHz float64) int {
	return int(math.Ceil((seconds - time.Nanosecond.Seconds()) * rateHz))
}
