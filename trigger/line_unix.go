//go:build unix

package trigger

import (
	"errors"

	"go.bug.st/serial"
	"golang.org/x/sys/unix"
)

// line is a serial port whose writes never block. The serial package sets the
// port up, but its writes do block; so codes go through a second descriptor,
// straight from the caller's thread.
type line struct {
	port serial.Port
	fd   int
}

func openLine(name string, mode *serial.Mode) (*line, error) {
	fd, err := unix.Open(name, unix.O_WRONLY|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	// The terminal's own exclusive mode does not bind root; this lock does.
	if err := unix.Flock(fd, unix.LOCK_EX|unix.LOCK_NB); errors.Is(err, unix.EWOULDBLOCK) {
		unix.Close(fd)
		return nil, errBusy
	}
	port, err := serial.Open(name, mode)
	if err != nil {
		unix.Close(fd)
		return nil, err
	}
	return &line{port, fd}, nil
}

func (l *line) write(b []byte) error {
	for {
		n, err := unix.Write(l.fd, b)
		switch {
		case err == nil && n == len(b):
			return nil
		case err == nil, errors.Is(err, unix.EAGAIN):
			return errBlocked
		case !errors.Is(err, unix.EINTR):
			return err
		}
	}
}

// pending reports whether written bytes are still in the driver.
func (l *line) pending() bool {
	n, err := unix.IoctlGetInt(l.fd, unix.TIOCOUTQ)
	return err == nil && n > 0
}

func (l *line) close() error {
	if l.pending() {
		_ = l.port.ResetOutputBuffer() // closing would wait for them, perhaps for 30 s
	}
	return errors.Join(l.port.Close(), unix.Close(l.fd))
}
