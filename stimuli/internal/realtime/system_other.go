//go:build !linux && !windows

package realtime

import (
	"os"
	"os/exec"
	"strconv"
	"time"
)

const spin = 3 * time.Millisecond

func sleep(d time.Duration) { time.Sleep(d) }

// FineTimers does nothing, since this system's timers are fine already.
func FineTimers() (undo func()) { return func() {} }

// Raise reports that this system grants no higher priority.
func Raise() (lower func(), granted bool) { return func() {}, false }

// Favor does nothing on this system.
func Favor() (undo func()) { return func() {} }

// KeepAwake keeps a Mac's screen on until the result is called or the process ends.
func KeepAwake() (release func()) {
	cmd := exec.Command("/usr/bin/caffeinate", "-d", "-i", "-w", strconv.Itoa(os.Getpid()))
	if cmd.Start() != nil {
		return func() {}
	}
	return func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	}
}
