package realtime

import (
	"runtime"
	"runtime/debug"
	"testing"
	"testing/synctest"
	"time"
)

func TestExactWaitsAreNeverEarlyAndDoNotAllocate(t *testing.T) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	lower, _ := Raise()
	defer lower()
	clock := Clock{Exact: true}
	allocations := testing.AllocsPerRun(20, func() {
		due := clock.Now().Add(3 * time.Millisecond)
		if clock.SleepUntil(due); clock.Now().Before(due) {
			t.Error("woke early")
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations a wait", allocations)
	}
	if !clock.Approach(t.Context(), func() time.Time { return time.Time{} }, nil) {
		t.Error("a deadline long past was not reached")
	}
}

var garbage []byte

func TestCollectionsAvoidCues(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		runtime.GC()
		c := NewCollector()
		collections := func() int64 {
			var stats debug.GCStats
			debug.ReadGCStats(&stats)
			return stats.NumGC
		}
		var cues []time.Time
		for i := range 20 {
			cues = append(cues, time.Now().Add(time.Duration(i)*clearance))
		}
		c.Avoid(cues)
		before := collections()
		garbage = make([]byte, 3*slack)
		garbage = nil
		time.Sleep(time.Second)
		if n := collections() - before; n != 0 {
			t.Errorf("%d collections among the cues", n)
		}
		time.Sleep(2 * time.Second)
		if n := collections() - before; n != 1 {
			t.Errorf("%d collections after the cues, want 1", n)
		}
		c.Close()
		if percent := debug.SetGCPercent(c.percent); percent != c.percent {
			t.Errorf("the collector was left at %d%%", percent)
		}
	})
}
