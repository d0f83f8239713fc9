package recorder

import (
	"time"

	"paradigm/eeg"
	"paradigm/recorder/internal/quality"
	"paradigm/recorder/internal/source"
)

// Quality is the state of the signal over the last second.
type Quality struct {
	// Channels are those of the Layout without Status, or none before half a second has come.
	Channels []ChannelQuality `json:"channels"`
	// CMSOutOfRange and BatteryLow are BioSemi's own flags.
	CMSOutOfRange bool `json:"cms_out_of_range"`
	BatteryLow    bool `json:"battery_low"`
}

// ChannelQuality is the state of one channel. With eight EEG channels or more,
// their sizes are measured against their median.
type ChannelQuality struct {
	Name  string `json:"name"`
	State State  `json:"state"`
	// RMS is the size from 1 to 45 Hz, and MainsRMS that at 50 or 60 Hz, in µV.
	RMS      float64 `json:"rms"`
	MainsRMS float64 `json:"mains_rms"`
}

// State is the verdict on a channel. A Misc channel, such as a sensor, is always Good.
type State string

// The states. A channel gets the first that applies.
const (
	Railing State = "railing"
	Flat    State = "flat"
	Mains   State = "mains"
	Noisy   State = "noisy"
	Good    State = "good"
)

// The sizes, in µV RMS, past which a channel is bad. Eyes and muscles may be larger.
const mainsLimit, noiseLimit, notEEGFactor = 25, 60, 3

// BioSemi's bits in Status.
const cmsInRange, batteryLow, upperBits = 1 << 20, 1 << 22, 0xff << 16

// Quality measures the last second. It takes some milliseconds.
func (a *Amplifier) Quality() Quality {
	a.mu.Lock()
	frames := a.recent.latest(a.samples(time.Second))
	a.mu.Unlock()
	if len(frames)/a.width < min(a.samples(time.Second/2), 1024) {
		return Quality{}
	}
	var q Quality
	// A relay of the stream may pass on the trigger bits alone.
	if status := frames[len(frames)-1]; a.info.BioSemi && status&upperBits != 0 {
		q.CMSOutOfRange, q.BatteryLow = status&cmsInRange == 0, status&batteryLow != 0
	}
	signals := make([]quality.Signal, len(a.steps))
	for c, values := range a.scale(frames)[:len(signals)] {
		signals[c] = quality.Signal{Microvolts: values, FullScale: source.FullScale * a.steps[c], Scalp: a.info.Channels[c].Type == eeg.EEG}
	}
	for c, m := range quality.Measure(signals, a.info.RateHz) {
		channel := a.info.Channels[c]
		q.Channels = append(q.Channels, ChannelQuality{channel.Name, judge(m, channel.Type), m.RMS, m.MainsRMS})
	}
	return q
}

func judge(m quality.Measures, kind eeg.ChannelType) State {
	allowance := 1.0
	if kind != eeg.EEG {
		allowance = notEEGFactor
	}
	switch {
	case kind == eeg.Misc || kind == eeg.Trigger:
		return Good
	case m.Railing:
		return Railing
	case m.Flat:
		return Flat
	case m.MainsRMS > max(allowance*mainsLimit, m.RMS/2):
		return Mains
	case m.RMS > allowance*noiseLimit:
		return Noisy
	}
	return Good
}
