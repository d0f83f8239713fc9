package bids

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"paradigm/eeg"
	"paradigm/eeg/internal/label"
	"paradigm/eeg/internal/text"
	"paradigm/eeg/internal/timeline"
)

// Event is a row of events.tsv.
type Event struct {
	eeg.Event
	Duration time.Duration
	// Planned is the time from the trial's start at which the cue was due.
	Planned time.Duration
}

var eventColumns = []struct{ name, description string }{
	{"onset", ""},
	{"duration", ""},
	{"trial_type", "The cue or run marker; " + label.Gap + " marks samples that were not received."},
	{"value", "The trigger code."},
	{"sample", "The sample of the onset, counted from 0."},
	{"trial", "The trial, counted from 1 in the order shown."},
	{"class", "The class of the trial."},
	{"practice", "1 for a practice trial, which is never decoded."},
	{"void", "1 for a cancelled trial, which is never decoded."},
	{"planned", "Seconds from the start of the trial at which the cue was due."},
	{"placed_by", "What gave the sample: sensor, trigger or clock."},
}

// WriteEvents writes events.tsv, in order of onset, and the events.json that
// describes its columns.
func (r Run) WriteEvents(rateHz float64, events []Event, gaps []eeg.Gap) error {
	type column struct{ Description string }
	t, described := &table{}, map[string]column{}
	for _, c := range eventColumns {
		t.columns = append(t.columns, c.name)
		if c.description != "" {
			described[c.name] = column{c.description}
		}
	}
	events = slices.Clone(events)
	for _, g := range gaps {
		duration := time.Duration(float64(g.Length) / rateHz * float64(time.Second))
		events = append(events, Event{Event: eeg.Event{Sample: g.Sample, Label: label.Gap}, Duration: duration})
	}
	slices.SortStableFunc(events, func(a, b Event) int { return cmp.Compare(a.Sample, b.Sample) })
	for _, e := range events {
		var practice, void, planned string
		if e.Trial > 0 || e.Practice || e.Void {
			practice, void, planned = flag(e.Practice), flag(e.Void), seconds(e.Planned.Seconds())
		}
		t.rows = append(t.rows, []string{
			seconds(float64(e.Sample) / rateHz), seconds(e.Duration.Seconds()), e.Label, unlessZero(e.Code),
			strconv.Itoa(e.Sample), unlessZero(e.Trial), e.Class, practice, void, planned, string(e.PlacedBy),
		})
	}
	if err := WriteJSON(r.sidecar("events.json"), described); err != nil {
		return err
	}
	return t.write(r.EventsPath())
}

func seconds(s float64) string {
	return strconv.FormatFloat(math.Round(s*1e7)/1e7, 'f', -1, 64)
}

func flag(set bool) string {
	if set {
		return "1"
	}
	return "0"
}

func unlessZero(n int) string {
	if n == 0 {
		return ""
	}
	return strconv.Itoa(n)
}

// readEvents replaces the recording's events with those of an events.tsv, and adds its gaps.
func readEvents(r *eeg.Recording, path string) error {
	t, err := readTable(path, "onset")
	if err != nil {
		return err
	}
	if len(t.rows) > eeg.MaxEvents {
		return fmt.Errorf("%s has %d rows, and the limit is %d", path, len(t.rows), eeg.MaxEvents)
	}
	r.Events = nil
	untimed := 0
	for i, row := range t.rows {
		onset := t.cell(row, "onset")
		if onset == "" {
			untimed++
			continue
		}
		sample, ok := eventSample(onset, t.cell(row, "sample"), r.RateHz)
		if !ok {
			return fmt.Errorf("%s, row %d: the onset %q is no number of seconds", path, i+1, onset)
		}
		value := label.Event(sample, t.cell(row, "value"))
		e := label.Event(sample, t.cell(row, "trial_type"))
		if e.Label == label.Gap {
			duration, _ := text.Number(t.cell(row, "duration"))
			label.Mark(r, sample, timeline.Nearest(duration*r.RateHz), e.Label)
			continue
		}
		e.Code = cmp.Or(value.Code, e.Code)
		if value.Code == 0 {
			e.Label = cmp.Or(e.Label, value.Label)
		}
		// In other studies, columns of these names may mean something else.
		if slices.Contains(t.columns, "placed_by") {
			e.Trial, _ = text.Whole(t.cell(row, "trial"))
			e.Class, e.PlacedBy = t.cell(row, "class"), eeg.Placement(t.cell(row, "placed_by"))
			e.Practice, e.Void = isSet(t.cell(row, "practice")), isSet(t.cell(row, "void"))
		}
		r.Events = append(r.Events, e)
	}
	if untimed > 0 {
		r.Warnf("%d rows of events.tsv have no onset and are left out", untimed)
	}
	timeline.Tidy(r)
	return nil
}

func isSet(cell string) bool { return cell == "1" || strings.EqualFold(cell, "true") }

// eventSample goes by the onset, since studies differ on whether the sample
// column counts from 0 or 1. The column only restores what rounding the onset lost.
func eventSample(onset, sample string, rateHz float64) (int, bool) {
	at, ok := text.Number(onset)
	if stated, whole := text.Whole(sample); ok && whole {
		decimals := 3
		if point := strings.IndexAny(onset, ".,"); point >= 0 {
			decimals = max(decimals, len(onset)-point-1)
		}
		if math.Abs(float64(stated)/rateHz-at) <= 0.501*math.Pow10(-decimals) {
			return stated, true
		}
	}
	return timeline.Nearest(at * rateHz), ok
}
