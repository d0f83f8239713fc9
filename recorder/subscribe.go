package recorder

import (
	"slices"

	"paradigm/eeg"
)

// Block is some consecutive samples. Subscribers share it, and must not change it.
type Block struct {
	First int
	// Data has a slice for each channel of the Layout, with the very values that
	// reading the recording gives: µV, and for Status the unsigned word.
	Data [][]float32
	// Triggers are the codes found in Status. One may lie just before First.
	Triggers []eeg.Event
	// Break says that this block does not continue the one before: there was a gap,
	// or the subscriber fell so far behind that it missed some.
	Break bool
}

// A subscriber may fall this many blocks behind, or about this many values.
const maxBlocksBehind, maxValuesBehind = 4096, 1 << 24

type subscriber struct {
	blocks chan Block
	// broken and triggers are owed from blocks that were not sent.
	broken   bool
	triggers []eeg.Event
}

// Subscribe delivers the samples from now on, until cancel is called. A slow
// reader misses blocks, and never delays the recording.
func (a *Amplifier) Subscribe() (blocks <-chan Block, cancel func()) {
	s := &subscriber{blocks: make(chan Block, maxBlocksBehind)}
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.closed {
		close(s.blocks)
	} else {
		a.subscribers = append(a.subscribers, s)
	}
	return s.blocks, func() {
		a.mu.Lock()
		defer a.mu.Unlock()
		if i := slices.Index(a.subscribers, s); i >= 0 {
			a.subscribers = slices.Delete(a.subscribers, i, i+1)
			close(s.blocks)
		}
	}
}

// publish offers frames to each subscriber. With none, it only notes what they are owed.
func (a *Amplifier) publish(frames []int32, first int, triggers []eeg.Event, broken bool) {
	var data [][]float32
	for _, s := range a.subscribers {
		s.broken, s.triggers = s.broken || broken, append(s.triggers, triggers...)
		if behind := len(s.blocks); len(frames) == 0 || behind == maxBlocksBehind || behind*len(frames) > maxValuesBehind {
			s.broken, s.triggers = true, s.triggers[max(0, len(s.triggers)-maxBlocksBehind):]
			continue
		}
		if data == nil {
			data = a.scale(frames)
		}
		s.blocks <- Block{first, data, s.triggers, s.broken}
		s.broken, s.triggers = false, nil
	}
}

// scale parts frames into channels, in their units.
func (a *Amplifier) scale(frames []int32) [][]float32 {
	n := len(frames) / a.width
	values, data := make([]float32, len(frames)), make([][]float32, a.width)
	for c := range data {
		data[c] = values[c*n : (c+1)*n : (c+1)*n]
	}
	for c, step := range a.steps {
		for i := range n {
			data[c][i] = float32(frames[i*a.width+c]) * float32(step)
		}
	}
	for i := range n {
		data[a.width-1][i] = float32(frames[(i+1)*a.width-1] & (1<<24 - 1))
	}
	return data
}
