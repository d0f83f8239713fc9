package eeg

import "math"

// StatusDecoder finds the codes in a stream of trigger words, such as BioSemi's
// Status channel. Only bits 0-15 count. It allows for
//
//   - inputs that idle high: bits that are always set are taken off, so 65482 is
//     code 202, and on a port that rests at 255 a code is the byte that it reads;
//   - a code whose bits settle over up to a millisecond (one sample at least),
//     which is placed at the first sample that moved;
//   - a code that follows another with no zero between;
//   - buttons on bits 8-15, which are events of their own (256 and up) unless
//     they change together with bits 0-7, as a 16-bit code does.
type StatusDecoder struct {
	settle int // the longest level, in samples, that may be a transition
	sample int

	stuck     uint16 // bits 0-7 that have always been set
	restsHigh bool   // 255 on bits 0-7 is no code
	idleHigh  uint16 // bits 8-15 at rest
	wide      bool   // bits 8-15 belong to the current code

	settled uint16 // the last level accepted
	level   uint16 // the current level
	since   int    // where the current level began
	onset   int    // where the move to the current level began
}

// NewStatusDecoder returns a decoder that takes its first word as the idle level.
func NewStatusDecoder(rateHz float64) *StatusDecoder {
	return &StatusDecoder{settle: max(1, int(math.Round(rateHz/1000)))}
}

// Decode takes the next words and appends to events the codes that have
// settled. Their samples count from the first word ever given.
func (d *StatusDecoder) Decode(events []Event, words []int32) []Event {
	if d.sample == 0 && len(words) > 0 {
		d.level = uint16(words[0])
		d.settled = d.level
		d.setIdle(d.level)
	}
	return d.decode(events, words)
}

// Flush appends the code that was still settling when the stream ended.
func (d *StatusDecoder) Flush(events []Event) []Event { return d.accept(events) }

// StatusEvents decodes a whole trigger channel as StatusDecoder does, but finds
// the idle level from all of it, so that it may begin in the middle of a code.
func StatusEvents(words []int32, rateHz float64) []Event {
	if len(words) == 0 {
		return nil
	}
	d := NewStatusDecoder(rateHz)
	idle := idleLevel(words)
	d.setIdle(idle)
	d.level = uint16(words[0])
	d.settled = d.level
	// A short first level is a pulse; a long one was left from before the recording.
	for _, w := range words[:min(len(words), int(rateHz/10)+1)] {
		if uint16(w) != d.level {
			d.settled = idle
		}
	}
	return d.Flush(d.decode(nil, words))
}

func idleLevel(words []int32) uint16 {
	var lows, highs [256]int
	always := uint16(0xFFFF)
	for _, w := range words {
		lows[uint8(w)]++
		highs[uint8(w>>8)]++
		always &= uint16(w)
	}
	var idle uint16
	switch half := len(words) / 2; {
	case uint8(words[0]) == 0xFF && lows[0xFF] > 1, lows[0xFF] > half:
		idle = 0xFF
	case lows[uint8(always)] > half:
		idle = always & 0xFF
	}
	usual := 0
	for level, n := range highs {
		if n > highs[usual] {
			usual = level
		}
	}
	resting, count := idle|uint16(usual)<<8, 0
	for _, w := range words {
		if uint16(w) == resting {
			count++
		}
	}
	// Pull-ups set the top bit. Without it, the level may be a 16-bit code that is held.
	if usual >= 0x80 || count > len(words)/2 {
		return resting
	}
	return idle
}

func (d *StatusDecoder) setIdle(idle uint16) {
	d.idleHigh = idle & 0xFF00
	if d.restsHigh = idle&0xFF == 0xFF; !d.restsHigh {
		d.stuck = idle & 0xFF
	}
}

func (d *StatusDecoder) decode(events []Event, words []int32) []Event {
	for _, w := range words {
		if next := uint16(w); next != d.level {
			onTheWay := d.level != d.settled && (d.level^d.settled)&^(next^d.settled) == 0
			if !onTheWay {
				events = d.accept(events)
				d.onset = d.sample
			}
			d.level, d.since = next, d.sample
		} else if d.sample-d.since == d.settle {
			events = d.accept(events)
		}
		d.sample++
	}
	return events
}

// accept takes the current level as settled, and appends its code if it has one.
func (d *StatusDecoder) accept(events []Event) []Event {
	changed := d.level ^ d.settled
	if changed == 0 {
		return events
	}
	d.settled = d.level
	d.stuck &= d.level
	low := d.level & 0xFF &^ d.stuck
	if d.restsHigh && low == 0xFF {
		low = 0
	}
	high := d.level & 0xFF00
	if high != 0 {
		high ^= d.idleHigh
	}
	lowMoved, highMoved := changed&0xFF != 0, changed&0xFF00 != 0
	d.wide = high != 0 && (d.wide || highMoved && lowMoved && low != 0)

	var code uint16
	switch {
	case d.wide:
		code = high | low
	case lowMoved && low != 0:
		code = low
	case highMoved:
		code = high
	}
	if code == 0 {
		return events
	}
	return append(events, Event{Sample: d.onset, Code: int(code)})
}
