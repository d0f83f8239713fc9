package parallel

import "golang.org/x/sys/windows"

var setThreadPriority = windows.NewLazySystemDLL("kernel32.dll").NewProc("SetThreadPriority")

// lowerThread reports whether it lowered the calling thread's priority.
func lowerThread() bool {
	lowest := -2
	ok, _, _ := setThreadPriority.Call(uintptr(windows.CurrentThread()), uintptr(lowest))
	return ok != 0
}
