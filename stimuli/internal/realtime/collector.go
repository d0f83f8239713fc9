package realtime

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"sync"
	"time"
)

const (
	// spareProcs keeps a Go processor free for each thread that comes back from
	// a sleep or a swap; without one it queues behind the recorder for up to 10 ms.
	spareProcs = 4
	// clearance is the quiet time ahead that a collection needs.
	clearance = 100 * time.Millisecond
	// A collection is wanted once the heap passes twice its live size plus
	// slack, and is made whatever the cues at overdue more.
	slack, overdue = 8 << 20, 64 << 20
)

// Collector takes over garbage collection, which stops every thread twice, and
// runs it between cues.
type Collector struct {
	percent, procs int
	stop           chan struct{}
	done           sync.WaitGroup

	mu     sync.Mutex
	onsets []time.Time
}

// NewCollector changes settings of the whole process until Close.
func NewCollector() *Collector {
	c := &Collector{stop: make(chan struct{})}
	c.percent = debug.SetGCPercent(-1)
	c.procs = runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + spareProcs)
	c.done.Go(c.run)
	return c
}

// Avoid replaces the moments that collections stay away from.
func (c *Collector) Avoid(onsets []time.Time) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.onsets = onsets
}

// Close gives garbage collection back to the runtime.
func (c *Collector) Close() {
	close(c.stop)
	c.done.Wait()
	debug.SetGCPercent(c.percent)
	runtime.GOMAXPROCS(c.procs)
}

func (c *Collector) run() {
	heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/memory/classes/heap/objects:bytes"}}
	tick := time.NewTicker(clearance / 2)
	defer tick.Stop()
	for {
		select {
		case <-c.stop:
			return
		case <-tick.C:
		}
		metrics.Read(heap)
		goal, used := 2*heap[0].Value.Uint64()+slack, heap[1].Value.Uint64()
		if used > goal+overdue || used > goal && c.quiet(time.Now()) {
			runtime.GC()
		}
	}
}

func (c *Collector) quiet(now time.Time) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return !slices.ContainsFunc(c.onsets, func(t time.Time) bool {
		return t.Sub(now) > -approach && t.Sub(now) < clearance
	})
}
