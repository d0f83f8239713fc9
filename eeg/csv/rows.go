package csv

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"paradigm/eeg"
	"paradigm/eeg/internal/text"
	"paradigm/eeg/internal/timeline"
)

// readRows reads every sample. A bad last row is what a recorder that was cut
// off leaves, and is dropped; a bad row anywhere else is an error.
func (t *table) readRows(r *eeg.Recording, in *lines) error {
	if t.describe(r); len(r.Channels) == 0 {
		return fmt.Errorf("it is a table with no signals: its columns are %s", text.List(t.header))
	}
	var cells []string
	var bad error
	numbers := make([]float64, len(t.columns))
	for line, ok := in.next(); ok; line, ok = in.next() {
		cells = split(cells[:0], line, t.separator)
		if len(cells) == 0 || isComment(line) || slices.Equal(cells, t.header) {
			continue
		}
		if bad != nil {
			return bad
		}
		if (t.rows+1)*len(t.columns) > timeline.MaxValues {
			return fmt.Errorf("it has more than %d million cells, which is the limit; convert it to BDF or BrainVision", timeline.MaxValues/1_000_000)
		}
		if err := t.parseRow(cells, line, numbers); err != nil {
			bad = fmt.Errorf("line %d: %w", in.number, err)
		} else if err := t.addRow(cells, numbers); err != nil {
			return err
		}
	}
	switch err := in.err(); {
	case err != nil:
		return err
	case t.rows == 0 && bad != nil:
		return bad
	case t.rows == 0:
		return errors.New("it holds a header but no samples")
	case bad != nil:
		r.Warnf("the last row is incomplete or no sample, and is left out (%v)", bad)
	}

	var data timeline.Memory
	var holed []string
	for _, c := range t.columns {
		if c.role == signalColumn {
			data = append(data, c.values)
			if slices.ContainsFunc(c.values, func(v float32) bool { return math.IsNaN(float64(v)) }) {
				holed = append(holed, c.name)
			}
		}
	}
	if holed != nil {
		r.Warnf("these columns have empty cells, which are read as NaN: %s", text.List(holed))
	}
	r.SampleReader, r.Samples = data, t.rows
	return nil
}

// parseRow fills numbers for the columns that hold them.
func (t *table) parseRow(cells []string, line string, numbers []float64) error {
	if len(cells) > len(t.columns) {
		return fmt.Errorf("it has %d cells, and the header %d; where numbers have decimal commas, separate the cells with semicolons", len(cells), len(t.columns))
	}
	written := len(cells) // and the empty cells after them
	for i := len(line) - 1; i >= 0 && (line[i] == t.separator || line[i] == ' ' || line[i] == '"'); i-- {
		if line[i] == t.separator {
			written++
		}
	}
	for i, c := range t.columns {
		if c.role != signalColumn && c.role != timeColumn && c.role != counterColumn {
			continue
		}
		if i >= written {
			return fmt.Errorf("it ends before column %q; mend or remove the row", c.name)
		}
		cell := cellAt(cells, i)
		var err error
		if numbers[i], err = t.notation.parse(cell); c.role == timeColumn && errors.Is(err, errNoNumber) {
			if seconds, ok := parseClock(cell); ok {
				numbers[i], err = seconds, nil
			}
		}
		switch {
		case err != nil:
			return fmt.Errorf("%.40q in column %q %w", cell, c.name, err)
		case c.role == timeColumn && !(math.Abs(numbers[i]) < 1e19):
			return fmt.Errorf("it has no time in column %q; mend or remove the row", c.name)
		}
	}
	return nil
}

// addRow keeps a parsed row. One with no signal at all but a marker is no
// sample: its marker goes to the next, and its empty cells end no label.
func (t *table) addRow(cells []string, numbers []float64) error {
	hasSignal, hasMarker := false, false
	for i, c := range t.columns {
		hasSignal = hasSignal || c.role == signalColumn && !math.IsNaN(numbers[i])
		hasMarker = hasMarker || c.role == markerColumn && !isOff(cellAt(cells, i))
	}
	isSample := hasSignal || !hasMarker
	for i, c := range t.columns {
		switch c.role {
		case unusedColumn:
		case signalColumn:
			if isSample {
				c.values = append(c.values, float32(numbers[i]*c.factor))
			}
		case timeColumn, counterColumn:
			if isSample {
				c.numbers = append(c.numbers, numbers[i])
			}
		default:
			if cell := cellAt(cells, i); cell != c.latest() && (isSample || cell != "") {
				c.changes = append(c.changes, change{t.rows, cell})
			}
			if len(c.changes) > 2*eeg.MaxEvents {
				return fmt.Errorf("column %q gives more than %d events, which is the limit", c.name, eeg.MaxEvents)
			}
		}
	}
	if isSample {
		t.rows++
	}
	return nil
}

// cellAt allows for the empty cells that split leaves off a row's end.
func cellAt(cells []string, i int) string {
	if i < len(cells) {
		return cells[i]
	}
	return ""
}
