package csv

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// notation reads a file's numbers, and holds it to one decimal mark: in a file
// with both, "1,234" could be either of two numbers.
type notation struct{ points, commas bool }

var (
	errNoNumber   = errors.New("is no number; mend or empty the cell")
	errMixedMarks = errors.New("has another decimal mark than earlier cells, or groups its thousands; save the numbers in one plain format")

	grouped = regexp.MustCompile(`^[-+]?\d{1,3}(?:(?:[,' ’\x{A0}\x{202F}]\d{3})+\.\d+|(?:[. \x{A0}\x{202F}]\d{3})+,\d+)$`)
)

func isMissing(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "nan", "na", "n/a", "#n/a", "null", "none":
		return true
	}
	return false
}

// parse returns a cell's number, which is NaN if it has none.
func (n *notation) parse(cell string) (float64, error) {
	x, err := strconv.ParseFloat(cell, 64)
	mark := strings.LastIndexByte(cell, '.')
	if err != nil {
		if isMissing(cell) {
			return math.NaN(), nil
		}
		cell = strings.Replace(cell, "−", "-", 1)
		mark = strings.LastIndexAny(cell, ".,")
		plain := cell
		if grouped.MatchString(cell) {
			plain = strings.Map(func(r rune) rune {
				if r == '-' || r >= '0' && r <= '9' {
					return r
				}
				return -1
			}, cell[:mark]) + cell[mark:]
		}
		if x, err = strconv.ParseFloat(strings.Replace(plain, ",", ".", 1), 64); err != nil {
			return 0, errNoNumber
		}
	}
	if mark >= 0 {
		n.points, n.commas = n.points || cell[mark] == '.', n.commas || cell[mark] == ','
	}
	switch {
	case n.points && n.commas:
		return 0, errMixedMarks
	case math.IsInf(x, 0):
		return math.NaN(), nil
	}
	return x, nil
}

func isNumber(cell string) bool {
	x, err := new(notation).parse(cell)
	return err == nil && !math.IsNaN(x)
}

// parseClock reads a date and time, or a time of day, as seconds.
func parseClock(cell string) (float64, bool) {
	for _, layout := range []string{time.DateTime, "2006-01-02T15:04:05", time.RFC3339, time.TimeOnly} {
		if t, err := time.Parse(layout, cell); err == nil {
			return float64(t.Unix()) + float64(t.Nanosecond())/1e9, true
		}
	}
	return 0, false
}
