package clock

import (
	"testing"
	"time"
)

func TestAClockThatMovesInTicksIsRefined(t *testing.T) {
	const tick, reading = 15625 * time.Microsecond, time.Microsecond
	start := time.Now()
	for asleep := range 3 {
		truth, counts := 7*time.Millisecond, 0
		coarse := func() time.Time {
			truth += reading
			return start.Add(truth.Truncate(tick))
		}
		fine := refine(coarse, func() time.Duration {
			if counts++; counts == 1+asleep {
				truth += 5 * time.Millisecond
			}
			return truth + time.Hour
		})
		truth += time.Minute + tick/2
		if off := fine().Sub(start.Add(truth)); off.Abs() > reading {
			t.Errorf("asleep at tick %d, the clock is %v off", asleep, off)
		}
	}
}
