// Package audio plays sounds as one endless stream, so that their intervals are
// exact to the sample, and predicts when each sample leaves the sound card.
package audio

import (
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"paradigm/stimuli/internal/realtime"
)

// Rate is the stream's frames a second. A frame is a left and a right sample.
const Rate = 48000

const (
	// cardBuffer is the sound that the card holds. It is generous, since the
	// threads that fill it have no real-time priority and cues are known ahead.
	cardBuffer = 160 * time.Millisecond
	// queued is the sound kept ready for the card's next requests.
	queued = 200 * time.Millisecond
	// Lead is how far ahead a sound has to be scheduled. The card takes up to
	// half its buffer at a time, before it has room.
	Lead = queued + cardBuffer*3/2 + 20*time.Millisecond
	// patience is how long a card may ask for nothing before it counts as gone.
	patience = 3 * time.Second
)

// Frames returns the whole number of frames nearest to d.
func Frames(d time.Duration) int64 { return int64(math.Round(d.Seconds() * Rate)) }

func duration(frames int64) time.Duration {
	return time.Duration(math.Round(float64(frames) * float64(time.Second) / Rate))
}

// Clip is a mono sound that starts at a frame.
type Clip struct {
	Frame   int64
	Samples []float32
}

// burst is the audio marker: four cycles of 200 Hz, low enough for an EEG amplifier's filters.
var burst = func() []float32 {
	b := make([]float32, Rate/50)
	for i := range b {
		b[i] = float32(0.8 * math.Sin(2*math.Pi*200*float64(i)/Rate))
	}
	return b
}()

// Stream mixes clips for a card. It is safe for concurrent use.
type Stream struct {
	clock  realtime.Clock
	marker bool
	epoch  time.Time
	close  func()
	// connected reports whether the card is still there.
	connected func() bool

	// origin is the time since epoch of frame 0, were the card's rate exact.
	// It moves as the card drifts, and is read without a lock.
	origin atomic.Int64
	// latency is the time from the card's taking a frame to its output, as far
	// as it is known. Calibration measures the rest.
	latency atomic.Int64

	mu      sync.Mutex
	clips   []Clip
	written int64
	fit     fit
}

// NewStream returns a stream that no card reads yet. With marker, the right
// channel carries a burst at each clip's start instead of the clip.
func NewStream(clock realtime.Clock, marker bool) *Stream {
	return &Stream{clock: clock, marker: marker, epoch: clock.Now(), close: func() {}, connected: func() bool { return true }}
}

// Time predicts when a frame is heard. It neither allocates nor waits.
func (s *Stream) Time(frame int64) time.Time {
	return s.epoch.Add(time.Duration(s.origin.Load()+s.latency.Load()) + duration(frame))
}

// Play schedules clips, whose frames count from the moment start, and returns
// the frame that start became. If it is too soon, they all move later together.
func (s *Stream) Play(start time.Time, clips ...Clip) int64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	first := Frames(start.Sub(s.Time(0)))
	for _, c := range clips {
		first = max(first, s.written-c.Frame)
	}
	for _, c := range clips {
		s.clips = append(s.clips, Clip{first + c.Frame, c.Samples})
	}
	return first
}

// Silence drops all sound that the card has not been given yet.
func (s *Stream) Silence() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.clips = s.clips[:0]
}

// Underruns counts the times that the card ran dry, if that can have disturbed a
// sound or its predicted time between from and to. It is not yet sure while it
// is judging a delay, which takes about a second.
func (s *Stream) Underruns(from, to time.Time) (n int, sure bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	// What the card held at its last request was still played.
	last := to.Sub(s.epoch) - time.Duration(s.latency.Load())
	for _, u := range s.fit.underruns {
		if u.from < last && u.to > from.Sub(s.epoch) {
			n++
		}
	}
	return n, s.fit.low > last && (!s.fit.suspicious || s.fit.beforeGap > last)
}

func (s *Stream) sinceRequest() time.Duration { return s.clock.Now().Sub(s.epoch) - s.fit.latest }

// Err reports a card that has stopped.
func (s *Stream) Err() error {
	connected := s.connected()
	s.mu.Lock()
	defer s.mu.Unlock()
	if !connected || s.sinceRequest() > patience {
		return errors.New("the sound device has stopped playing; check that it is plugged in and is the system's default output")
	}
	return nil
}

// Close stops the card.
func (s *Stream) Close() { s.close() }

// fill writes the next frames into stereo, left and right interleaved. The card
// calls it at the moment now, when it has taken all but waiting frames so far.
func (s *Stream) fill(stereo []float32, waiting int, now time.Time) {
	s.mu.Lock()
	defer s.mu.Unlock()
	at := now.Sub(s.epoch)
	s.origin.Store(int64(s.fit.add(at, at-duration(s.written-int64(waiting)))))

	clear(stereo)
	for _, c := range s.clips {
		right := c.Samples
		if s.marker {
			right = burst
		}
		mix(stereo, 0, c.Samples, c.Frame-s.written)
		mix(stereo, 1, right, c.Frame-s.written)
	}
	for i, v := range stereo {
		stereo[i] = max(-1, min(1, v))
	}
	s.written += int64(len(stereo) / 2)
	s.clips = slices.DeleteFunc(s.clips, func(c Clip) bool {
		return c.Frame+int64(max(len(c.Samples), len(burst))) <= s.written
	})
}

// mix adds samples to one channel, the first of them at frame offset, which may lie outside stereo.
func mix(stereo []float32, channel int, samples []float32, offset int64) {
	end := min(int64(len(stereo)/2), offset+int64(len(samples)))
	for i := max(0, offset); i < end; i++ {
		stereo[2*i+int64(channel)] += samples[i-offset]
	}
}
