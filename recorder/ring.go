package recorder

// ring holds the latest samples: four seconds, or less of a very large stream.
type ring struct {
	values []int32
	width  int
	// written counts the values ever appended.
	written int
}

func newRing(width int, rateHz float64) ring {
	const seconds, maxValues = 4, 1 << 23
	return ring{values: make([]int32, width*min(int(seconds*rateHz), maxValues/width)), width: width}
}

func (r *ring) append(frames []int32) {
	for len(frames) > 0 {
		n := copy(r.values[r.written%len(r.values):], frames)
		frames, r.written = frames[n:], r.written+n
	}
}

// latest returns a copy of the last n frames, or of as many as there are.
func (r *ring) latest(n int) []int32 {
	frames := make([]int32, min(n*r.width, r.written, len(r.values)))
	done := copy(frames, r.values[(r.written-len(frames))%len(r.values):])
	copy(frames[done:], r.values)
	return frames
}
