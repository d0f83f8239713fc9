package parallel

import (
	"context"
	"testing"

	"golang.org/x/sys/unix"
)

// nice is the calling thread's; the system call counts down from 20.
func nice() int {
	priority, _ := unix.Getpriority(unix.PRIO_PROCESS, unix.Gettid())
	return 20 - priority
}

func TestYieldingLowersOnlyItsOwnThreads(t *testing.T) {
	before := nice()
	for range 50 {
		Yielding(t.Context(), func(ctx context.Context) {
			_ = For(ctx, 8, func(int) error {
				if got := nice(); got < 10 {
					t.Errorf("a job ran at nice %d", got)
				}
				return nil
			})
		})
		if after := nice(); after != before {
			t.Fatalf("the caller went from nice %d to %d", before, after)
		}
	}
}
