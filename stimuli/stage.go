// Package stimuli shows and plays the cues of a trial, and says when each one
// really began.
//
// A picture's trigger leaves as its swap completes. A sound's leaves at the
// moment predicted from the pace at which the card takes one endless stream.
// Everything is drawn before the trial begins, and nothing between a cue and its
// trigger allocates or waits.
package stimuli

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"runtime"
	"slices"
	"time"

	"paradigm/protocol"
	"paradigm/stimuli/internal/audio"
	"paradigm/stimuli/internal/realtime"
	"paradigm/stimuli/internal/screen"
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
	// Background is mid grey if nil.
	Background color.Color
	// Plan, if set, is checked before anything opens. The sound device is needed only if it plays a sound.
	Plan *protocol.Plan
}

// Key is something that the person at the participant's window did.
type Key = screen.Key

// The keys that a Stage reports. Closed is the window's close button.
const (
	Space  = screen.Space
	Escape = screen.Escape
	Closed = screen.Closed
)

// Display is a monitor: its Name, Width and Height in pixels, and nominal RefreshHz (0 if unknown).
type Display = screen.Display

// Displays lists the monitors, the primary one first. Call it on the main thread.
func Displays() ([]Display, error) { return screen.Displays() }

// Info says what a Stage runs on. RefreshHz and FrameLocked are measured when the window first appears.
type Info struct {
	Display       string
	Width, Height int
	// RefreshHz is measured if FrameLocked, and otherwise only sizes a late frame.
	RefreshHz float64
	// FrameLocked is true where swaps wait for the refresh. Elsewhere cues go by the clock.
	FrameLocked bool
	// Realtime is true if the system granted the cues a higher priority.
	Realtime bool
	// Sound is true once a sound device is playing.
	Sound bool
	// Warnings say what limits the timing, for the experimenter.
	Warnings []string
}

// Stage is the participant's screen and sound. Only the goroutine that opened
// it may use it, and on macOS that must be the main one.
type Stage struct {
	options   Options
	clock     realtime.Clock
	pacer     screen.Pacer
	textures  textures
	sound     *audio.Stream       // nil until needed
	collector *realtime.Collector // nil on a simulated display
	keys      chan Key
	undo      []func()

	realtime, revealed bool
	end                time.Time // of the latest trial
	lastCode           time.Time
}

// Open checks the plan's text, the sound device and the display, in that order.
// The window stays hidden until there is something to show.
func Open(o Options) (*Stage, error) {
	if err := Check(o.Plan); err != nil {
		return nil, err
	}
	s := newStage(o)
	if err := s.open(); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func newStage(o Options) *Stage {
	if o.Background == nil {
		o.Background = color.Gray{Y: 128}
	}
	if !(o.Speed > 0) {
		o.Speed = 1
	}
	o.ScreenLag = max(0, o.ScreenLag)
	s := &Stage{options: o, keys: make(chan Key, 16)}
	s.clock.Exact = o.Speed == 1 && (o.Display != None || o.Sound != None)
	s.pacer.Clock = s.clock
	return s
}

func (s *Stage) open() error {
	o := s.options
	s.undo = append(s.undo, realtime.FineTimers())
	if o.Plan != nil && slices.ContainsFunc(o.Plan.Trials, playsSound) {
		if err := s.openSound(); err != nil {
			return err
		}
	}
	runtime.LockOSThread()
	s.undo = append(s.undo, runtime.UnlockOSThread)
	if o.Display == None {
		s.use(&screen.Simulated{})
		return nil
	}
	window, err := screen.Open(screen.Config{
		Display: o.Display, Windowed: o.Windowed, Background: o.Background,
		Unsynced: s.rehearsing(), OnKey: func(k Key) { offer(s.keys, k) },
	})
	if err != nil {
		return err
	}
	s.use(window)
	s.undo = append(s.undo, realtime.KeepAwake())
	if !s.rehearsing() {
		s.collector = realtime.NewCollector()
		lower, granted := realtime.Raise()
		lower()
		s.undo, s.realtime = append(s.undo, s.collector.Close, realtime.Favor()), granted
	}
	return nil
}

func (s *Stage) use(surface screen.Surface) {
	s.pacer.Surface = surface
	s.textures = textures{surface: surface, background: s.options.Background}
	s.undo = append(s.undo, surface.Close)
}

func (s *Stage) openSound() error {
	if s.sound != nil {
		return nil
	}
	stream := audio.NewStream(s.clock, s.options.Marker)
	switch s.options.Sound {
	case None:
		audio.Simulated{}.Start(stream)
	case "", "default":
		if err := audio.StartCard(stream); err != nil {
			return err
		}
	default:
		return fmt.Errorf("unknown sound device %q: sound goes to the system's default output, so choose it there and write \"default\"", s.options.Sound)
	}
	s.sound, s.undo = stream, append(s.undo, stream.Close)
	return nil
}

func (s *Stage) rehearsing() bool { return s.options.Speed != 1 }

// reveal shows the window, blank, the first time that it is needed.
func (s *Stage) reveal() {
	if s.revealed {
		return
	}
	s.revealed = true
	var blank screen.Frame
	if s.options.Patch {
		blank.Patch = screen.Dark
	}
	s.pacer.Start(blank, !s.rehearsing())
	if s.options.Plan != nil {
		s.textures.preload(s.options.Plan)
	}
}

// Close closes the window and stops the sound.
func (s *Stage) Close() {
	for _, undo := range slices.Backward(s.undo) {
		undo()
	}
	s.undo = nil
}

// Size is the window's, in pixels.
func (s *Stage) Size() image.Point { return s.pacer.Surface.Size() }

// Info describes the stage as it is now.
func (s *Stage) Info() Info {
	d := s.pacer.Surface.Display()
	info := Info{
		Display: d.Name, Width: s.Size().X, Height: s.Size().Y, RefreshHz: float64(d.RefreshHz),
		FrameLocked: s.pacer.Locked, Realtime: s.realtime, Sound: s.sound != nil,
	}
	if s.revealed {
		info.RefreshHz = math.Round(1e3/s.pacer.Period.Seconds()) / 1e3
	}
	if s.options.Display == None || s.rehearsing() {
		return info
	}
	if s.revealed && !info.FrameLocked {
		info.Warnings = append(info.Warnings, "the display does not wait for its refresh, so cues are timed by the clock and can be a frame off; switch vertical sync on in the graphics driver, or use a photodiode")
	}
	if !info.Realtime && runtime.GOOS == "linux" {
		info.Warnings = append(info.Warnings, "cues run at ordinary priority, so other programs can delay them; add \"@audio - rtprio 20\" to /etc/security/limits.conf and join the audio group")
	}
	return info
}

// offer sends v unless that would mean waiting.
func offer[T any](c chan<- T, v T) {
	select {
	case c <- v:
	default:
	}
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
