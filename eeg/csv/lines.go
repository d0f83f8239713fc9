package csv

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"paradigm/eeg/internal/text"
)

const (
	maxLineBytes = 1 << 20
	// previewLines are looked at to find the separator, the header and the kinds of column.
	previewLines = 100
)

// lines gives a file's lines, whatever ends them, as UTF-8.
type lines struct {
	scanner *bufio.Scanner
	ahead   []string
	number  int  // of the line last given
	legacy  bool // some were not UTF-8
}

func newLines(r io.Reader) *lines {
	s := bufio.NewScanner(text.NewReader(r))
	s.Buffer(nil, maxLineBytes)
	s.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		end := bytes.IndexAny(data, "\r\n")
		switch {
		case end < 0 && atEOF && len(data) > 0:
			return len(data), data, nil
		case end < 0, !atEOF && end+1 == len(data): // LF may yet follow CR
			return 0, nil, nil
		case bytes.HasPrefix(data[end:], []byte("\r\n")):
			return end + 2, data[:end], nil
		}
		return end + 1, data[:end], nil
	})
	return &lines{scanner: s}
}

func (l *lines) decode() string {
	l.legacy = l.legacy || !utf8.Valid(l.scanner.Bytes())
	return text.String(l.scanner.Bytes())
}

// preview returns the first lines without using them up.
func (l *lines) preview() []string {
	for len(l.ahead) < previewLines && l.scanner.Scan() {
		l.ahead = append(l.ahead, l.decode())
	}
	return l.ahead
}

func (l *lines) next() (line string, ok bool) {
	switch {
	case len(l.ahead) > 0:
		line, l.ahead = l.ahead[0], l.ahead[1:]
	case l.scanner.Scan():
		line = l.decode()
	default:
		return "", false
	}
	l.number++
	return line, true
}

func (l *lines) err() error {
	err := l.scanner.Err()
	if errors.Is(err, bufio.ErrTooLong) {
		return fmt.Errorf("it has a line longer than the limit of %d MB; each row must be one sample", maxLineBytes>>20)
	}
	return err
}

// split appends a line's cells, unquoted and trimmed, but for empty ones at its end.
func split(cells []string, line string, separator byte) []string {
	for more := true; more; {
		var cell string
		if rest, quoted := strings.CutPrefix(strings.TrimLeft(line, " "), `"`); quoted {
			for quoted {
				var part string
				part, rest, _ = strings.Cut(rest, `"`)
				if cell += part; strings.HasPrefix(rest, `"`) {
					cell, rest = cell+`"`, rest[1:]
				} else {
					quoted = false
				}
			}
			line = rest
		}
		end := strings.IndexByte(line, separator)
		if more = end >= 0; !more {
			end = len(line)
		}
		cells = append(cells, strings.TrimSpace(cell+line[:end]))
		line = line[min(end+1, len(line)):]
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

var spreadsheetError = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?]|##+"?[,;\t|])`)

func isComment(line string) bool {
	line = strings.TrimLeft(line, "\" \t")
	return strings.HasPrefix(line, "%") || strings.HasPrefix(line, "#") && !spreadsheetError.MatchString(line)
}
