package lsl

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"paradigm/recorder/internal/source"
)

// onLoopback keeps a test's streams on this computer, on ports of their own.
func onLoopback(t *testing.T) {
	port, path := 10000+40*rand.IntN(150), filepath.Join(t.TempDir(), "lsl_api.cfg")
	settings := fmt.Appendf(nil, "[multicast]\r\nResolveScope = machine ; here\r\n[ports]\r\nMulticastPort=%d\r\nBasePort=%d", port, port+1)
	if err := os.WriteFile(path, settings, 0o666); err != nil {
		t.Fatal(err)
	}
	t.Setenv("LSLAPICFG", path)
}

func appendSample(b []byte, stamp float64, values ...float32) []byte {
	b = binary.LittleEndian.AppendUint64(append(b, sentStamp), math.Float64bits(stamp))
	b, _ = binary.Append(b, binary.LittleEndian, values)
	return b
}

var testSamples = appendSample(appendSample(nil, testStamp, 4, -5), testStamp, 2, -3)

// amplifier offers, in pieces, the last three seconds of two unnamed channels in volts
// at 100 Hz, with three samples missing. Its clock is a day ahead.
func amplifier(t *testing.T, id string, end time.Time) *server {
	const day = 86400
	s := &server{info: Info{Name: "Amp", Type: "EEG", Channels: 2, Format: "float32", RateHz: 100, SourceID: id}}
	s.clock = func() float64 { return localClock() + day }
	s.feed = func(conn net.Conn, b []byte) {
		b = append(b, testSamples...)
		for i := range 300 {
			if i < 250 || i >= 253 {
				b = appendSample(b, end.Sub(zero).Seconds()+day-float64(299-i)/100, float32(i)*1e-6, -1e-6)
			}
		}
		for len(b) > 0 {
			n, err := conn.Write(b[:min(len(b), 1+rand.IntN(100))])
			if b = b[n:]; err != nil {
				return
			}
		}
	}
	if err := s.listen(loadConfig()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.close)
	return s
}

func TestAStreamIsFoundReadAndFoundAgain(t *testing.T) {
	onLoopback(t)
	dial, _ := Parse("")
	for range 2 {
		end := time.Now().Add(-time.Second / 2)
		server := amplifier(t, "a", end)
		s, err := dial(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if warnings := strings.Join(s.Info().Warnings, "\n"); !strings.Contains(warnings, "look like volts") || s.Info().Channels[1].Name != "Ch2" {
			t.Errorf("got %+v", s.Info())
		}
		next, last := 0, source.Chunk{}
		for chunk, err := s.Read(); err == nil; chunk, err = s.Read() {
			next, last = next+chunk.Lost, chunk
			for f := chunk.Frames; len(f) > 0; f, next = f[3:], next+1 {
				if f[0] != int32(16*next) || f[1] != -16 || chunk.Jump {
					t.Fatalf("sample %d is %v", next, f[:3])
				}
			}
		}
		if next != 300 || time.Since(end) < 5*time.Second && last.At.Sub(end).Abs() > 200*time.Millisecond {
			t.Errorf("%d samples came, the last placed %v off", next, last.At.Sub(end))
		}
		s.Close()
		server.close()
		// A namesake must not be taken for it.
		amplifier(t, "b", end)
	}
}

func TestNamesakesMustBeToldApart(t *testing.T) {
	onLoopback(t)
	amplifier(t, "a", time.Now())
	amplifier(t, "b&c", time.Now())
	found, err := Resolve(t.Context(), time.Second)
	if err != nil || len(found) != 2 {
		t.Fatalf("found %v, %v", found, err)
	}
	dial, _ := Parse("Amp")
	if _, err := dial(t.Context()); err == nil || !strings.Contains(err.Error(), "2 streams match") {
		t.Errorf("got %v", err)
	}
	dial, _ = Parse(found[1].Address(found))
	s, err := dial(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	s.Close()
}

func TestMarkersReachAReaderBeforeTheOutletCloses(t *testing.T) {
	onLoopback(t)
	o, err := NewOutlet("Cues")
	if err != nil {
		t.Fatal(err)
	}
	conn, err := net.Dial("tcp", o.server.tcp.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	fmt.Fprint(conn, "LSL:streamfeed/110\r\n\r\n")
	for o.Readers() == 0 {
		time.Sleep(time.Millisecond)
	}
	if n := testing.AllocsPerRun(99, func() { _ = o.Send(204) }); n > 0 {
		t.Errorf("Send allocates %v times", n)
	}
	o.Close()
	var got strings.Builder
	_, _ = conn.(*net.TCPConn).WriteTo(&got)
	if n := strings.Count(got.String(), "\x01\x03204"); n != 100 || o.Send(1) == nil {
		t.Errorf("%d markers came, or the closed outlet took one", n)
	}
}
