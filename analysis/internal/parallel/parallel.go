// Package parallel spreads independent jobs over the processor's cores.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// helpers counts the goroutines that For has started and that still run, so
// that nested calls together never use more than the cores there are.
var helpers atomic.Int32

// For calls job(0) to job(n-1), several at a time, and stops early when ctx ends
// or a job fails. It returns the error of the lowest job that failed. Each job
// must write only to a place of its own: results then do not depend on the
// number of cores. Calls may be nested.
func For(ctx context.Context, n int, job func(i int) error) error {
	var (
		next     atomic.Int64
		wg       sync.WaitGroup
		mu       sync.Mutex
		failedAt = n
		failure  error
	)
	step := func() bool {
		i := int(next.Add(1)) - 1
		if i >= n || ctx.Err() != nil {
			return false
		}
		if err := job(i); err != nil {
			next.Store(int64(n))
			mu.Lock()
			defer mu.Unlock()
			if i < failedAt {
				failedAt, failure = i, err
			}
		}
		return true
	}
	drain := func() {
		for step() {
		}
	}
	spare := int32(runtime.GOMAXPROCS(0) - 1)
	for more := true; more; more = step() {
		for left := int64(n) - next.Load(); left > 1 && claim(spare); left-- {
			wg.Go(func() {
				defer helpers.Add(-1)
				if ctx.Value(yielding{}) != nil {
					lowered(drain)
				} else {
					drain()
				}
			})
		}
	}
	// While it waits, this goroutine's core is free for its helpers' own jobs.
	helpers.Add(-1)
	wg.Wait()
	helpers.Add(1)
	if failure != nil {
		return failure
	}
	return ctx.Err()
}

// InPieces is For over the pieces [from, to) of 0 to n. All but the last have the given size.
func InPieces(ctx context.Context, n, size int, job func(from, to int)) error {
	return For(ctx, (n+size-1)/size, func(i int) error {
		job(i*size, min((i+1)*size, n))
		return nil
	})
}

// claim reserves a core, if fewer than spare are taken.
func claim(spare int32) bool {
	taken := helpers.Load()
	return taken < spare && helpers.CompareAndSwap(taken, taken+1)
}
