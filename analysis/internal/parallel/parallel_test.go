package parallel

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
)

func TestNestedJobsEachRunOnce(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	runs := make([]int, 30*20)
	Yielding(t.Context(), func(ctx context.Context) {
		_ = For(ctx, 30, func(i int) error {
			return For(ctx, 20, func(j int) error { runs[i*20+j]++; return nil })
		})
	})
	if slices.Min(runs) != 1 || slices.Max(runs) != 1 || helpers.Load() != 0 {
		t.Errorf("runs %v, with %d helpers left", runs, helpers.Load())
	}
}

func TestTheLowestFailureIsReported(t *testing.T) {
	err := For(t.Context(), 1000, func(i int) error {
		if i >= 7 {
			return fmt.Errorf("job %d", i)
		}
		return nil
	})
	if err == nil || err.Error() != "job 7" {
		t.Errorf("got %v", err)
	}
}

func TestCancellingStopsTheJobs(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var ran atomic.Int32
	err := For(ctx, 100000, func(int) error { ran.Add(1); cancel(); return nil })
	if !errors.Is(err, context.Canceled) || int(ran.Load()) > runtime.GOMAXPROCS(0) {
		t.Errorf("%d jobs ran, with error %v", ran.Load(), err)
	}
}
