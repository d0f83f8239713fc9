//go:build cgo

package main

import "errors"

// builtWithWindows is true in the desktop build.
const builtWithWindows = true

func openApp(appOptions) error {
	if !hasDisplay() {
		return errors.New("there is no display to open the app on; start it from a desktop, or use a command (see 'paradigm --help')")
	}
	return errors.New("this build holds no app yet")
}
