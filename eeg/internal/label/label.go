// Package label turns the names, units and markers that files hold into
// channels and events, the same way for every format.
package label

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"paradigm/eeg"
	"paradigm/eeg/internal/text"
)

var decoration = regexp.MustCompile(`(?i)^EEG +([a-z])|-(ref|le)$|\.+$`)

// Name reduces labels like "Fc5." and "EEG C3-REF" to the electrode's name.
func Name(label string) string {
	label = strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, label))
	return strings.TrimSpace(decoration.ReplaceAllString(label, "$1"))
}

// Microvolts returns how many µV one unit is, or 0 if it is no voltage.
func Microvolts(unit string) float64 {
	switch strings.TrimSuffix(strings.ToLower(strings.TrimSpace(unit)), "s") {
	case "uv", "µv", "μv", "ƒêv", "æv", "microvolt": // Shift-JIS and code page 437 read as Latin-1
		return 1
	case "nv", "nanovolt":
		return 1e-3
	case "mv", "millivolt":
		return 1e3
	case "v", "volt":
		return 1e6
	}
	return 0
}

// Channel describes a channel, and gives the factor from the file's unit to the
// channel's. An empty kind is guessed from the label. An electrode with no unit
// is taken to be in µV.
func Channel(label, unit string, kind eeg.ChannelType) (eeg.Channel, float64) {
	c := eeg.Channel{Name: Name(label), Type: kind, Unit: strings.TrimSpace(unit)}
	if kind == "" {
		c.Type = eeg.GuessType(c.Name)
	}
	factor := Microvolts(unit)
	switch {
	case c.Type == eeg.Trigger:
		c.Unit = ""
		return c, 1
	case factor != 0:
		c.Unit = eeg.Microvolt
		return c, factor
	case c.Unit == "" && c.Type != eeg.Misc:
		c.Unit = eeg.Microvolt
	case kind == "":
		c.Type = eeg.Misc
	}
	return c, 1
}

// Type reads a channel type as BIDS or XDF spell it; it is empty if that says nothing.
func Type(name string) eeg.ChannelType {
	switch strings.ToUpper(strings.TrimSpace(name)) {
	case "", "N/A", "EXG":
		return ""
	case "EEG":
		return eeg.EEG
	case "EOG", "HEOG", "VEOG":
		return eeg.EOG
	case "EMG":
		return eeg.EMG
	case "TRIG", "TRIGGER", "STIM", "MARKER", "MARKERS":
		return eeg.Trigger
	}
	return eeg.Misc
}

// MakeUnique numbers the channels that have no name or another's, and warns of the latter.
func MakeUnique(r *eeg.Recording) {
	taken := make(map[string]bool, len(r.Channels))
	var renamed []string
	for c := range r.Channels {
		name := r.Channels[c].Name
		if name == "" {
			name = fmt.Sprintf("Ch%d", c+1)
		}
		unique := name
		for n := 2; taken[unique]; n++ {
			unique = fmt.Sprintf("%s_%d", name, n)
		}
		if unique != name {
			renamed = append(renamed, unique)
		}
		taken[unique], r.Channels[c].Name = true, unique
	}
	if renamed != nil {
		r.Warnf("duplicate channel labels were numbered: %s", text.List(renamed))
	}
}

// Event makes an event of a marker's text. A whole number is its code too.
func Event(sample int, marker string) eeg.Event {
	e := eeg.Event{Sample: sample, Label: strings.TrimSpace(marker)}
	if code, ok := text.Whole(e.Label); ok && code > 0 && code < 1<<31 {
		e.Code = code
	}
	return e
}

// Gap is the label by which MNE, and BIDS studies after it, mark padding.
const Gap = "BAD_ACQ_SKIP"

// Mark adds a marker that lasts length samples: as a gap if it names one,
// otherwise as an event.
func Mark(r *eeg.Recording, sample, length int, marker string) {
	if marker == Gap {
		r.Gaps = append(r.Gaps, eeg.Gap{Sample: sample, Length: length})
	} else {
		r.Events = append(r.Events, Event(sample, marker))
	}
}
