package edf

import (
	"encoding/binary"
	"fmt"
	"sync"

	"paradigm/eeg/internal/source"
	"paradigm/eeg/internal/timeline"
)

// bufferBytes is how much is read at once: little enough to stay in the cache.
const bufferBytes = 256 << 10

var buffers = sync.Pool{New: func() any { return new([bufferBytes]byte) }}

type sampleReader struct {
	source.File
	*layout
	channels      []storedChannel
	records       int
	recordSamples int // of the fastest channel
}

type storedChannel struct {
	storedSignal
	gain, bias float64
	trigger    bool
}

func (s *sampleReader) ReadSamples(dst [][]float32, from int) error {
	n, err := timeline.Span(dst, from, len(s.channels), s.records*s.recordSamples)
	if err != nil || n == 0 {
		return err
	}
	buffer := buffers.Get().(*[bufferBytes]byte)
	defer buffers.Put(buffer)

	for done := 0; done < n; {
		record, first := (from+done)/s.recordSamples, (from+done)%s.recordSamples
		count := min(n-done, s.recordSamples-first, bufferBytes/s.width)
		if err := s.readRecord(dst, done, record, first, count, buffer[:]); err != nil {
			return err
		}
		done += count
	}
	for c, channel := range s.channels {
		if dst[c] != nil && channel.samples != s.recordSamples {
			if err := s.interpolate(dst[c], channel, from, buffer[:]); err != nil {
				return err
			}
		}
	}
	return nil
}

// readRecord decodes count samples, from a record's sample first on, into
// dst[c][at:] for the channels at the full rate. Channels that lie close
// together in the file share one read.
func (s *sampleReader) readRecord(dst [][]float32, at, record, first, count int, buffer []byte) error {
	const worthSkipping = 8 << 10
	wanted := func(c int) bool { return dst[c] != nil && s.channels[c].samples == s.recordSamples }
	length := int64(count * s.width)
	for c := 0; c < len(dst); c++ {
		if !wanted(c) {
			continue
		}
		start, last := s.channels[c].offset, c
		for next := c + 1; next < len(dst); next++ {
			offset := s.channels[next].offset
			if offset+length-start > bufferBytes || offset-s.channels[last].offset-length > worthSkipping {
				break
			}
			if wanted(next) {
				last = next
			}
		}
		span := buffer[:s.channels[last].offset+length-start]
		if err := s.readAt(span, record, start+int64(first*s.width)); err != nil {
			return err
		}
		for k := c; k <= last; k++ {
			if channel := &s.channels[k]; wanted(k) {
				channel.decode(dst[k][at:at+count], span[channel.offset-start:], s.width)
			}
		}
		c = last
	}
	return nil
}

func (s *sampleReader) readAt(b []byte, record int, offset int64) error {
	if n, err := s.ReadAt(b, s.headerBytes+int64(record)*s.recordBytes+offset); n < len(b) {
		return fmt.Errorf("cannot read data record %d: %w", record, err)
	}
	return nil
}

// interpolate fills dst from a slower channel: by straight lines, or for a
// trigger channel by holding each value.
func (s *sampleReader) interpolate(dst []float32, c storedChannel, from int, buffer []byte) error {
	first := from * c.samples / s.recordSamples
	end := min((from+len(dst)-1)*c.samples/s.recordSamples+2, s.records*c.samples)
	stored := make([]float32, end-first)
	for at := first; at < end; {
		count := min(end-at, c.samples-at%c.samples, bufferBytes/s.width)
		span := buffer[:count*s.width]
		if err := s.readAt(span, at/c.samples, c.offset+int64(at%c.samples*s.width)); err != nil {
			return err
		}
		c.decode(stored[at-first:][:count], span, s.width)
		at += count
	}
	for i := range dst {
		position := (from + i) * c.samples
		k := position/s.recordSamples - first
		dst[i] = stored[k]
		if !c.trigger && k+1 < len(stored) {
			dst[i] += (stored[k+1] - stored[k]) * float32(position%s.recordSamples) / float32(s.recordSamples)
		}
	}
	return nil
}

func (c *storedChannel) decode(dst []float32, b []byte, width int) {
	switch {
	case c.trigger && width == 3:
		for i := range dst {
			dst[i] = float32(int32(b[3*i]) | int32(b[3*i+1])<<8 | int32(b[3*i+2])<<16)
		}
	case c.trigger:
		for i := range dst {
			dst[i] = float32(binary.LittleEndian.Uint16(b[2*i:]))
		}
	case width == 3:
		decode24(dst, b, float32(c.gain), float32(c.bias))
	default:
		for i := range dst {
			dst[i] = float32(float64(int16(binary.LittleEndian.Uint16(b[2*i:])))*c.gain + c.bias)
		}
	}
}
