//go:build !linux

package lsl

import "time"

// uptime may be anything, since a reader corrects for the clock's offset.
func uptime() time.Duration { return time.Hour }
