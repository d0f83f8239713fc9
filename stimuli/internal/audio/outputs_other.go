//go:build cgo && !windows

package audio

// hasOutput is true where oto itself reports a missing device.
func hasOutput() bool { return true }
