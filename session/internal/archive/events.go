package archive

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"paradigm/eeg"
	"paradigm/eeg/bids"
	"paradigm/eeg/timing"
	"paradigm/session/internal/journal"
)

// placement is a journal laid on a recording.
type placement struct {
	events   []bids.Event
	audit    *timing.Audit
	warnings []string
}

// place finds the sample of each cue and event of the journal. clock maps the
// journal's times to samples, and is nil where only the codes can.
func (f *Folder) place(rec *eeg.Recording, clock func(time.Duration) float64) (placement, error) {
	entries, warnings, err := f.entries()
	if err != nil {
		return placement{}, err
	}
	log := timing.Log{Clock: clock, Speed: f.Facts.Speed}
	var marked []journal.Entry
	for _, e := range entries {
		switch e.Kind {
		case journal.Flag:
			log.Flags = append(log.Flags, timing.Flag{Trial: e.Trial, Reason: e.Text})
		case journal.Cue, journal.Event:
			marked = append(marked, e)
		}
	}
	slices.SortStableFunc(marked, func(a, b journal.Entry) int { return cmp.Compare(a.Time, b.Time) })
	for _, e := range marked {
		log.Cues = append(log.Cues, timing.Cue{
			Code: e.Code, Label: e.Text, Trial: e.Trial, Time: e.Time, Unsent: e.Unsent, Sensor: f.sensor(e.Medium),
		})
	}
	audit, err := timing.Check(rec, log)
	if err != nil {
		return placement{}, err
	}

	trials := journal.Trials(entries)
	events := f.replayed(rec)
	repeatsProtocol := f.anchorsAmong(events)
	for i, e := range marked {
		at := audit.Events[i]
		if at.Sample < 0 || repeatsProtocol && e.Kind == journal.Cue {
			continue
		}
		event := eeg.Event{Sample: at.Sample, Code: e.Code, Label: e.Text, PlacedBy: at.PlacedBy}
		if t, ok := trials[e.Trial]; ok {
			event.Trial, event.Class, event.Practice, event.Void = e.Trial, t.Class, t.Practice, !t.Valid
		}
		events = append(events, bids.Event{Event: event, Planned: e.Planned})
	}
	return placement{events, audit, slices.Concat(warnings, audit.Warnings, doubts(audit))}, nil
}

func (f *Folder) sensor(medium journal.Medium) string {
	switch medium {
	case journal.Screen:
		return f.Facts.Photodiode
	case journal.Sound:
		return f.Facts.AudioSensor
	}
	return ""
}

// replayed gives the events that a replayed recording brought with it.
func (f *Folder) replayed(rec *eeg.Recording) []bids.Event {
	if f.Facts.Origin != Replay {
		return nil
	}
	events := make([]bids.Event, len(rec.Events))
	for i, e := range rec.Events {
		e.Label, e.PlacedBy = cmp.Or(f.Facts.Labels[e.Code], e.Label), eeg.ByTrigger
		events[i].Event = e
	}
	return events
}

// anchorsAmong reports whether events hold codes that the protocol decodes. The
// cues shown over such a replay would pass for trials of it, so they are left out.
func (f *Folder) anchorsAmong(events []bids.Event) bool {
	if f.Protocol == nil {
		return false
	}
	for _, target := range f.Protocol.Targets() {
		for _, class := range target.Classes {
			if slices.ContainsFunc(events, func(e bids.Event) bool { return slices.Contains(class.Codes, e.Code) }) {
				return true
			}
		}
	}
	return false
}

// doubts points to the trials that the audit flagged.
func doubts(audit *timing.Audit) []string {
	if len(audit.Flagged) == 0 {
		return nil
	}
	first := audit.Flagged[0]
	return []string{fmt.Sprintf("the timing of some trials is in doubt (first: trial %d, %s); 'paradigm timing' lists them", first.Trial, first.Reason)}
}
