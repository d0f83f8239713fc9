package csv

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"paradigm/eeg"
	"paradigm/eeg/internal/label"
	"paradigm/eeg/internal/text"
	"paradigm/eeg/internal/timeline"
)

// isOff reports whether a marker cell marks nothing.
func isOff(cell string) bool {
	if cell == "0" || isMissing(cell) {
		return true
	}
	x, ok := text.Number(cell)
	return ok && x == 0
}

// event spells a whole number one way, whether its cell read "1", "1.0" or "1,00".
func event(row int, cell string) eeg.Event {
	if whole, ok := text.Whole(cell); ok {
		cell = strconv.Itoa(whole)
	}
	return label.Event(row, cell)
}

func (t *table) addEvents(r *eeg.Recording, jumps []int) {
	for _, c := range t.columns {
		switch {
		case c.role == markerColumn, c.role == labelColumn && c.isPulsed():
			t.addMarkers(r, c)
		case c.role == labelColumn:
			t.addLabels(r, c, jumps)
		}
	}
	timeline.Tidy(r)
}

// isPulsed reports whether a label is only ever set for a single row.
func (c *column) isPulsed() bool {
	for k, ch := range c.changes {
		if !isOff(ch.cell) && (k+1 == len(c.changes) || c.changes[k+1].row > ch.row+1) {
			return false
		}
	}
	return true
}

// addMarkers adds an event where a marker begins. OpenViBE joins several with
// colons, and gives their exact times in another column.
func (t *table) addMarkers(r *eeg.Recording, c *column) {
	dates, clock := t.first(dateColumn), t.first(timeColumn)
	if dates == nil || clock == nil {
		for _, ch := range c.changes {
			if !isOff(ch.cell) {
				r.Events = append(r.Events, event(ch.row, ch.cell))
			}
		}
		return
	}
	for _, ch := range dates.changes {
		times := strings.Split(ch.cell, ":")
		for k, marker := range strings.Split(c.at(ch.row), ":") {
			if isOff(marker) {
				continue
			}
			row := ch.row
			if date, ok := text.Number(times[min(k, len(times)-1)]); ok && row < t.rows {
				row = timeline.Nearest(float64(row) + (date-clock.numbers[row])*r.RateHz)
			}
			r.Events = append(r.Events, event(row, marker))
		}
	}
}

// addLabels adds an event at the start of each trial: where the label or the
// trial's number changes, or where time jumps to another epoch.
func (t *table) addLabels(r *eeg.Recording, c *column, jumps []int) {
	const leastPause = 0.25 // seconds; a shorter jump is a lost packet
	var starts []int
	for _, counted := range []*column{c, t.first(trialColumn)} {
		if counted != nil {
			for _, ch := range counted.changes {
				starts = append(starts, ch.row)
			}
		}
	}
	epochs, clock := t.first(epochColumn), t.first(timeColumn)
	for _, row := range jumps {
		switch {
		case t.first(trialColumn) != nil:
		case epochs != nil && epochs.at(row) != epochs.at(row-1),
			epochs == nil && clock != nil && math.Abs(clock.numbers[row]-clock.numbers[row-1]) > leastPause:
			starts = append(starts, row)
		}
	}
	slices.Sort(starts)
	for _, row := range slices.Compact(starts) {
		if cell := c.at(row); !isMissing(cell) {
			r.Events = append(r.Events, event(row, cell))
		}
	}
}
