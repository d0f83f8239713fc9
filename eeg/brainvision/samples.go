package brainvision

import (
	"fmt"
	"path/filepath"
	"strings"

	"paradigm/eeg"
	"paradigm/eeg/internal/source"
	"paradigm/eeg/internal/text"
	"paradigm/eeg/internal/timeline"
)

type sampleReader struct {
	source.File
	number     source.Number
	factors    []float64
	samples    int
	vectorised bool // one whole channel follows another
}

func (s *sampleReader) ReadSamples(dst [][]float32, from int) error {
	n, err := timeline.Span(dst, from, len(s.factors), s.samples)
	if err != nil {
		return err
	}
	stride := s.number.Bytes
	if !s.vectorised {
		stride *= len(dst)
	}
	block := min(n, (256<<10)/stride)
	buffer := make([]byte, block*stride)
	for done := 0; done < n; done += block {
		count := min(block, n-done)
		b := buffer[:count*stride]
		if !s.vectorised {
			if err := s.fill(b, (from+done)*stride); err != nil {
				return err
			}
		}
		for c, d := range dst {
			if d == nil {
				continue
			}
			values := b
			if !s.vectorised {
				values = b[c*s.number.Bytes:]
			} else if err := s.fill(b, (c*s.samples+from+done)*stride); err != nil {
				return err
			}
			for i := range count {
				d[done+i] = float32(s.number.Decode(values[i*stride:]) * s.factors[c])
			}
		}
	}
	return nil
}

func (s *sampleReader) fill(b []byte, offset int) error {
	if n, err := s.ReadAt(b, int64(offset)); n < len(b) {
		return fmt.Errorf("cannot read the samples at byte %d: %w", offset, err)
	}
	return nil
}

// readASCII reads samples exported as text: a line a sample or, vectorised, a line a channel.
func readASCII(r *eeg.Recording, h ini, path string, factors []float64, vectorised bool) error {
	content, err := text.ReadFile(path)
	if err != nil {
		return err
	}
	skipLines, _ := text.Whole(h.get(asciiInfos, "SkipLines"))
	skipColumns, _ := text.Whole(h.get(asciiInfos, "SkipColumns"))
	data := make(timeline.Memory, len(factors))
	number, row := 0, 0
	for line := range strings.SplitSeq(content, "\n") {
		cells := strings.Fields(line)
		if number++; number <= skipLines || len(cells) <= max(skipColumns, 0) {
			continue
		}
		for c, cell := range cells[max(skipColumns, 0):] {
			if vectorised {
				c = row
			}
			x, ok := text.Number(cell)
			if !ok || c >= len(data) {
				return fmt.Errorf("%s, line %d: %.40q is no value of one of the %d channels; export the samples as binary",
					filepath.Base(path), number, cell, len(data))
			}
			data[c] = append(data[c], float32(x*factors[c]))
		}
		row++
	}
	for _, channel := range data {
		if len(channel) != len(data[0]) {
			return fmt.Errorf("the channels in %s differ in length; export it again", filepath.Base(path))
		}
	}
	r.SampleReader, r.Samples = data, len(data[0])
	return nil
}
