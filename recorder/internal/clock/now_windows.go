package clock

import (
	"sync"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

// On Windows time.Now moves only at each timer tick: as seldom as every 15.6 ms.
func now() time.Time { return refined()() }

var refined = sync.OnceValue(func() func() time.Time {
	kernel32 := windows.NewLazySystemDLL("kernel32.dll")
	counter := kernel32.NewProc("QueryPerformanceCounter").Addr()
	perSecond := query(kernel32.NewProc("QueryPerformanceFrequency").Addr())
	first := query(counter)
	return refine(time.Now, func() time.Duration {
		return time.Duration(float64(query(counter)-first) / float64(perSecond) * float64(time.Second))
	})
})

// query calls a function that fills in one number. It does not allocate.
func query(function uintptr) (value int64) {
	_, _, _ = syscall.SyscallN(function, uintptr(unsafe.Pointer(&value)))
	return value
}
