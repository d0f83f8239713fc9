package parallel

import (
	"context"
	"runtime"
)

type yielding struct{}

// Yielding runs work on a thread of low priority, and so does For with the context
// that work is given. The priority is lowered thread by thread, because a
// process's own cannot be raised again, and a session started later would inherit it.
func Yielding(ctx context.Context, work func(context.Context)) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		yieldThread()
		work(context.WithValue(ctx, yielding{}, true))
	}()
	<-done
}

// yieldThread gives the calling goroutine a low-priority thread, which ends with it.
func yieldThread() {
	runtime.LockOSThread()
	if !lowerThread() {
		runtime.UnlockOSThread()
	}
}
