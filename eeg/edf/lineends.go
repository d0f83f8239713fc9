package edf

import (
	"bytes"
	"fmt"
	"math"
)

// checkLineEnds refuses a file that was transferred as text. It is called only
// when the size is not the one that the header states.
func (s *sampleReader) checkLineEnds(size int64) error {
	data := make([]byte, min(size-s.headerBytes, 8<<20))
	if n, err := s.ReadAt(data, s.headerBytes); n < len(data) {
		return err
	}
	feeds, pairs := bytes.Count(data, []byte("\n")), bytes.Count(data, []byte("\r\n"))
	excess := size - s.headerBytes - int64(s.statedRecords)*s.recordBytes

	var conversion string
	switch {
	case pairs == feeds && (feeds >= 4 && excess == int64(feeds) || feeds >= 16 && (size-s.headerBytes)%s.recordBytes != 0):
		conversion = "LF to CRLF"
	case pairs <= feeds/1000 && excess < 0 && -excess < size/200 && s.shiftedInTheMiddle(size):
		conversion = "CRLF to LF"
	default:
		return nil
	}
	return fmt.Errorf("its line ends were converted (%s) by a transfer as text, which shifts every later sample; "+
		"copy the original again in binary mode (with git, mark such files \"binary\" in .gitattributes)", conversion)
}

// shiftedInTheMiddle tells a file that lost bytes on the way from one that lost
// its end. Its first record and, counted from the end, its last are signals,
// while between them values straddle their bytes and look like noise.
func (s *sampleReader) shiftedInTheMiddle(size int64) bool {
	const probes = 32
	sound := max(s.roughness(s.headerBytes), s.roughness(size-s.recordBytes), 1)
	for k := range probes {
		if s.roughness(s.headerBytes+int64(s.records*(k+1)/(probes+1))*s.recordBytes) > 20*sound {
			return true
		}
	}
	return false
}

// roughness is the mean step between the first signal's values in the record at an offset.
func (s *sampleReader) roughness(offset int64) float64 {
	values := make([]float32, min(s.channels[0].samples, 256))
	b := make([]byte, len(values)*s.width)
	if n, _ := s.ReadAt(b, offset+s.channels[0].offset); n < len(b) {
		return 0
	}
	(&storedChannel{gain: 1}).decode(values, b, s.width)
	var sum float64
	for i := 1; i < len(values); i++ {
		sum += math.Abs(float64(values[i] - values[i-1]))
	}
	return sum / float64(len(values))
}
