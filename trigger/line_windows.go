package trigger

import (
	"runtime"
	"sync/atomic"

	"go.bug.st/serial"
	"golang.org/x/sys/windows"
)

// line is a serial port whose writes never block. A write on Windows waits for
// the USB transfer, so a thread of its own makes them.
type line struct {
	port   serial.Port
	queue  chan packet
	queued atomic.Int32
	err    atomic.Pointer[error]
}

type packet struct {
	bytes [2]byte
	n     int
}

func openLine(name string, mode *serial.Mode) (*line, error) {
	port, err := serial.Open(name, mode)
	if err != nil {
		return nil, err
	}
	// At the usual tick of 15.6 ms, time.Now could not measure a pulse of 10.
	_ = windows.TimeBeginPeriod(1)
	l := &line{port: port, queue: make(chan packet, 2)}
	go l.pump()
	return l, nil
}

func (l *line) pump() {
	runtime.LockOSThread() // never unlocked: the thread and its priority end with the goroutine
	const timeCritical = 15
	_, _, _ = windows.NewLazySystemDLL("kernel32.dll").NewProc("SetThreadPriority").Call(uintptr(windows.CurrentThread()), timeCritical)
	var p packet
	for p = range l.queue {
		if _, err := l.port.Write(p.bytes[:p.n]); err != nil {
			l.err.Store(&err)
			return // pending stays true, so the failure is noticed with no further code
		}
		l.queued.Add(-1)
	}
}

func (l *line) write(b []byte) error {
	if err := l.err.Load(); err != nil {
		return *err
	}
	var p packet
	p.n = copy(p.bytes[:], b)
	l.queued.Add(1)
	select {
	case l.queue <- p:
		return nil
	default:
		return errBlocked
	}
}

// pending reports whether written bytes have yet to reach the box.
func (l *line) pending() bool { return l.queued.Load() > 0 }

func (l *line) close() error {
	close(l.queue)
	_ = windows.TimeEndPeriod(1)
	return l.port.Close()
}
