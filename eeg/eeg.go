// Package eeg describes recordings: their channels, samples and events.
// Each subpackage reads one file format; eeg/formats opens any of them.
//
// Samples count from 0, and voltages are in µV.
package eeg

import (
	"fmt"
	"strings"
)

// ChannelType says what a channel measures.
type ChannelType string

// The channel types. Photodiodes and audio sensors are Misc.
const (
	EEG     ChannelType = "eeg"
	EOG     ChannelType = "eog"
	EMG     ChannelType = "emg"
	Trigger ChannelType = "trigger"
	Misc    ChannelType = "misc"
)

// Microvolt is the unit of every channel that holds a voltage.
const Microvolt = "µV"

// Channel is one signal of a recording.
type Channel struct {
	Name string      `json:"name"`
	Type ChannelType `json:"type"`
	Unit string      `json:"unit"`
}

// Placement names the evidence for an event's sample.
type Placement string

// The placements, from the most exact to the least.
const (
	BySensor  Placement = "sensor"
	ByTrigger Placement = "trigger"
	ByClock   Placement = "clock"
)

// Event marks a sample. It has a code, a label or both.
type Event struct {
	Sample int    `json:"sample"`
	Code   int    `json:"code"`
	Label  string `json:"label"`

	// The remaining fields are known where a study's events.tsv gives them.

	// Trial counts the trials shown in the run from 1; it is 0 outside a trial.
	Trial int `json:"trial,omitempty"`
	// Class is the class of that trial.
	Class string `json:"class,omitempty"`
	// Practice and Void mark the events of trials that must never be decoded.
	Practice bool      `json:"practice,omitempty"`
	Void     bool      `json:"void,omitempty"`
	PlacedBy Placement `json:"placed_by,omitempty"`
}

// Gap is a break in time, which no trial or filter may span. The Length samples
// from Sample on are padding; with a Length of 0, time jumps just before Sample.
type Gap struct {
	Sample int `json:"sample"`
	Length int `json:"length"`
}

// SampleReader gives a recording's samples on demand, so that a long recording
// need not fit in memory.
type SampleReader interface {
	// ReadSamples fills dst[c] with channel c, starting at sample from. dst has
	// one entry a channel: nil to skip it, the others all of one length. A trigger
	// channel is never scaled. It is safe for concurrent use.
	ReadSamples(dst [][]float32, from int) error
	Close() error
}

// Recording is an open recording, with every channel at one rate.
type Recording struct {
	SampleReader

	Path string
	// Companions are the other files of a format that has several.
	Companions []string

	Format   string
	RateHz   float64
	Samples  int
	Channels []Channel
	// Events and Gaps are in order of sample.
	Events []Event
	Gaps   []Gap
	// Warnings say what was odd about the file, and what was done about it.
	Warnings []string
}

// Warnf adds a warning.
func (r *Recording) Warnf(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// FindChannel returns the index of the channel of that name, whatever its case, or -1.
func (r *Recording) FindChannel(name string) int {
	found := -1
	for c, channel := range r.Channels {
		if channel.Name == name {
			return c
		}
		if found < 0 && strings.EqualFold(channel.Name, name) {
			found = c
		}
	}
	return found
}

// ReadChannel returns n samples of channel c, starting at sample from.
func (r *Recording) ReadChannel(c, from, n int) ([]float32, error) {
	dst := make([][]float32, len(r.Channels))
	dst[c] = make([]float32, n)
	return dst[c], r.ReadSamples(dst, from)
}
