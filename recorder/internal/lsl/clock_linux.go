package lsl

import (
	"time"

	"golang.org/x/sys/unix"
)

// uptime reads the clock that liblsl does, for programs on this computer that
// compare time stamps without correcting them.
func uptime() time.Duration {
	var t unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_MONOTONIC, &t)
	return time.Duration(t.Nano())
}
