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
	"runtime"
	"slices"
	"time"

	"paradigm/stimuli/internal/audio"
	"paradigm/stimuli/internal/realtime"
	"paradigm/stimuli/internal/screen"
)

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
	o = o.withDefaults()
	s := &Stage{options: o, keys: make(chan Key, 16)}
	s.clock = realtime.Clock{Exact: o.Speed == 1 && (o.Display != None || o.Sound != None), Read: o.Now}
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

// offer sends v unless that would mean waiting.
func offer[T any](c chan<- T, v T) {
	select {
	case c <- v:
	default:
	}
}
