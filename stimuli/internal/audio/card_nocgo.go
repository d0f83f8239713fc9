//go:build !cgo

package audio

import "errors"

// StartCard reports that this build has no sound.
func StartCard(*Stream) error {
	return errors.New("this build of paradigm has no sound; install the desktop build, or rehearse with the sound \"none\"")
}
