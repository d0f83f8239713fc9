//go:build !linux && !windows

package parallel

// Elsewhere, macOS included, the priority stays as it is.

func isMainThread() bool { return false }

func lowerThread() {}
