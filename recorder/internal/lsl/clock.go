package lsl

import (
	"fmt"
	"math"
	"net"
	"net/netip"
	"sync/atomic"
	"time"

	"paradigm/recorder/internal/clock"
)

// zero is when this process's LSL clock read 0.
var zero = time.Now().Add(-uptime())

func localClock() float64 { return clock.Now().Sub(zero).Seconds() }

// remoteClock follows an outlet's clock as NTP does: of each wave of probes, the one
// with the shortest round trip says best how far ahead of ours it is.
type remoteClock struct {
	conn *net.UDPConn
	done chan struct{}
	// ahead holds the bits of a float64, in seconds, once known.
	ahead atomic.Uint64
	known atomic.Bool
	// shortest is the least round trip of late.
	shortest float64
}

// followClock returns after the first wave. If the outlet does not answer, the
// clock stays unknown.
func followClock(service netip.AddrPort) (*remoteClock, error) {
	conn, err := net.DialUDP("udp4", nil, net.UDPAddrFromAddrPort(service))
	if err != nil {
		return nil, err
	}
	c := &remoteClock{conn: conn, done: make(chan struct{}), shortest: math.Inf(1)}
	c.wave(0)
	go func() {
		for wave := 1; ; wave++ {
			select {
			case <-c.done:
				return
			case <-time.After(time.Second):
				c.wave(wave)
			}
		}
	}()
	return c, nil
}

func (c *remoteClock) wave(id int) {
	const probes, patience = 8, 100 * time.Millisecond
	best, ahead := math.Inf(1), 0.0
	var reply [256]byte
	for range probes {
		_ = c.conn.SetDeadline(time.Now().Add(patience))
		fmt.Fprintf(c.conn, "LSL:timedata\r\n%d %.9f\r\n", id, localClock())
		n, _ := c.conn.Read(reply[:])
		back := localClock()
		var wave int
		var sent, received, answered float64
		if _, err := fmt.Sscan(string(reply[:n]), &wave, &sent, &received, &answered); err != nil || wave != id {
			continue
		}
		if trip := back - sent - (answered - received); trip < best && trip > -1e-3 {
			best, ahead = trip, (received-sent+answered-back)/2
		}
	}
	// A wave that met congestion is worse than the last estimate, until that grows stale.
	const slack = 100e-6
	c.shortest = min(best, c.shortest+slack)
	if !math.IsInf(best, 1) && best <= c.shortest+slack {
		c.ahead.Store(math.Float64bits(ahead))
		c.known.Store(true)
	}
}

// taken returns when a sample with this stamp was taken, or when it arrived if the
// stamp is on some other clock.
func (c *remoteClock) taken(stamp float64, arrived time.Time) time.Time {
	age := arrived.Sub(zero).Seconds() - (stamp - math.Float64frombits(c.ahead.Load()))
	if !c.known.Load() || !(age > -0.1 && age < 5) {
		return arrived
	}
	return arrived.Add(-time.Duration(age * float64(time.Second)))
}

func (c *remoteClock) stop() {
	close(c.done)
	c.conn.Close()
}
