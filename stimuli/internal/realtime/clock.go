// Package realtime keeps the operating system and the Go runtime out of a
// cue's way: exact waits, thread priority, garbage collection between cues, and
// no screen saver.
package realtime

import (
	"context"
	"time"
)

// approach is how long before a deadline a wait stops listening for cancellation.
const approach = 20 * time.Millisecond

// Clock tells the time and waits for it.
type Clock struct {
	// Exact waits bypass Go's timers, which can be a millisecond late, and on some
	// systems spin through their last moments. They belong on a locked thread.
	Exact bool
	// Read, if set, tells the time in place of time.Now.
	Read func() time.Time
}

// Now returns the monotonic time. It can be compared with time.Now.
func (c Clock) Now() time.Time {
	if c.Read != nil {
		return c.Read()
	}
	return time.Now()
}

// Until returns the time left before t.
func (c Clock) Until(t time.Time) time.Duration { return t.Sub(c.Now()) }

// SleepUntil returns at t. It does not allocate.
func (c Clock) SleepUntil(t time.Time) {
	if !c.Exact {
		time.Sleep(c.Until(t))
		return
	}
	for left := c.Until(t); left > 0; left = c.Until(t) {
		if left > spin {
			sleep(left - spin)
		}
	}
}

// Approach sleeps until shortly before due(), which may move meanwhile, and
// calls idle, if any, about every 10 ms. It reports false if ctx ended first.
func (c Clock) Approach(ctx context.Context, due func() time.Time, idle func()) bool {
	for ctx.Err() == nil {
		left := c.Until(due())
		if left <= approach {
			return true
		}
		if idle != nil {
			idle()
		}
		if nap := min(left-approach, approach/2); c.Exact {
			sleep(nap)
		} else {
			time.Sleep(nap)
		}
	}
	return false
}
