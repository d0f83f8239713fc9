package parallel

import "golang.org/x/sys/unix"

func isMainThread() bool { return unix.Gettid() == unix.Getpid() }

// lowerThread fails only where the priority is lower already.
func lowerThread() { _ = unix.Setpriority(unix.PRIO_PROCESS, unix.Gettid(), 10) }
