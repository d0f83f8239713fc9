//go:build cgo

package audio

import "golang.org/x/sys/windows"

var countOutputs = windows.NewLazySystemDLL("winmm.dll").NewProc("waveOutGetNumDevs")

// hasOutput reports whether there is a device to play on. Where there is none, or the
// last is unplugged, oto on Windows reports no error, and discards sound at its proper pace.
func hasOutput() bool {
	n, _, _ := countOutputs.Call()
	return uint32(n) > 0
}
