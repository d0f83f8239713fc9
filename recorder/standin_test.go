package recorder

import (
	"fmt"
	"math"
	"math/rand/v2"
	"net"
	"sync"
	"testing"
	"time"

	"paradigm/eeg"
)

// standIn is an amplifier behind a TCP server. Its clock runs whether or not anyone
// listens, and it writes its packets in pieces, some late.
type standIn struct {
	channels, rateHz int
	// ppm is its clock's error, and maxDelay how late a packet may be.
	ppm      float64
	maxDelay time.Duration
	// packet is the samples in one; a 64th of a second if zero.
	packet int
	// greeting opens a connection, and encode makes a packet, or none. They default to ActiView's.
	greeting []byte
	encode   func(b []byte, from, to int) []byte

	address string
	start   time.Time

	mu          sync.Mutex
	silentUntil time.Time
	hangUp      bool
	sent        []delivery
}

type delivery struct {
	from, to int
	at       time.Time
}

// value is what a channel holds at a sample. Channel 0 counts, so that a recording
// tells which samples it has; the others have an offset and noise.
func value(sample, channel int) int32 {
	if channel == 0 {
		return int32(sample % (1 << 23))
	}
	noise := uint32(sample*4099+channel) * 2654435761
	return int32(uint32(channel)*2246822519)>>9 + int32((noise^noise>>15)*2246822519>>24)
}

// code is the trigger at a sample: a pulse every 100, counting from 1 to 200.
func code(sample int) int {
	if sample%100 < 50 || sample%100 >= 54 {
		return 0
	}
	return sample/100%200 + 1
}

// status is that of a Mk2 whose unwired inputs idle high.
func status(sample int) int32 { return 0x98ff00 | int32(code(sample)) }

func (s *standIn) actiView(b []byte, from, to int) []byte {
	for i := from; i < to; i++ {
		for c := range s.channels + 1 {
			v := status(i)
			if c < s.channels {
				v = value(i, c)
			}
			b = append(b, byte(v), byte(v>>8), byte(v>>16))
		}
	}
	return b
}

func (s *standIn) source() string {
	return fmt.Sprintf("actiview://%s?channels=%d&rate=%d", s.address, s.channels, s.rateHz)
}

func (s *standIn) hz() float64 { return float64(s.rateHz) * (1 + s.ppm/1e6) }

func (s *standIn) sampleAt(t time.Time) int { return int(math.Ceil(t.Sub(s.start).Seconds() * s.hz())) }

func (s *standIn) listen() (net.Listener, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	if s.encode == nil {
		s.encode = s.actiView
	}
	if s.packet == 0 {
		s.packet = max(1, s.rateHz/64)
	}
	s.address, s.start = listener.Addr().String(), time.Now()
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			s.stream(conn)
			conn.Close()
		}
	}()
	return listener, nil
}

func (s *standIn) serve(t testing.TB) *standIn {
	listener, err := s.listen()
	check(t, err)
	t.Cleanup(func() { listener.Close() })
	return s
}

func (s *standIn) stream(conn net.Conn) {
	_, _ = conn.Write(s.greeting)
	var b []byte
	for from := s.sampleAt(time.Now()) / s.packet * s.packet; ; from += s.packet {
		taken := s.start.Add(time.Duration(float64(from+s.packet-1) / s.hz() * 1e9))
		b = s.encode(b[:0], from, from+s.packet)
		time.Sleep(time.Until(taken.Add(rand.N(s.maxDelay + 1))))
		s.mu.Lock()
		silent, hangUp := taken.Before(s.silentUntil), s.hangUp
		s.hangUp = false
		s.mu.Unlock()
		if hangUp {
			_, _ = conn.Write(b[:min(len(b), rand.IntN(3*s.channels))]) // part of a sample
			return
		}
		if silent || len(b) == 0 {
			continue
		}
		for rest := b; len(rest) > 0; {
			n := min(len(rest), 1+rand.IntN(len(b)))
			if _, err := conn.Write(rest[:n]); err != nil {
				return
			}
			rest = rest[n:]
		}
		s.mu.Lock()
		s.sent = append(s.sent, delivery{from, from + s.packet, time.Now()})
		s.mu.Unlock()
	}
}

// stall loses the samples of some time, and keeps the connection.
func (s *standIn) stall(d time.Duration) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.silentUntil = time.Now().Add(d)
}

func (s *standIn) drop() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.hangUp = true
}

// audit checks that every sample outside the gaps is the stream's, bit for bit, and
// that none is skipped without a gap. It returns when the earliest sample was sent
// that should be in the recording and is not, or the zero time.
func (s *standIn) audit(t testing.TB, data [][]float32, gaps []eeg.Gap) (firstMissing time.Time) {
	t.Helper()
	have, starts, last := map[int]bool{}, map[int]bool{0: true}, 0
	for _, g := range gaps {
		starts[g.Sample+g.Length] = true
	}
	for i := range data[0] {
		if inGap(gaps, i) {
			continue
		}
		sample := int(32 * data[0][i])
		if sample != last+1 && !starts[i] {
			t.Fatalf("at %d the stream goes from %d to %d with no gap among %v", i, last, sample, gaps)
		}
		for c := range s.channels {
			if 32*data[c][i] != float32(value(sample, c)) {
				t.Fatalf("channel %d at %d is %v steps, not %d", c, i, 32*data[c][i], value(sample, c))
			}
		}
		if got := int32(data[s.channels][i]); got != status(sample) {
			t.Fatalf("Status at %d is %x, not %x", i, got, status(sample))
		}
		have[sample], last = true, sample
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, d := range s.sent {
		for sample := max(d.from, int(32*data[0][0])); sample < d.to; sample++ {
			if !have[sample] {
				return d.at
			}
		}
	}
	return time.Time{}
}

// auditFinished audits a recording that should have all that was sent before a time.
func (s *standIn) auditFinished(t testing.TB, f files, summary Summary, finished time.Time) {
	t.Helper()
	r, data := readAll(t, f.bdf)
	if r.Samples != summary.Samples || len(r.Warnings) > 0 {
		t.Errorf("the file has %d samples and the warnings %q; the summary says %d", r.Samples, r.Warnings, summary.Samples)
	}
	if missing := s.audit(t, data, summary.Gaps); !missing.IsZero() && missing.Before(finished) {
		t.Errorf("a sample sent %v before the end is missing", finished.Sub(missing))
	}
	clock, err := ReadClock(f.clock)
	check(t, err)
	if fmt.Sprint(clock.Gaps()) != fmt.Sprint(summary.Gaps) {
		t.Errorf("the clock file has the gaps %v, the summary %v", clock.Gaps(), summary.Gaps)
	}
}
