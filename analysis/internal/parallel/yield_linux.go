package parallel

import "golang.org/x/sys/unix"

// lowerThread reports whether it lowered the calling thread's priority. It leaves
// the main thread alone, which never ends and stands for the whole process.
func lowerThread() bool {
	thread := unix.Gettid()
	return thread != unix.Getpid() && unix.Setpriority(unix.PRIO_PROCESS, thread, 10) == nil
}
