//go:build !cgo

package screen

import "errors"

var errHeadless = errors.New("this build of paradigm has no windows; install the desktop build, or rehearse with the display \"none\"")

// Displays reports that this build has no windows.
func Displays() ([]Display, error) { return nil, errHeadless }

// Open reports that this build has no windows.
func Open(Config) (Surface, error) { return nil, errHeadless }
