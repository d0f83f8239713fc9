package clock

import "time"

// Now is time.Now, with a fine resolution on every system. Whatever places a
// sample or a marker is stamped with it. Its first call can take 50 ms.
func Now() time.Time { return now() }

// refine makes a clock that keeps the time of coarse, which moves only in ticks,
// and the resolution of counter, which counts from any zero.
func refine(coarse func() time.Time, counter func() time.Duration) func() time.Time {
	// The coarse clock is right only as it ticks, and behind ever after. So the latest
	// zero is the truest, and a tick that this thread slept through does no harm.
	const ticks = 3
	var zero time.Time
	for seen, last := 0, coarse(); seen < ticks; {
		t := coarse()
		if t.Equal(last) {
			continue
		}
		if z := t.Add(-counter()); seen == 0 || z.After(zero) {
			zero = z
		}
		seen, last = seen+1, t
	}
	return func() time.Time { return zero.Add(counter()) }
}
