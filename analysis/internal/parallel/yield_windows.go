package parallel

import "golang.org/x/sys/windows"

var setThreadPriority = windows.NewLazySystemDLL("kernel32.dll").NewProc("SetThreadPriority")

// isMainThread need not tell: the program keeps that thread for its windows.
func isMainThread() bool { return false }

func lowerThread() {
	lowest := -2
	_, _, _ = setThreadPriority.Call(uintptr(windows.CurrentThread()), uintptr(lowest))
}
