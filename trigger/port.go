// Package trigger sends event codes to an amplifier through a serial trigger box.
//
// Sending a code neither allocates nor waits for the port, so it can sit on the
// path of a cue. A port that fails stays failed: a code that arrived late would
// be worse than one that is known to be missing.
package trigger

import (
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"slices"
	"sync"
	"syscall"
	"time"

	"go.bug.st/serial"
)

// Output carries event codes to an amplifier.
type Output interface {
	// Send starts a pulse of code, 1 to 255, and returns at once.
	Send(code byte) error
	Close() error
}

var (
	errBlocked = errors.New("it has stopped taking data")
	errBusy    = errors.New("in use")
	errZero    = errors.New("trigger code 0 is the resting level and cannot be sent")
)

// drainTime is how long a code may stay in the driver before the port counts as blocked.
const drainTime = 200 * time.Millisecond

// Port is an open serial trigger box. It is safe for concurrent use.
type Port struct {
	config Config
	device device
	line   *line

	sent    chan struct{} // wakes tend
	failed  chan struct{}
	closing chan struct{}
	workers sync.WaitGroup

	mu     sync.Mutex // held only across a write that cannot block
	buf    [2]byte
	last   time.Time // of the latest code
	high   bool      // a code is on the lines, and it is ours to clear
	closed bool
	err    error
}

// Open opens the box that spec describes (see Parse) and puts its lines at rest.
func Open(spec string) (*Port, error) {
	c, err := Parse(spec)
	if err != nil {
		return nil, err
	}
	l, err := openLine(c.Port, &serial.Mode{BaudRate: c.Baud})
	if err != nil {
		return nil, fmt.Errorf("cannot open %s: %w", c.Port, explain(err))
	}
	p := &Port{config: c, line: l, sent: make(chan struct{}, 1), failed: make(chan struct{}), closing: make(chan struct{})}
	p.device, _ = findDevice(c.Device)
	time.Sleep(c.Wait)
	if p.device.greeting != "" {
		if err := l.write([]byte(p.device.greeting)); err != nil {
			l.close()
			return nil, fmt.Errorf("cannot write to %s: %w; plug the box in again", c.Port, err)
		}
		time.Sleep(c.Pulse) // let the amplifier see the resting level before the first code
	}
	p.workers.Go(p.tend)
	go p.watch()
	return p, nil
}

// Config returns the settings in use.
func (p *Port) Config() Config { return p.config }

// Send starts a pulse of code. The caller keeps codes Config.Gap apart.
func (p *Port) Send(code byte) error {
	if code == 0 {
		return errZero
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed {
		return fs.ErrClosed
	}
	if err := p.put(code); err != nil {
		return err
	}
	p.last, p.high = time.Now(), p.device.latches
	select {
	case p.sent <- struct{}{}:
	default:
	}
	return nil
}

// Failed is closed when the port fails, even between two codes. Err then says why.
func (p *Port) Failed() <-chan struct{} { return p.failed }

// Err returns the failure that ended the port's work, or nil.
func (p *Port) Err() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.err
}

// Close lets the last pulse finish and releases the port.
func (p *Port) Close() error {
	p.mu.Lock()
	again := p.closed
	p.closed = true
	p.mu.Unlock()
	if again {
		return nil
	}
	close(p.closing)
	p.workers.Wait()
	p.endPulse()
	if p.Err() == nil && p.device.farewell != "" {
		time.Sleep(p.config.Pulse)
		_ = p.line.write([]byte(p.device.farewell)) // every code has gone; nothing is lost if this fails
	}
	for end := time.Now().Add(drainTime); p.line.pending() && time.Now().Before(end); {
		time.Sleep(time.Millisecond)
	}
	return p.line.close()
}

// put writes a level to the lines. The caller holds mu.
func (p *Port) put(code byte) error {
	if p.err == nil {
		if err := p.line.write(p.device.encode(p.buf[:0], code)); err != nil {
			p.fail(err)
		}
	}
	return p.err
}

// fail records the first failure and drops unsent codes. The caller holds mu.
func (p *Port) fail(cause error) {
	if p.err != nil || p.closed {
		return
	}
	p.err = fmt.Errorf("trigger port %s failed: %w; check its cable", p.config.Port, cause)
	close(p.failed)
	p.workers.Go(func() { _ = p.line.port.ResetOutputBuffer() })
}

// tend ends each pulse, and then checks that the code has left the driver.
func (p *Port) tend() {
	drained := time.NewTimer(drainTime)
	defer drained.Stop()
	for {
		select {
		case <-p.closing:
			return
		case <-p.sent:
			p.endPulse()
			drained.Reset(drainTime)
		case <-drained.C:
			if p.line.pending() {
				p.mu.Lock()
				if time.Since(p.last) >= drainTime {
					p.fail(errBlocked)
				}
				p.mu.Unlock()
			}
		}
	}
}

// endPulse waits until the latest code has had its width, and clears it.
func (p *Port) endPulse() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for p.high {
		left := p.config.Pulse - time.Since(p.last)
		if left <= 0 {
			p.high = false
			_ = p.put(0) // a failure is kept for Err and the next Send
			return
		}
		p.mu.Unlock()
		time.Sleep(left)
		p.mu.Lock()
	}
}

// watch reads and discards what the box sends, because a read is the first to
// learn that it was unplugged.
func (p *Port) watch() {
	var buf [64]byte
	for {
		if _, err := p.line.port.Read(buf[:]); err != nil {
			p.mu.Lock()
			p.fail(errors.New("it was disconnected"))
			p.mu.Unlock()
			return
		}
	}
}

// Ports lists this computer's serial ports.
func Ports() ([]string, error) {
	ports, err := serial.GetPortsList()
	if err != nil {
		return nil, fmt.Errorf("cannot list the serial ports: %w", err)
	}
	slices.Sort(ports)
	return ports, nil
}

// explain turns a failure to open into its cause and remedy.
func explain(err error) error {
	is := func(code serial.PortErrorCode) bool {
		var e *serial.PortError
		return errors.As(err, &e) && e.Code() == code
	}
	switch {
	case is(serial.PortNotFound), errors.Is(err, fs.ErrNotExist):
		if ports, _ := Ports(); len(ports) > 0 {
			return fmt.Errorf("there is no such port; plug the trigger box in, or pick one of %v", ports)
		}
		return errors.New("there is no such port, and no other serial port either; plug the trigger box in")
	case is(serial.PortBusy), errors.Is(err, errBusy), errors.Is(err, syscall.EBUSY):
		return errors.New("it is in use; close the program that holds it, or pick another port")
	case is(serial.PermissionDenied), errors.Is(err, fs.ErrPermission):
		if runtime.GOOS == "linux" {
			return errors.New("permission denied; join the dialout group (sudo usermod -aG dialout $USER), then log in again")
		}
		return errors.New("permission denied; ask an administrator for access to the port")
	case is(serial.InvalidSerialPort), is(serial.InvalidSpeed):
		return fmt.Errorf("it is no serial port, or refuses this baud rate (%w); check the port's name and baud=", err)
	}
	return err
}
