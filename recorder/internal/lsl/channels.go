package lsl

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"paradigm/eeg"
	"paradigm/recorder/internal/source"
)

// microvoltsIn gives the units of voltage as streams spell them, in lower case.
// MNE-LSL writes the power of ten.
var microvoltsIn = map[string]float64{
	"v": 1e6, "volt": 1e6, "volts": 1e6, "0": 1e6,
	"mv": 1e3, "millivolt": 1e3, "millivolts": 1e3, "-3": 1e3,
	"uv": 1, "µv": 1, "μv": 1, "microvolt": 1, "microvolts": 1, "-6": 1,
	"nv": 1e-3, "nanovolt": 1e-3, "nanovolts": 1e-3, "-9": 1e-3,
}

// mapping turns a stream's values into frames.
type mapping struct {
	info source.Info
	// scales turn each of the stream's channels into steps, but for the one at
	// status, which goes to Status; status is -1 if there is none.
	scales []float64
	status int
}

// newMapping reads the description, and looks at the first values for what it omits.
// unit, if not 0, is the µV in one of the stream's units, whatever it says.
func newMapping(stream *Info, first []float64, unit, rangeMicrovolts float64) *mapping {
	m := &mapping{info: source.Info{Device: "LSL stream " + stream.Name, RateHz: stream.RateHz}, status: -1}
	described := stream.Described
	if len(described) != stream.Channels {
		m.warn("the stream does not name its channels; name them in the rig")
		described = make([]channelInfo, stream.Channels)
	}
	channels, largest := make([]eeg.Channel, len(described)), 0.0
	for c, d := range described {
		channels[c] = describe(c, d)
		for i := c; i < len(first) && channels[c].Type == eeg.EEG; i += len(channels) {
			if size := math.Abs(first[i]); size > largest {
				largest = size
			}
		}
	}
	// No EEG stays under half a microvolt, and none in volts reaches half a volt.
	guess, guessName := 1.0, "µV"
	if largest > 0 && largest < 0.5 {
		guess, guessName = 1e6, "volts"
	}
	for c, channel := range channels {
		if channel.Type == eeg.Trigger && m.status < 0 && len(channels) > 1 {
			m.status, m.info.TriggerLine, m.scales = c, true, append(m.scales, 0)
			continue
		}
		written := strings.TrimSpace(described[c].Unit)
		scale, voltage := microvoltsIn[strings.ToLower(written)]
		switch {
		case channel.Type == eeg.Trigger || channel.Type == eeg.Misc && !voltage:
			channel.Type, channel.Unit, scale = eeg.Misc, written, 1
		case unit != 0:
			scale = unit
		case !voltage:
			scale = guess
			m.warn("the stream gives no unit of voltage, and its values look like %s; if they are not, add ?unit=V, mV, uV or nV", guessName)
		case scale == 1 && guess != 1:
			m.warn("the stream says µV, but its values are as small as volts; if they are volts, add ?unit=V")
		}
		if channel.Type == eeg.EEG && largest*scale > rangeMicrovolts {
			m.warn("the stream's values pass ±%.0f µV and are clipped; add a larger ?range=, or the right ?unit=", rangeMicrovolts)
		}
		m.scales = append(m.scales, scale*source.FullScale/rangeMicrovolts)
		m.info.Channels, m.info.Range = append(m.info.Channels, channel), append(m.info.Range, rangeMicrovolts)
	}
	m.info.Channels = append(m.info.Channels, source.Status)
	return m
}

func describe(c int, d channelInfo) eeg.Channel {
	name := cmp.Or(strings.TrimSpace(d.Label), strings.TrimSpace(d.Name), fmt.Sprint("Ch", c+1))
	channel := eeg.Channel{Name: name, Type: eeg.GuessType(name), Unit: eeg.Microvolt}
	// Many programs call every channel EEG, so a telling name counts for more than that.
	if kind := strings.ToLower(strings.TrimSpace(d.Type)); kind != "" && kind != "eeg" {
		if channel.Type = eeg.GuessType(kind); channel.Type == eeg.EEG {
			channel.Type = eeg.Misc
		}
	}
	return channel
}

func (m *mapping) warn(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if !slices.Contains(m.info.Warnings, text) {
		m.info.Warnings = append(m.info.Warnings, text)
	}
}

// appendFrame converts one sample.
func (m *mapping) appendFrame(frames []int32, values []float64) []int32 {
	for c, scale := range m.scales {
		if c != m.status {
			frames = append(frames, source.Quantize(values[c]*scale))
		}
	}
	// Some programs write -1 for no code.
	if m.status >= 0 && values[m.status] > 0 && values[m.status] < 1<<32 {
		return append(frames, int32(int64(values[m.status]+0.5)&0xffff))
	}
	return append(frames, 0)
}
