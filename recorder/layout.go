package recorder

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"paradigm/eeg"
	"paradigm/eeg/edf"
	"paradigm/recorder/internal/source"
)

// Layout describes an amplifier's stream.
type Layout struct {
	Device string  `json:"device"`
	RateHz float64 `json:"rate_hz"`
	// Channels are named as in the BDF, and end with Status.
	Channels []eeg.Channel `json:"channels"`
	// TriggerLine says that codes sent to the amplifier come back in Status.
	TriggerLine bool `json:"trigger_line"`
	// Labels gives the label of each code in a replayed file.
	Labels   map[int]string `json:"labels,omitempty"`
	Warnings []string       `json:"warnings,omitempty"`
}

// Bytes returns the size of a recording that lasts d.
func (l Layout) Bytes(d time.Duration) int64 {
	return int64(3*d.Seconds()*l.RateHz)*int64(len(l.Channels)) + 256*int64(1+len(l.Channels))
}

// Header is what a recording says about itself.
type Header struct {
	// Subject is the participant's code, never a name.
	Subject string
}

func layoutOf(info *source.Info) Layout {
	return Layout{info.Device, info.RateHz, slices.Clone(info.Channels), info.TriggerLine, info.Labels, info.Warnings}
}

func (h Header) bdf(info *source.Info, start time.Time) edf.Header {
	header := edf.Header{Subject: h.Subject, Start: start, RateHz: info.RateHz}
	for c := range info.Channels {
		header.Signals = append(header.Signals, info.Signal(c))
	}
	return header
}

// nameChannels applies the user's names and types, and makes every name one that
// a BDF can hold, so that the file and its sidecars agree.
func nameChannels(info *source.Info, given []eeg.Channel) error {
	info.Channels = slices.Clone(info.Channels)
	channels := info.Channels[:len(info.Channels)-1]
	if len(given) > len(channels) {
		return fmt.Errorf("%d channels are named, but the stream has %d; choose a smaller cap, or send more channels", len(given), len(channels))
	}
	for c, g := range given {
		channels[c].Name, channels[c].Type = cmp.Or(g.Name, channels[c].Name), cmp.Or(g.Type, channels[c].Type)
	}
	taken := map[string]bool{"status": true, "edf annotations": true, "bdf annotations": true}
	var changes []string
	for c := range channels {
		plain := cmp.Or(plainLabel(channels[c].Name, labelBytes), "Ch"+strconv.Itoa(c+1))
		name := plain
		for n := 2; taken[strings.ToLower(name)]; n++ {
			suffix := "-" + strconv.Itoa(n)
			name = plainLabel(plain, labelBytes-len(suffix)) + suffix
		}
		if was := channels[c].Name; was != name && was != "" {
			changes = append(changes, fmt.Sprintf("%.40q as %s", was, name))
		}
		taken[strings.ToLower(name)], channels[c].Name = true, name
	}
	if len(changes) > 0 {
		info.Warnings = append(info.Warnings, "a BDF needs distinct names of at most 16 plain characters, so it records "+strings.Join(changes, ", "))
	}
	return nil
}

const labelBytes = 16

func plainLabel(name string, length int) string {
	name = strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' {
			return '_'
		}
		return r
	}, strings.TrimSpace(name))
	return strings.TrimSpace(name[:min(len(name), length)])
}
