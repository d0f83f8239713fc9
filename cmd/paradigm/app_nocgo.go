//go:build !cgo

package main

import "errors"

// builtWithWindows is false in the headless build.
const builtWithWindows = false

func openApp(appOptions) error {
	return errors.New("this is the headless build, which has no windows; use a command (see 'paradigm --help'), or install the desktop build")
}
