package source

import (
	"net"
	"sync"
	"time"
)

// Pace is the sample clock of a source that this program makes itself.
type Pace struct {
	Start time.Time
	// Hz is samples for each second of the host's clock.
	Hz float64

	closed chan struct{}
	once   sync.Once
}

// NewPace starts a clock now.
func NewPace(hz float64) *Pace {
	return &Pace{Start: time.Now(), Hz: hz, closed: make(chan struct{})}
}

// Time returns when a sample is taken.
func (p *Pace) Time(sample int) time.Time {
	return p.Start.Add(time.Duration(float64(sample) / p.Hz * float64(time.Second)))
}

// Packet returns how many samples to hand over at once: about 16 ms of a stream
// at rateHz, or at speed 4 ms of the host's time, up to a second of the stream.
func (p *Pace) Packet(rateHz float64) int {
	return int(max(1, rateHz/64, min(rateHz, p.Hz/250)))
}

// Wait sleeps until a time, or fails once the pace is closed.
func (p *Pace) Wait(until time.Time) error {
	timer := time.NewTimer(time.Until(until))
	defer timer.Stop()
	select {
	case <-timer.C:
		return nil
	case <-p.closed:
		return net.ErrClosed
	}
}

// Close ends every Wait.
func (p *Pace) Close() error {
	p.once.Do(func() { close(p.closed) })
	return nil
}
