// Package sim simulates a participant wearing an EEG cap, and the amplifier that
// records them. It has no clock: a [Generator] makes samples as fast as they are
// asked for, and the same Config and cues give the same samples however they are
// asked for. docs/simulator.md describes the model.
package sim

import (
	"time"

	"paradigm/eeg"
)

// Config describes a simulated session. Only RateHz and Channels are needed.
type Config struct {
	RateHz float64
	// Channels leaves out Status, which is added last.
	Channels []Channel
	// Person seeds the head and the class patterns, Seed everything that differs
	// between two sessions of that person.
	Person, Seed uint64
	// MainsHz is 50 if zero.
	MainsHz float64

	// Effect is NarrowBand if empty. A Strength of 1 is a clear effect; at 0 no
	// EEG, EOG or EMG sample depends on a class.
	Effect   Effect
	Strength float64
	// Tasks say which codes start which class's effect.
	Tasks []Task
	// Seen and Heard list the codes of visual and of sound cues, which evoke a
	// response and reach the sensors.
	Seen, Heard []int
	// Silent lists the codes of sound cues with nothing to hear, which reach only the Microphone.
	Silent []int
	// SlowDrift makes every source in the brain wax and wane over minutes,
	// whatever the class: a trap for classes recorded in blocks. 1 is a clear drift.
	SlowDrift float64

	// Photodiode and Microphone each add a Misc channel before Status.
	Photodiode, Microphone *Sensor
	// NoTriggerLine keeps codes out of Status; the participant still gets the cues.
	NoTriggerLine bool
	// Faults spoil chosen codes on their way to Status.
	Faults []Fault

	// ClockErrorPPM is how fast the live amplifier's clock runs against the host's,
	// and MaxDelay how late its packets may be (uniformly from 0, and in order).
	ClockErrorPPM float64
	MaxDelay      time.Duration
	// Outages are when the live amplifier sends nothing, and loses those samples.
	Outages []Outage
}

// Outage is a stretch of the amplifier's own time.
type Outage struct {
	From, To time.Duration
}

// Channel is an electrode. Position points from the centre of the head (x right,
// y to the nose, z up) and may have any length. Channels with a zero Position are
// placed by their type: EEG evenly over the scalp, EOG at the eyes, EMG at the mastoids.
type Channel struct {
	Name     string
	Type     eeg.ChannelType
	Position [3]float64
}

// Effect is a way in which the EEG depends on the class.
type Effect string

// The effects. The first five follow the five studies; the last two are traps.
const (
	// NarrowBand changes the power of narrow rhythms just after the cue (Tates).
	NarrowBand Effect = "narrow-band"
	// Rhythm gives a burst at each imagined beat (Deng).
	Rhythm Effect = "rhythm"
	// Spectral changes each task's spectrum and its balance between hemispheres (Nicolaou).
	Spectral Effect = "spectral"
	// BandByLobe gives each class a pattern of power over bands and lobes (Tripathi).
	BandByLobe Effect = "band-by-lobe"
	// Central changes mu and beta power over the motor cortex (Bagheri).
	Central Effect = "central"
	// EyesOnly moves the eyes, and MuscleOnly tenses the jaw; the brain does nothing.
	EyesOnly   Effect = "eog-only"
	MuscleOnly Effect = "emg-only"
)

// Task is what the participant imagines from a code on.
type Task struct {
	Code int
	// Class counts from 0.
	Class int
	Lasts time.Duration
	// Beats are the imagined beats, from the code on, for Rhythm. Without them each
	// class has a steady tempo of its own.
	Beats []time.Duration
}

// Sensor is a photodiode on the corner patch, or a wire from the audio marker.
type Sensor struct {
	// Name is the channel's: "Photo" or "Audio" if empty.
	Name string
	// A cue really begins Lag after its code, give or take a normal error of SD Jitter.
	Lag, Jitter time.Duration
	// Rise is the time constant of the photodiode's response.
	Rise time.Duration
	// Flicker is the share of the light, 0 to 1, that the backlight cuts at FlickerHz (240 if zero).
	Flicker, FlickerHz float64
	// Noise is the SD of the noise as a share of the signal; 0.005 if zero.
	Noise    float64
	Inverted bool
	// FallsOff, if not zero, is when the sensor stops seeing cues.
	FallsOff time.Duration
}

// Fault replaces the code with this Index, counting all codes sent from 0, by
// Code. A Code of 0 loses it.
type Fault struct {
	Index, Code int
}

// Script is everything that happens in a session with no clock. Times count from
// the first sample.
type Script struct {
	Length time.Duration
	// Cues are in order of time.
	Cues  []Cue
	Holds []Hold
}

// Cue is a code sent to the amplifier.
type Cue struct {
	At   time.Duration
	Code int
}

// Hold keeps up a class's effect from From until To with no code, as a participant
// does who spells in Morse.
type Hold struct {
	From, To time.Duration
	Class    int
}

// Truth is what became of one cue.
type Truth struct {
	// Code is the code sent, Recorded the one in Status: 0 if there is none.
	Code, Recorded int
	// Sample is where the pulse begins: the first sample at or after the cue, or a
	// few later if another pulse was under way.
	Sample int
	// Onset is the first sample at or after the moment that the cue really began.
	Onset int
}
