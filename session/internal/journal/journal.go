// Package journal keeps the record of what a run showed and sent: one JSON
// object a line, only ever appended to. With the recording it is enough to
// finish a run that was cut off.
package journal

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"time"
)

// Kind says what an Entry records.
type Kind string

// The kinds of entry.
const (
	// Trial begins a trial, which counts only once Done follows and no Void does.
	Trial Kind = "trial"
	Done  Kind = "done"
	Void  Kind = "void"
	// Cue is an onset, or a code of the run itself.
	Cue Kind = "cue"
	// Flag is a doubt about a trial's timing.
	Flag Kind = "flag"
	// Event is a labelled moment with no cue: a note, a prediction, a letter.
	Event Kind = "event"
	Alarm Kind = "alarm"
	// Continued names the folder of the run that took on the remaining trials.
	Continued Kind = "continued"
)

// Medium says how a cue reached the participant.
type Medium string

// The media. A code of the run itself has none.
const (
	Screen Medium = "screen"
	Sound  Medium = "sound"
)

// Entry is one line.
type Entry struct {
	Kind Kind `json:"kind"`
	// Time is on the host's monotonic clock, from the same epoch as the clock file.
	Time time.Duration `json:"time_ns"`
	// Trial counts the trials shown from 1; it is 0 outside a trial.
	Trial int `json:"trial,omitempty"`

	// Index is a Trial's place in the Plan.
	Index    int    `json:"index,omitempty"`
	Class    string `json:"class,omitempty"`
	Practice bool   `json:"practice,omitempty"`

	Code    int           `json:"code,omitempty"`
	Medium  Medium        `json:"medium,omitempty"`
	Planned time.Duration `json:"planned_ns,omitempty"`
	// Unsent marks a code that went down no trigger line.
	Unsent bool `json:"unsent,omitempty"`

	// Text is a label, a reason or a message.
	Text string `json:"text,omitempty"`
}

// cutShort is what Append ends a half-written line with.
const cutShort = " (cut short)\n"

// Read reads a journal. A line that was cut short is left out; damage
// anywhere else is skipped and reported in warnings.
func Read(path string) (entries []Entry, warnings []string, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	number := 0
	for line := range bytes.Lines(data) {
		number++
		var e Entry
		if json.Unmarshal(line, &e) == nil && e.Kind != "" {
			entries = append(entries, e)
		} else if bytes.HasSuffix(line, []byte("\n")) && !bytes.HasSuffix(line, []byte(cutShort)) {
			warnings = append(warnings, fmt.Sprintf("%s, line %d is damaged and was left out", path, number))
		}
	}
	return entries, warnings, nil
}

// Shown is a trial that was begun.
type Shown struct {
	Index    int
	Class    string
	Practice bool
	// Valid is true if the trial ran to its end and was not made void.
	Valid bool
}

// Trials sums up each trial of a journal, by its number.
func Trials(entries []Entry) map[int]Shown {
	trials, void := map[int]Shown{}, map[int]bool{}
	for _, e := range entries {
		t, begun := trials[e.Trial]
		switch {
		case e.Kind == Trial:
			trials[e.Trial] = Shown{Index: e.Index, Class: e.Class, Practice: e.Practice}
		case begun && (e.Kind == Done || e.Kind == Void):
			void[e.Trial] = void[e.Trial] || e.Kind == Void
			t.Valid = !void[e.Trial]
			trials[e.Trial] = t
		}
	}
	return trials
}
