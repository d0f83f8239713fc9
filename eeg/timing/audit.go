// Package timing proves where each cue lies in a recording. It finds the
// onsets that a photodiode or an audio sensor saw, matches the codes that were
// sent against those recorded, and reports both as an Audit.
package timing

import (
	"encoding/json"
	"fmt"
	"os"

	"paradigm/eeg"
	"paradigm/eeg/bids"
)

// FileName is the name of a run's audit in its results folder.
const FileName = "timing.json"

const version = 1

// Audit is the timing of one recording.
type Audit struct {
	Version int     `json:"version"`
	RateHz  float64 `json:"rate"`
	// LagMs is the mean time from trigger to onset, over the cues that a sensor
	// saw. JitterMs is its standard deviation, about each sensor's own mean. Both
	// are nil if no sensor saw a cue.
	LagMs    *float64 `json:"lag_ms"`
	JitterMs *float64 `json:"jitter_ms"`
	Sensors  []Sensor `json:"sensors"`
	Events   []Event  `json:"events"`
	// Codes is nil unless the codes sent are known and a trigger line carried them.
	Codes *Codes `json:"codes,omitempty"`
	// Flagged lists the trials whose timing is in doubt, once for each reason.
	Flagged  []Flag   `json:"flagged"`
	Warnings []string `json:"warnings"`
}

// Sensor sums up one sensor channel.
type Sensor struct {
	Channel string `json:"channel"`
	// Seen of the Cues meant for this sensor gave an onset. The rest is 0 if none did.
	Cues     int     `json:"cues"`
	Seen     int     `json:"seen"`
	LagMs    float64 `json:"lag_ms"`
	JitterMs float64 `json:"jitter_ms"`
	MinMs    float64 `json:"min_ms"`
	MaxMs    float64 `json:"max_ms"`
}

// Event is one cue.
type Event struct {
	Code  int    `json:"code"`
	Label string `json:"label,omitempty"`
	Trial int    `json:"trial,omitempty"`
	// TriggerSample is nil if the code was not recorded.
	TriggerSample *int `json:"trigger_sample"`
	// OnsetSample is nil if no sensor saw the cue.
	OnsetSample *int   `json:"onset_sample"`
	Sensor      string `json:"sensor,omitempty"`
	// LagMs is the time to the onset from the trigger or, if that is late or missing,
	// from the moment at which the clock says that it was sent.
	LagMs *float64 `json:"lag_ms,omitempty"`
	// Sample is the best placement, and PlacedBy its evidence. They are -1 and
	// empty for a cue that lies outside the recording.
	Sample   int           `json:"sample"`
	PlacedBy eeg.Placement `json:"placed_by,omitempty"`
}

// Codes compares the codes sent with those recorded.
type Codes struct {
	Sent int `json:"sent"`
	// Recorded counts the codes in the part of the recording that the run covers.
	Recorded int `json:"recorded"`
	// Matched counts those recorded as sent and on time.
	Matched int `json:"matched"`
	// JitterMs is the standard deviation of the matched codes' samples about the
	// times at which they were sent. It includes the rounding to whole samples.
	JitterMs float64 `json:"jitter_ms"`
	// DriftPPM is how much faster than stated the amplifier ran, by the host's clock.
	DriftPPM float64 `json:"drift_ppm"`
	Faults   []Fault `json:"faults"`
}

// FaultKind says what went wrong with a code.
type FaultKind string

// The kinds of fault.
const (
	Missing FaultKind = "missing"
	Extra   FaultKind = "extra"
	Changed FaultKind = "changed"
	Late    FaultKind = "late"
)

// Fault is a code that was not recorded as it was sent.
type Fault struct {
	Kind FaultKind `json:"kind"`
	// Sent is 0 for an extra code, and Recorded for a missing one.
	Sent     int `json:"sent"`
	Recorded int `json:"recorded"`
	// Sample is where the code was recorded or, if it is missing, was due.
	Sample int     `json:"sample"`
	Trial  int     `json:"trial,omitempty"`
	LateMs float64 `json:"late_ms,omitempty"`
}

// String describes the fault in a few words.
func (f Fault) String() string {
	switch f.Kind {
	case Missing:
		return fmt.Sprintf("code %d is missing", f.Sent)
	case Extra:
		return fmt.Sprintf("code %d was recorded but not sent", f.Recorded)
	case Changed:
		return fmt.Sprintf("code %d was recorded as %d", f.Sent, f.Recorded)
	}
	return fmt.Sprintf("code %d came %.1f ms late", f.Sent, f.LateMs)
}

// Flag is a doubt about a trial, which counts from 1.
type Flag struct {
	Trial  int    `json:"trial"`
	Reason string `json:"reason"`
}

// Save writes the audit as JSON, atomically.
func (a *Audit) Save(path string) error { return bids.WriteJSON(path, a) }

// Load reads an audit that Save wrote.
func Load(path string) (*Audit, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var a Audit
	err = json.Unmarshal(data, &a)
	switch {
	case a.Version > version:
		return nil, fmt.Errorf("%s has format version %d, and this Paradigm reads %d; install a newer one", path, a.Version, version)
	case err != nil:
		return nil, fmt.Errorf("%s is damaged: %w", path, err)
	case a.Version < 1:
		return nil, fmt.Errorf("%s is no timing audit: it has no format version", path)
	}
	return &a, nil
}
