package csv

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"paradigm/eeg"
	"paradigm/eeg/internal/label"
	"paradigm/eeg/internal/text"
)

var (
	statedRate     = regexp.MustCompile(`(?i)(?:\btime:|sampl(?:e|ing)[ _]?(?:rate|frequency)(?: ?[(\[]hz[)\]])?[\s=:,;"]*)(\d+(?:\.\d+|,\d+ ?hz)?)(?: ?hz|[^\dx:.]|$)`)
	statedChannels = regexp.MustCompile(`(?i)number of channels\s*=\s*(\d+)`)
	unitInName     = regexp.MustCompile(`^(.*?)\s*[(\[]([^()\[\]]*)[)\]]$`)
	inMilliseconds = regexp.MustCompile(`(?i)(\b|_)(ms|msec|milliseconds)\b`)
)

// findData returns the separator that makes rows of numbers of the lines, and
// the first such line. A comma comes last, since it may be the decimal mark.
func findData(preview []string) (separator byte, first int) {
	for _, separator := range []byte("\t;|,") {
		var data []int
		others := 0
		for i, line := range preview {
			cells := split(nil, line, separator)
			numbers, words := 0, 0
			for _, cell := range cells {
				if _, isClock := parseClock(cell); isClock || isNumber(cell) {
					numbers++
				} else if !isMissing(cell) {
					words++
				}
			}
			switch {
			case isComment(line) || len(cells) == 0:
			case numbers >= 2 && numbers >= words && (data != nil || roleOf(cells[0]) != timeColumn):
				data = append(data, i)
			case data != nil:
				others++
			}
		}
		if len(data) > others {
			return separator, data[0]
		}
	}
	return 0, 0
}

// readHeader uses up the lines before the first sample.
func readHeader(in *lines) (*table, error) {
	preview := in.preview()
	separator, first := findData(preview)
	if separator == 0 {
		return nil, cmp.Or(in.err(), errors.New("it holds no rows of numbers; a recording has a column for each channel and a row for each sample"))
	}
	t := &table{separator: separator}
	var rows [][]string
	for _, line := range preview[first:] {
		rows = append(rows, split(nil, line, separator))
	}
	preamble := strings.Join(preview[:first], "\n")
	if m := statedRate.FindStringSubmatch(preamble); m != nil {
		t.rateHz, _ = text.Number(strings.TrimRight(m[1], " HhZz"))
	}
	var units []string
	for _, line := range slices.Backward(preview[:first]) {
		cells := split(nil, line, separator)
		switch {
		case isComment(line) && (len(cells) < len(rows[0]) || strings.Contains(line, "=")), len(cells) < 2:
		case units == nil && slices.ContainsFunc(cells, func(cell string) bool { return len(cell) > 1 && label.Microvolts(cell) != 0 }):
			units = cells
		case len(cells) > len(t.header) || roleOf(cells[0]) == timeColumn && len(cells) == len(t.header):
			t.header = cells
		}
	}
	if t.header == nil && strings.Contains(preamble, "%First Column = SampleIndex") {
		t.header = oldOpenBCIHeader(preamble, rows[0])
	}
	switch {
	case t.header == nil:
		return nil, fmt.Errorf("it is a table of %d columns with no names; add a first row such as \"time,C3,C4,marker\"", len(rows[0]))
	case len(t.header) > eeg.MaxChannels:
		return nil, fmt.Errorf("it has %d columns, and the limit is %d; each row must be one sample", len(t.header), eeg.MaxChannels)
	}
	t.assignRoles(units, rows)
	for range first {
		in.next()
	}
	return t, nil
}

// oldOpenBCIHeader names the columns of the OpenBCI GUI before version 5: an
// index, the channels, three auxiliary values, and the time in one or two forms.
func oldOpenBCIHeader(preamble string, row []string) []string {
	header := slices.Repeat([]string{"Other"}, len(row))
	header[0] = "Sample Index"
	end := len(row)
	if clock := slices.IndexFunc(row, func(cell string) bool { return strings.Contains(cell, ":") }); clock > 0 {
		header[len(row)-1], end = "Timestamp", clock
	}
	channels := end - 4
	if m := statedChannels.FindStringSubmatch(preamble); m != nil {
		channels, _ = text.Whole(m[1])
	}
	for i := 1; i < min(end, channels+4); i++ {
		if header[i] = fmt.Sprintf("EXG Channel %d", i-1); i > channels {
			header[i] = fmt.Sprintf("Accel Channel %d", i-1-channels)
		}
	}
	return header
}

// assignRoles goes by each column's name and, for a signal, by whether its first rows hold numbers.
func (t *table) assignRoles(units []string, rows [][]string) {
	for i, name := range t.header {
		if i == 0 {
			name = strings.TrimLeft(name, "#% ")
		}
		c := &column{name: name, role: roleOf(name)}
		if i < len(units) {
			c.unit = strings.Trim(units[i], "()[]")
		}
		if m := unitInName.FindStringSubmatch(name); m != nil && label.Microvolts(m[2]) != 0 {
			c.name, c.unit = m[1], m[2]
		}
		numbers := 0
		for _, row := range rows {
			if i < len(row) && isNumber(row[i]) {
				numbers++
			} else if i < len(row) && !isMissing(row[i]) {
				numbers--
			}
		}
		single := c.role == timeColumn || c.role == counterColumn
		if c.role == signalColumn && (name == "" || numbers < 0) || single && t.first(c.role) != nil {
			c.role = unusedColumn
		}
		t.columns = append(t.columns, c)
	}
}

// describe adds a channel for each signal column.
func (t *table) describe(r *eeg.Recording) {
	// Beside its RAW_ columns, Mind Monitor has band powers and contact scores.
	isRaw := func(c *column) bool { return strings.HasPrefix(c.name, "RAW_") }
	hasRaw := slices.ContainsFunc(t.columns, isRaw)
	for _, c := range t.columns {
		if c.role != signalColumn {
			continue
		}
		var kind eeg.ChannelType
		switch {
		case strings.EqualFold(c.name, "Right AUX"): // the Muse's fifth electrode
			kind = eeg.EEG
		case hasRaw && !isRaw(c):
			kind = eeg.Misc
		}
		var channel eeg.Channel
		channel, c.factor = label.Channel(strings.TrimPrefix(c.name, "RAW_"), c.unit, kind)
		r.Channels = append(r.Channels, channel)
	}
	label.MakeUnique(r)
}
