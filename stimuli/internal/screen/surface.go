// Package screen puts frames in front of the participant at a deadline, and
// says when each one appeared.
package screen

import (
	"image"
	"image/color"
)

// Texture is an image that a Surface has loaded. The zero Texture is blank.
type Texture struct {
	id   uint32
	Size image.Point
}

// Patch is the state of the photodiode's square in the top left corner.
type Patch int

// The states of the patch.
const (
	NoPatch Patch = iota
	Dark
	Bright
)

// Toggled returns the state that marks the next cue.
func (p Patch) Toggled() Patch { return [...]Patch{NoPatch, Bright, Dark}[p] }

// Frame is a whole screen: a texture centred on the background, and the patch.
type Frame struct {
	Texture Texture
	Patch   Patch
}

// Key is something that the person at the window did.
type Key int

// The keys that a window reports.
const (
	Space Key = iota + 1
	Escape
	Closed
)

// Display is a monitor. RefreshHz is its nominal rate, or 0 if unknown.
type Display struct {
	Name          string
	Width, Height int
	RefreshHz     int
}

// Config says which window to open.
type Config struct {
	Display    string // a name, a number from 1, or empty for the primary one
	Windowed   bool
	Background color.Color
	// Unsynced swaps do not wait for the refresh: for rehearsals at speed.
	Unsynced bool
	OnKey    func(Key)
}

// Surface is a double-buffered screen. One locked thread makes all calls.
type Surface interface {
	Display() Display
	// Size is in pixels.
	Size() image.Point
	// Reveal shows the window, which opens hidden.
	Reveal()
	// Load takes an image with premultiplied alpha and its origin at (0, 0).
	Load(*image.RGBA) Texture
	Free(Texture)
	// Draw paints the back buffer, and returns when that is done.
	Draw(Frame)
	// Swap shows the back buffer, and returns when that is done. With
	// awaitRefresh it also insists on waiting for the monitor.
	Swap(awaitRefresh bool)
	// Poll handles window events, and reports whether the window needs painting again.
	Poll() (damaged bool)
	Close()
}
