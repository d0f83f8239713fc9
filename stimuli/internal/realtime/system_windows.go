package realtime

import (
	"sync"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

// spin covers a sleep that ends a whole tick of 1 ms late.
const spin = 2 * time.Millisecond

var (
	kernel32          = windows.NewLazySystemDLL("kernel32.dll")
	queryCounter      = kernel32.NewProc("QueryPerformanceCounter")
	queryFrequency    = kernel32.NewProc("QueryPerformanceFrequency")
	setThreadPriority = kernel32.NewProc("SetThreadPriority")
	setExecutionState = kernel32.NewProc("SetThreadExecutionState")
)

// counter ties the performance counter to time.Now, which on Windows moves only
// at each timer tick: as seldom as every 15.6 ms.
var counter struct {
	sync.Mutex
	base                   time.Time
	first, perSecond, last int64
}

func now() time.Time {
	c := &counter
	c.Lock()
	defer c.Unlock()
	if c.perSecond == 0 {
		_, _, _ = queryFrequency.Call(uintptr(unsafe.Pointer(&c.perSecond)))
		c.base = time.Now()
		for tick := c.base; c.base.Equal(tick); { // start on the edge of a tick
			c.base = time.Now()
		}
		_, _, _ = queryCounter.Call(uintptr(unsafe.Pointer(&c.first)))
	}
	_, _, _ = syscall.SyscallN(queryCounter.Addr(), uintptr(unsafe.Pointer(&c.last)))
	return c.base.Add(time.Duration(float64(c.last-c.first) / float64(c.perSecond) * float64(time.Second)))
}

func sleep(d time.Duration) { windows.SleepEx(uint32(d/time.Millisecond), false) }

// FineTimers asks for a timer tick of 1 ms until the result is called. Sleeps end
// on a tick, and time.Now, which stamps the amplifier's packets, moves with it.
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
