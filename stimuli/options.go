package stimuli

import (
	"image/color"
	"time"

	"paradigm/protocol"
)

// None, as a display or a sound device, is a simulated one.
const None = "none"

// Options describe the participant's side of a rig.
type Options struct {
	// Display is a name from Displays, a number from 1, None, or empty for the primary one.
	Display  string
	Windowed bool
	// Sound is None, or empty for the system's default output.
	Sound string
	// Patch draws a square in the top left corner that turns from black to
	// white, or back, with each visual cue. It is for a photodiode.
	Patch bool
	// Marker gives the right channel to a sine burst at each sound's start. It
	// is for a cable to the amplifier, not for an ear.
	Marker bool
	// ScreenLag and SoundLag say how long after its trigger a sensor saw a cue,
	// with both set to 0. Triggers are sent that much later. A trigger cannot
	// precede its swap, so a negative ScreenLag counts as 0.
	ScreenLag, SoundLag time.Duration
	// Gap is the least time from one code to the next.
	Gap time.Duration
	// Speed above 1 rehearses faster, by the clock alone and with no claim to precision.
	Speed float64
	// Now tells the time of every onset, and must not allocate. If nil it is time.Now,
	// which on Windows moves only at each timer tick; recorder.Now is finer.
	Now func() time.Time
	// Background is mid grey if nil.
	Background color.Color
	// Plan, if set, is checked before anything opens. The sound device is needed only if it plays a sound.
	Plan *protocol.Plan
}

func (o Options) withDefaults() Options {
	if o.Background == nil {
		o.Background = color.Gray{Y: 128}
	}
	if !(o.Speed > 0) {
		o.Speed = 1
	}
	o.ScreenLag = max(0, o.ScreenLag)
	return o
}
