package xdf

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"paradigm/eeg"
	"paradigm/eeg/internal/source"
	"paradigm/eeg/internal/text"
)

// The kinds of chunk that belong to a stream.
const (
	tagHeader  = 2
	tagSamples = 3
	tagOffset  = 4
	tagFooter  = 6
)

// boundary is the content of the chunks from which reading can resume after damage.
var boundary = []byte("\x43\xA5\x46\xDC\xCB\xF5\x41\x0F\xB3\x0E\xD5\x46\x73\x83\xCB\xE4")

var errDamaged = errors.New("damaged chunk")

// scanner reads a file once, chunk by chunk. It keeps the time stamps and
// markers, and of the other samples only where they lie.
type scanner struct {
	in      *bufio.Reader
	at, end int64 // in the file: the next byte, and the end of the chunk
	err     error // once set, reads give zeros

	byID    map[uint32]*stream
	streams []*stream
	markers int
}

func scan(r *eeg.Recording, f io.ReaderAt, size int64) ([]*stream, error) {
	s := &scanner{in: bufio.NewReaderSize(io.NewSectionReader(f, 0, size), 1<<16), end: size, byID: map[uint32]*stream{}}
	if !Detect(s.take(len(magic))) {
		return nil, errors.New("it does not begin as XDF files do")
	}
	damaged := 0
	for s.at < size {
		start := s.at
		s.end = math.MaxInt64
		switch s.chunk(); {
		case s.err == nil:
			continue
		case !errors.Is(s.err, errDamaged) && !errors.Is(s.err, io.EOF):
			return nil, s.err
		}
		next, err := findBoundary(f, start+1, size)
		if err != nil {
			return nil, err
		}
		if next < 0 {
			r.Warnf("the file is cut off or damaged from byte %d of %d; the whole samples before the damage are read", start, size)
			break
		}
		damaged++
		s.in.Reset(io.NewSectionReader(f, next, size-next))
		s.at, s.err = next, nil
	}
	if damaged > 0 {
		r.Warnf("%d damaged parts of the file were skipped", damaged)
	}
	return s.streams, nil
}

// findBoundary returns the position just after the next boundary, or -1.
func findBoundary(f io.ReaderAt, from, size int64) (int64, error) {
	buffer := make([]byte, 1<<14)
	for ; from < size; from += int64(len(buffer) - len(boundary)) {
		n, err := f.ReadAt(buffer, from)
		if err != nil && !errors.Is(err, io.EOF) {
			return 0, err
		}
		if i := bytes.Index(buffer[:n], boundary); i >= 0 {
			return from + int64(i+len(boundary)), nil
		}
	}
	return -1, nil
}

func (s *scanner) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

// take returns the next n bytes, which stay valid until the next read. n is at most 8.
func (s *scanner) take(n int) []byte {
	b, _ := s.in.Peek(n)
	if s.skip(int64(n)); s.err != nil {
		return make([]byte, n)
	}
	return b
}

func (s *scanner) skip(n int64) {
	if n < 0 || n > s.end-s.at {
		s.fail(errDamaged)
	}
	if s.err == nil {
		skipped, err := s.in.Discard(int(n))
		s.at, s.err = s.at+int64(skipped), err
	}
}

// text returns the next n bytes, or nothing if they are more than limit.
func (s *scanner) text(n, limit int64) []byte {
	if n < 0 || n > min(limit, s.end-s.at) {
		s.fail(errDamaged)
	}
	if s.err != nil {
		return nil
	}
	var b bytes.Buffer // grows with what is there, not with what is claimed
	_, s.err = io.CopyN(&b, s.in, n)
	s.at += int64(b.Len())
	return b.Bytes()
}

