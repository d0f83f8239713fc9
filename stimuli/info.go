package stimuli

import (
	"math"
	"runtime"

	"paradigm/stimuli/internal/screen"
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
