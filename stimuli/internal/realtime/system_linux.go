package realtime

import (
	"context"
	"os"
	"strconv"
	"time"

	"github.com/godbus/dbus/v5"
	"golang.org/x/sys/unix"
)

// spin is 0 because the kernel's timers are good to some microseconds, while Go
// may preempt a spinning goroutine and leave it to a thread of ordinary priority.
const spin = 0

// sleep parks this thread in the kernel. A Go timer would need a second thread,
// of ordinary priority, to wake it.
func sleep(d time.Duration) {
	ts := unix.NsecToTimespec(int64(d))
	_ = unix.Nanosleep(&ts, nil) // callers sleep again after an interruption
}

// FineTimers does nothing, since this system's timers are fine already.
func FineTimers() (undo func()) { return func() {} }

// Raise asks for real-time priority for the calling thread, which must be
// locked, and reports whether it was granted. The result undoes it.
func Raise() (lower func(), granted bool) {
	before, err := unix.SchedGetAttr(0, 0)
	if err != nil {
		return func() {}, false
	}
	fifo := unix.SchedAttr{Policy: unix.SCHED_FIFO, Priority: 10, Flags: unix.SCHED_FLAG_RESET_ON_FORK}
	if unix.SchedSetAttr(0, &fifo, 0) != nil {
		return func() {}, false
	}
	before.Flags |= unix.SCHED_FLAG_RESET_ON_FORK // only root may clear it again
	return func() { _ = unix.SchedSetAttr(0, before, 0) }, true
}

// Favor asks for a higher priority for the whole process, until the result is
// called. The sound's threads belong to oto and the runtime, and can get it no other way.
func Favor() (undo func()) {
	const favored = -15
	raw, err := unix.Getpriority(unix.PRIO_PROCESS, 0)
	before := 20 - raw // the system call's own scale
	if err != nil || before <= favored {
		return func() {}
	}
	// On Linux each thread has its own niceness, and passes it on.
	renice := func(nice int) {
		threads, _ := os.ReadDir("/proc/self/task")
		for _, thread := range threads {
			if id, err := strconv.Atoi(thread.Name()); err == nil {
				_ = unix.Setpriority(unix.PRIO_PROCESS, id, nice)
			}
		}
	}
	renice(favored)
	return func() { renice(before) }
}

// KeepAwake asks the desktop not to blank the screen or suspend, until the
// result is called. X11's own screen saver is stopped by the full-screen window.
func KeepAwake() (release func()) {
	address := os.Getenv("DBUS_SESSION_BUS_ADDRESS")
	if address == "" {
		return func() {}
	}
	// The requests last as long as the connection, which ends with ctx.
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		bus, err := dbus.Connect(address, dbus.WithContext(ctx))
		if err != nil {
			return
		}
		const app, reason = "Paradigm", "An EEG session is running"
		const gnomeSuspend, gnomeIdle = 4, 8
		inhibit := func(service string, path dbus.ObjectPath, method string, args ...any) {
			bus.Object(service, path).CallWithContext(ctx, service+method, dbus.FlagNoAutoStart, args...)
		}
		// Each desktop answers one or two of these.
		inhibit("org.freedesktop.ScreenSaver", "/org/freedesktop/ScreenSaver", ".Inhibit", app, reason)
		inhibit("org.freedesktop.PowerManagement", "/org/freedesktop/PowerManagement/Inhibit", ".Inhibit.Inhibit", app, reason)
		inhibit("org.gnome.SessionManager", "/org/gnome/SessionManager", ".Inhibit", app, uint32(0), reason, uint32(gnomeSuspend|gnomeIdle))
	}()
	return cancel
}
