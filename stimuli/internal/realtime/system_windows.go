package realtime

import (
	"time"

	"golang.org/x/sys/windows"
)

// spin covers a sleep that ends a whole tick of 1 ms late.
const spin = 2 * time.Millisecond

var (
	kernel32          = windows.NewLazySystemDLL("kernel32.dll")
	setThreadPriority = kernel32.NewProc("SetThreadPriority")
	setExecutionState = kernel32.NewProc("SetThreadExecutionState")
)

func sleep(d time.Duration) { windows.SleepEx(uint32(d/time.Millisecond), false) }

// FineTimers asks for a timer tick of 1 ms until the result is called. Sleeps end
// on a tick, and time.Now moves with it.
func FineTimers() (undo func()) {
	_ = windows.TimeBeginPeriod(1)
	return func() { _ = windows.TimeEndPeriod(1) }
}

// Raise gives the calling thread, which must be locked, time-critical priority,
// and reports whether it was granted. The result undoes it.
func Raise() (lower func(), granted bool) {
	const normal, timeCritical = 0, 15
	ok, _, _ := setThreadPriority.Call(uintptr(windows.CurrentThread()), timeCritical)
	return func() { _, _, _ = setThreadPriority.Call(uintptr(windows.CurrentThread()), normal) }, ok != 0
}

// Favor gives the whole process a higher priority, until the result is called.
func Favor() (undo func()) {
	self := windows.CurrentProcess()
	before, err := windows.GetPriorityClass(self)
	if err != nil {
		return func() {}
	}
	_ = windows.SetPriorityClass(self, windows.HIGH_PRIORITY_CLASS)
	return func() { _ = windows.SetPriorityClass(self, before) }
}

// KeepAwake keeps the screen on and the computer awake until the result is
// called, on the same locked thread.
func KeepAwake() (release func()) {
	const system, display, continuous = 1, 2, 0x80000000
	_, _, _ = setExecutionState.Call(continuous | system | display)
	return func() { _, _, _ = setExecutionState.Call(continuous) }
}
