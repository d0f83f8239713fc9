package xdf

import (
	"errors"
	"fmt"
	"slices"
	"sort"

	"paradigm/eeg/internal/source"
	"paradigm/eeg/internal/timeline"
)

// block is a run of a stream's samples that lie together in the file.
type block struct {
	first    int   // sample
	from, to int64 // bytes
}

type sampleReader struct {
	source.File
	number  source.Number
	factors []float64
	blocks  []block
	samples int
}

func (s *sampleReader) ReadSamples(dst [][]float32, from int) error {
	n, err := timeline.Span(dst, from, len(s.factors), s.samples)
	if err != nil || n == 0 {
		return err
	}
	frame := len(dst) * s.number.Bytes
	var buffer []byte
	k := sort.Search(len(s.blocks), func(k int) bool { return s.blocks[k].first > from }) - 1
	for ; k < len(s.blocks) && s.blocks[k].first < from+n; k++ {
		b := s.blocks[k]
		buffer = slices.Grow(buffer[:0], int(b.to-b.from))[:b.to-b.from]
		if got, err := s.ReadAt(buffer, b.from); got < len(buffer) {
			return fmt.Errorf("cannot read the samples at byte %d: %w", b.from, err)
		}
		for i, rest := b.first-from, buffer; i < n && len(rest) > 0; i++ {
			stamp := 1 + int(rest[0])
			if len(rest) < stamp+frame {
				return errors.New("the file has changed since it was opened")
			}
			for c, d := range dst {
				if d != nil && i >= 0 {
					d[i] = float32(s.number.Decode(rest[stamp+c*s.number.Bytes:]) * s.factors[c])
				}
			}
			rest = rest[stamp+frame:]
		}
	}
	return nil
}
