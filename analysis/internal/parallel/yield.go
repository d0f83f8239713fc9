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
	go lowered(func() {
		defer close(done)
		work(context.WithValue(ctx, yielding{}, true))
	})
	<-done
}

// lowered runs work on a low-priority thread. It must be the last thing that its
// goroutine does, since the thread ends with the goroutine.
func lowered(work func()) {
	runtime.LockOSThread()
	if !isMainThread() {
		lowerThread()
		work()
		return
	}
	// The main thread never ends, and stands for the whole process: hold it while another works.
	defer runtime.UnlockOSThread()
	done := make(chan struct{})
	go lowered(func() {
		defer close(done)
		work()
	})
	<-done
}
