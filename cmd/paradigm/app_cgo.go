//go:build cgo

package main

import (
	"errors"
	"os"

	"paradigm/session"
	"paradigm/ui"
)

// builtWithWindows is true in the desktop build.
const builtWithWindows = true

func openApp(options appOptions) error {
	if !hasDisplay() {
		return errors.New("there is no display to open the app on; start it from a desktop, or use a command (see 'paradigm --help')")
	}
	executable, err := os.Executable()
	if err != nil {
		return err
	}
	start := ui.Options{Executable: executable, Files: options.files, Rig: options.rig}
	switch {
	case options.demo:
		start.Session = new(session.Demo(""))
	case options.session.Protocol != "":
		start.Session = &options.session
		start.Session.Effect = 1
		if start.Session.Rig, err = session.LoadRig(options.rig); err != nil {
			return err
		}
	}
	ui.Run(start)
	return nil
}
