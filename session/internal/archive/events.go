package archive

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"paradigm/eeg"
	"paradigm/eeg/bids"
	"paradigm/eeg/timing"
	"paradigm/protocol"
	"paradigm/session/internal/journal"
)

// placement is a journal laid on a recording.
type placement struct {
	events []bids.Event
	audit  *timing.Audit
	// spoiled makes void the trials that ended, but were not wholly recorded.
	spoiled  []journal.Entry
	warnings []string
}

// place finds the sample of each cue and event of the journal. clock maps the
// journal's times to samples, and is nil where only the codes can.
func (f *Folder) place(rec *eeg.Recording, clock func(time.Duration) float64) (placement, error) {
	entries, warnings, err := f.entries()
	if err != nil {
		return placement{}, err
	}
	if f.Protocol != nil {
		f.targets = f.Protocol.Targets()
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

	placed := placement{audit: audit, warnings: slices.Concat(warnings, audit.Warnings, doubts(audit))}
	trials := journal.Trials(entries)
	for _, e := range audit.Events {
		if t := trials[e.Trial]; t.Valid && f.spoils(e, rec) {
			t.Valid = false
			trials[e.Trial] = t
			placed.spoiled = append(placed.spoiled, journal.Entry{Kind: journal.Void, Trial: e.Trial, Text: "not wholly recorded"})
		}
	}
	if n := len(placed.spoiled); n > 0 {
		placed.warnings = append(placed.warnings, fmt.Sprintf("trials that were not wholly recorded are void: %d, the first being trial %d", n, placed.spoiled[0].Trial))
	}

	placed.events = f.foreign(rec, audit)
	// Cues shown over a replay of the same protocol would pass for trials of it.
	repeatsProtocol := slices.ContainsFunc(placed.events, func(e bids.Event) bool { return f.anchors(e.Code) })
	for i, e := range marked {
		at := audit.Events[i]
		if at.Sample < 0 || repeatsProtocol && e.Kind == journal.Cue {
			continue
		}
		event := eeg.Event{Sample: at.Sample, Code: e.Code, Label: e.Text, PlacedBy: at.PlacedBy}
		if t, ok := trials[e.Trial]; ok {
			event.Trial, event.Class, event.Practice, event.Void = e.Trial, t.Class, t.Practice, !t.Valid
		}
		placed.events = append(placed.events, bids.Event{Event: event, Planned: e.Planned})
	}
	return placed, nil
}

// spoils reports whether a cue lies outside the recording, or anchors a window
// of the protocol's verdict that was not wholly recorded.
func (f *Folder) spoils(cue timing.Event, rec *eeg.Recording) bool {
	if cue.Sample < 0 {
		return cue.Code != 0
	}
	if len(f.targets) == 0 || !anchoredBy(f.targets[0], cue.Code) {
		return false
	}
	from := cue.Sample + int(f.targets[0].From.Seconds()*rec.RateHz)
	to := cue.Sample + int(f.targets[0].To.Seconds()*rec.RateHz)
	return from < 0 || to > rec.Samples ||
		slices.ContainsFunc(rec.Gaps, func(g eeg.Gap) bool { return g.Sample < to && g.Sample+g.Length > from })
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

// foreign gives the recording's events that are not this run's: button presses,
// other equipment's triggers, a vendor's annotations, or all those of a replay.
// A stray code of the protocol's is no cue, so only the audit has it.
func (f *Folder) foreign(rec *eeg.Recording, audit *timing.Audit) (events []bids.Event) {
	ourCodes, ourSamples := map[int]bool{}, map[int]bool{}
	for _, e := range audit.Events {
		ourCodes[e.Code] = true
		if e.TriggerSample != nil {
			ourSamples[*e.TriggerSample] = true
		}
	}
	for _, e := range rec.Events {
		ours := e.Code != 0 && (ourCodes[e.Code] || ourSamples[e.Sample] || f.anchors(e.Code))
		if !ours || f.Facts.Origin == Replay {
			event := eeg.Event{Sample: e.Sample, Code: e.Code, Label: cmp.Or(f.Facts.Labels[e.Code], e.Label), PlacedBy: eeg.ByTrigger}
			events = append(events, bids.Event{Event: event})
		}
	}
	return events
}

// anchors reports whether the protocol decodes the trials that a code begins.
func (f *Folder) anchors(code int) bool {
	return slices.ContainsFunc(f.targets, func(t protocol.Target) bool { return anchoredBy(t, code) })
}

func anchoredBy(target protocol.Target, code int) bool {
	return slices.ContainsFunc(target.Classes, func(c protocol.TargetClass) bool { return slices.Contains(c.Codes, code) })
}

// doubts points to the trials that the audit flagged.
func doubts(audit *timing.Audit) []string {
	if len(audit.Flagged) == 0 {
		return nil
	}
	first := audit.Flagged[0]
	return []string{fmt.Sprintf("the timing of some trials is in doubt (first: trial %d, %s); 'paradigm timing' lists them", first.Trial, first.Reason)}
}
