package clock

import (
	"bufio"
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

// Read reads a clock file up to its first incomplete line.
func Read(r io.Reader) (*Fit, []eeg.Gap, error) {
	lines := bufio.NewScanner(r)
	var h heading
	if !lines.Scan() || json.Unmarshal(lines.Bytes(), &h) != nil || h.Version < 1 {
		return nil, nil, errors.Join(errors.New("it is not a clock file"), lines.Err())
	}
	if h.Version > version {
		return nil, nil, fmt.Errorf("it has version %d, and this program reads %d; update Paradigm", h.Version, version)
	}
	if !(h.RateHz >= 1 && h.RateHz <= eeg.MaxRateHz && h.Speed >= 1e-9 && h.Speed <= 1e9) {
		return nil, nil, errors.New("its first line is damaged")
	}
	fit := New(h.RateHz, h.Speed)
	var gaps []eeg.Gap
	var tail eeg.Gap
	for n := 2; lines.Scan(); n++ {
		var e Entry
		if json.Unmarshal(lines.Bytes(), &e) != nil || e.Sample < 0 || e.Length < 0 {
			if lines.Scan() {
				return nil, nil, fmt.Errorf("line %d is damaged", n)
			}
			break
		}
		gap := eeg.Gap{Sample: e.Sample, Length: e.Length}
		switch e.Kind {
		case Taken:
			fit.Add(Point{e.Sample, e.At})
		case Jump:
			fit.Jump(e.Sample + e.Length)
			gaps = append(gaps, gap)
		case Lost:
			gaps = append(gaps, gap)
		case Tail:
			tail = gap
		}
	}
	// A power cut can leave a long run of zeros where the last lines were.
	if err := lines.Err(); err != nil && !errors.Is(err, bufio.ErrTooLong) {
		return nil, nil, err
	}
	if tail.Length > 0 {
		gaps = append(Before(gaps, tail.Sample), tail)
	}
	return fit, gaps, nil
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
