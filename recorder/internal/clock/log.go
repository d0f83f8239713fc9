package clock

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"paradigm/eeg"
)

const version = 1

// A clock file is JSON, one value a line: a heading, then entries in order. It is
// only ever appended to, so whatever a crash leaves of it can be read.
type heading struct {
	Version int     `json:"version"`
	RateHz  float64 `json:"rate_hz"`
	Speed   float64 `json:"speed"`
}

// Kind tells the entries apart.
type Kind string

const (
	// Taken is a Point.
	Taken Kind = "taken"
	// Lost is a gap of exactly known length, and Jump one of unknown length.
	Lost Kind = "lost"
	Jump Kind = "jump"
	// Tail is the padding that fills the file's last record. Each replaces the one
	// before, and one of no length says that the padding has been overwritten.
	Tail Kind = "tail"
)

// Entry is one line of a clock file. Samples count from the recording's first.
type Entry struct {
	Kind   Kind          `json:"kind"`
	Sample int           `json:"sample"`
	Length int           `json:"length,omitempty"`
	At     time.Duration `json:"ns,omitempty"`
}

// Heading returns a clock file's first line.
func Heading(rateHz, speed float64) []byte {
	return fmt.Appendf(nil, `{"version":%d,"rate_hz":%g,"speed":%g}`+"\n", version, rateHz, speed)
}

// AppendTo appends the entry's line.
func (e Entry) AppendTo(b []byte) []byte {
	line, _ := json.Marshal(e) // numbers and a constant cannot fail
	return append(append(b, line...), '\n')
}

// Log is what a clock file says.
type Log struct {
	Fit  *Fit
	Gaps []eeg.Gap
	// Damaged counts the lines that could not be read, apart from a last one cut short.
	Damaged int
}

// Read reads a clock file, skipping damaged lines.
func Read(r io.Reader) (*Log, error) {
	lines := bufio.NewReader(r)
	var h heading
	if line, _ := lines.ReadSlice('\n'); json.Unmarshal(line, &h) != nil || h.Version < 1 {
		return nil, errors.New("it is not a clock file")
	}
	if h.Version > version {
		return nil, fmt.Errorf("it has version %d, and this program reads %d; update Paradigm", h.Version, version)
	}
	if !(h.RateHz >= 1 && h.RateHz <= eeg.MaxRateHz && h.Speed >= 1e-9 && h.Speed <= 1e9) {
		return nil, errors.New("its first line is damaged")
	}
	log := &Log{Fit: New(h.RateHz, h.Speed)}
	var tail eeg.Gap
	for {
		line, err := lines.ReadSlice('\n')
		if errors.Is(err, io.EOF) {
			break
		} else if errors.Is(err, bufio.ErrBufferFull) {
			continue
		} else if err != nil {
			return nil, err
		}
		// A power cut can leave zeros where lines were, and a whole line after them.
		start := bytes.LastIndexByte(line, 0) + 1
		var e Entry
		known := json.Unmarshal(line[start:], &e) == nil && e.Sample >= 0 && e.Length >= 0
		switch gap := (eeg.Gap{Sample: e.Sample, Length: e.Length}); {
		case known && e.Kind == Taken:
			log.Fit.Add(Point{e.Sample, e.At})
		case known && e.Kind == Jump:
			log.Fit.Jump(e.Sample + e.Length)
			log.Gaps = append(log.Gaps, gap)
		case known && e.Kind == Lost:
			log.Gaps = append(log.Gaps, gap)
		case known && e.Kind == Tail:
			tail = gap
		default:
			known = false
		}
		if !known || start > 0 {
			log.Damaged++
		}
	}
	// Samples that went on past the padding show that the line clearing it was lost.
	if tail.Length > 0 && (log.Damaged == 0 || len(log.Fit.Since(tail.Sample+tail.Length)) == 0) {
		log.Gaps = append(Before(log.Gaps, tail.Sample), tail)
	}
	return log, nil
}

// Before cuts gaps, which are in order, down to what lies before a sample.
func Before(gaps []eeg.Gap, end int) []eeg.Gap {
	var kept []eeg.Gap
	for _, g := range gaps {
		if g.Sample < end {
			kept = append(kept, eeg.Gap{Sample: g.Sample, Length: min(g.Length, end-g.Sample)})
		}
	}
	return kept
}
