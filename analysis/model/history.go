package model

import (
	"math"

	"paradigm/analysis/internal/dataset"
	"paradigm/analysis/internal/epoch"
)

// history keeps the latest samples of a model's channels, in a ring.
type history struct {
	picks []int
	ring  [][]float32
	// The unbroken samples so far are [from, to); older ones than fit the ring are gone.
	from, to int
	// stride is the most that is added at once, so that a huge block overwrites nothing unread.
	stride int
}

func newHistory(picks []int, rateHz, seconds float64) *history {
	h := &history{picks: picks, stride: int(math.Ceil(rateHz))}
	for range picks {
		h.ring = append(h.ring, make([]float32, int(math.Ceil(seconds*rateHz))+2*h.stride))
	}
	return h
}

// add stores a block of the rig's channels piece by piece, and calls added after each.
func (h *history) add(first int, data [][]float32, added func()) {
	if first != h.to {
		h.from, h.to = first, first
	}
	for done, n := 0, len(data[h.picks[0]]); done < n; done += h.stride {
		end := min(done+h.stride, n)
		for i, ring := range h.ring {
			piece := data[h.picks[i]][done:end]
			copy(ring, piece[copy(ring[h.to%len(ring):], piece):])
		}
		h.to += end - done
		added()
	}
}

// window cuts one stretch after an event.
type window struct {
	offset, length int
	cutter         *dataset.Cutter
	raw            [][]float32
}

func newWindow(r dataset.Recipe, w epoch.Window) *window {
	r.Window = w
	offset, length := r.Span()
	raw := make([][]float32, len(r.Channels))
	for i := range raw {
		raw[i] = make([]float32, length)
	}
	return &window{offset, length, r.Cutter(), raw}
}

// end is the first sample after the window of an event.
func (w *window) end(anchor int) int { return anchor + w.offset + w.length }

// cut makes the epoch of an event whose window has ended, and lists its dead channels. It
// fails if a gap lies between the event and the window or within it, or if its samples are gone.
func (w *window) cut(h *history, anchor int) (e epoch.Epoch, dead []int, ok bool) {
	from := anchor + w.offset
	if min(from, anchor) < h.from || from < h.to-len(h.ring[0]) {
		return e, nil, false
	}
	for i, ring := range h.ring {
		copy(w.raw[i][copy(w.raw[i], ring[from%len(ring):]):], ring)
	}
	e, dead = w.cutter.Cut(w.raw)
	return e, dead, true
}