// length reads a number that is preceded by its own size.
func (s *scanner) length() int64 {
	size := int(s.take(1)[0])
	if size != 1 && size != 4 && size != 8 {
		s.fail(errDamaged)
		return 0
	}
	var b [8]byte
	copy(b[:], s.take(size))
	n := binary.LittleEndian.Uint64(b[:])
	if n > 1<<48 {
		s.fail(errDamaged)
		return 0
	}
	return int64(n)
}

func (s *scanner) seconds() float64 {
	t := source.Float64.Decode(s.take(8))
	if !(math.Abs(t) < 1e15) {
		s.fail(errDamaged)
	}
	return t
}

func (s *scanner) chunk() {
	length := s.length()
	s.end = s.at + length
	tag := binary.LittleEndian.Uint16(s.take(2))
	if tag == tagHeader || tag == tagSamples || tag == tagOffset || tag == tagFooter {
		id := binary.LittleEndian.Uint32(s.take(4))
		switch st := s.byID[id]; {
		case s.err != nil:
		case st == nil && tag == tagHeader:
			s.header(id)
		case st == nil:
			s.fail(errDamaged)
		case tag == tagSamples:
			s.samples(st)
		case tag == tagOffset:
			if o := (clockOffset{time: s.seconds(), value: s.seconds(), samples: len(st.stamps)}); s.err == nil {
				st.offsets = append(st.offsets, o)
			}
		case tag == tagFooter:
			st.closed = decodeXML(s.text(s.end-s.at, maxXMLBytes), &struct{}{}) == nil
		}
	}
	s.skip(s.end - s.at)
}

func (s *scanner) header(id uint32) {
	if len(s.streams) == maxStreams || s.end-s.at > maxXMLBytes {
		s.fail(fmt.Errorf("it is past the limits of %d streams and %d MB for a stream's header", maxStreams, maxXMLBytes>>20))
	}
	description := s.text(s.end-s.at, maxXMLBytes)
	if s.err != nil {
		return
	}
	var st *stream
	if st, s.err = newStream(description); s.err == nil {
		s.byID[id], s.streams = st, append(s.streams, st)
	}
}

// samples reads a chunk of samples. One with no time stamp follows the last at the stream's rate.
func (s *scanner) samples(st *stream) {
	const blockBytes = 128 << 10
	isMarkers := st.isMarkers()
	for range s.length() {
		start := s.at
		var stamp float64
		switch size := s.take(1)[0]; {
		case size == 8:
			stamp = s.seconds()
		case size != 0:
			s.fail(errDamaged)
		case len(st.stamps) > 0:
			if stamp = st.stamps[len(st.stamps)-1]; st.rateHz > 0 {
				stamp += 1 / st.rateHz
			}
		}
		var marker string
		if isMarkers {
			marker = s.marker(st)
		} else {
			s.skip(int64(st.channels * st.number.Bytes))
		}
		if s.err != nil {
			return
		}
		if last := len(st.blocks) - 1; isMarkers {
			st.markers = append(st.markers, marker)
		} else if last >= 0 && st.blocks[last].to == start && s.at-st.blocks[last].from < blockBytes {
			st.blocks[last].to = s.at
		} else {
			st.blocks = append(st.blocks, block{len(st.stamps), start, s.at})
		}
		st.stamps = append(st.stamps, stamp)
	}
	if s.at != s.end {
		s.fail(errDamaged)
	}
}

// marker reads one sample of a marker stream, as the text of its channels.
func (s *scanner) marker(st *stream) string {
	if s.markers++; s.markers > eeg.MaxEvents {
		s.fail(fmt.Errorf("it has more than %d markers, which is the limit", eeg.MaxEvents))
	}
	var parts []string
	for c := 0; c < st.channels && s.err == nil; c++ {
		if st.number.Bytes == 0 {
			parts = append(parts, text.String(s.text(s.length(), maxMarkerBytes)))
		} else {
			parts = append(parts, strconv.FormatFloat(st.number.Decode(s.take(st.number.Bytes)), 'f', -1, 64))
		}
	}
	return strings.TrimSpace(strings.Join(parts, " "))
}
