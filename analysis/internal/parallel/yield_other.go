//go:build !linux && !windows

package parallel

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// lowerThread reports whether it lowered the calling thread's priority.
func lowerThread() bool {
	// PRIO_DARWIN_THREAD and PRIO_DARWIN_BG, of sys/resource.h.
	const thread, background = 3, 0x1000
	return runtime.GOOS == "darwin" && unix.Setpriority(thread, 0, background) == nil
}
