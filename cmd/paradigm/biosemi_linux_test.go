package main

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"net"
	"os"
	"sync"
	"testing"
	"time"

	"github.com/creack/pty"

	"paradigm/eeg"
	"paradigm/eeg/formats"
)

const biosemiRateHz = 2048

// biosemi stands in for an ActiveTwo behind ActiView's TCP server, with its USB
// trigger box on a pseudo-terminal. It keeps every sample that it takes.
type biosemi struct {
	channels int
	listener net.Listener
	box      *os.File
	port     string
	stop     func()

	mu    sync.Mutex
	start time.Time
	// values is samples by channels, Status last. The first channel counts the samples.
	values [][]int32
	// sentAt is when each sample left for a client; zero if it did not.
	sentAt []time.Time
	codes  []int
	// pulsed counts the codes put on Status; the last is there until sample pulseUntil.
	pulsed, pulseUntil int
	client             net.Conn
	stalled            bool
}

func newBioSemi(t testing.TB, channels int) *biosemi {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	box, port, err := pty.Open()
	must(t, err)
	b := &biosemi{channels: channels, listener: listener, box: box, port: port.Name(), start: time.Now()}
	ctx, cancel := context.WithCancel(t.Context())
	b.stop = func() {
		cancel()
		_, _, _ = listener.Close(), box.Close(), port.Close()
	}
	t.Cleanup(b.stop)
	go b.accept()
	go b.readCodes()
	go func() {
		random := rand.New(rand.NewPCG(1, 2))
		for ctx.Err() == nil {
			time.Sleep(2 * time.Millisecond)
			b.sample(random)
		}
	}()
	return b
}

func (b *biosemi) source() string {
	return fmt.Sprintf("actiview://%s?channels=%d&rate=%d", b.listener.Addr(), b.channels, biosemiRateHz)
}

func (b *biosemi) trigger() string { return "serial:" + b.port + "?device=biosemi" }

func (b *biosemi) accept() {
	for {
		client, err := b.listener.Accept()
		if err != nil {
			return
		}
		b.locked(func() { b.client = client })
	}
}

func (b *biosemi) readCodes() {
	for code := make([]byte, 1); ; {
		if _, err := b.box.Read(code); err != nil {
			return
		}
		b.locked(func() { b.codes = append(b.codes, int(code[0])) })
	}
}

func (b *biosemi) locked(f func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	f()
}

// sample takes the samples that are due, and sends them in two writes that split a value.
func (b *biosemi) sample(random *rand.Rand) {
	const pulse, steadyBits = 16, 1<<23 | 1<<20 | 1<<19 // 8 ms; Mk2, CMS in range, speed mode 4
	b.mu.Lock()
	defer b.mu.Unlock()
	var packet []byte
	first := len(b.values)
	for n := first; n < int(time.Since(b.start).Seconds()*biosemiRateHz); n++ {
		row := make([]int32, b.channels+1)
		for c := range b.channels {
			row[c] = int32(200_000*(c%7-3)) + int32(600*math.Sin(float64(n)/30+float64(c))) + random.Int32N(200)
		}
		row[0], row[b.channels] = int32(n), steadyBits
		if b.pulsed < len(b.codes) && n > b.pulseUntil {
			b.pulsed, b.pulseUntil = b.pulsed+1, n+pulse
		}
		if n < b.pulseUntil {
			row[b.channels] |= int32(b.codes[b.pulsed-1])
		}
		for _, v := range row {
			packet = append(packet, byte(v), byte(v>>8), byte(v>>16))
		}
		b.values, b.sentAt = append(b.values, row), append(b.sentAt, time.Time{})
	}
	if b.client == nil || b.stalled || len(packet) == 0 {
		return
	}
	cut := random.IntN(len(packet))
	for _, part := range [][]byte{packet[:cut], packet[cut:]} {
		if _, err := b.client.Write(part); err != nil {
			b.client = nil
			return
		}
	}
	for n := first; n < len(b.sentAt); n++ {
		b.sentAt[n] = time.Now()
	}
}

// drop closes the connection, as ActiView does to a client that falls behind.
func (b *biosemi) drop() {
	b.locked(func() {
		if b.client != nil {
			_ = b.client.Close()
		}
		b.client = nil
	})
}

// awaitCodes waits until the box has had n codes.
func (b *biosemi) awaitCodes(t testing.TB, n int) {
	t.Helper()
	await(t, fmt.Sprint(n, " codes"), func() bool { return len(b.received()) >= n })
}

func (b *biosemi) received() (codes []int) {
	b.locked(func() { codes = append(codes, b.codes...) })
	return codes
}

func await(t testing.TB, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !condition(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

// compare checks that a BDF holds the stream bit for bit outside its gaps, with
// no sample skipped but at a gap. It returns the stream's sample after the last one in the file.
func (b *biosemi) compare(t testing.TB, path string) (end int) {
	t.Helper()
	rec, err := formats.Open(path)
	must(t, err)
	must(t, rec.Close())
	file, err := os.ReadFile(path)
	must(t, err)
	width := b.channels + 1
	var perRecord int
	_, err = fmt.Sscan(string(file[256+216*width:][:8]), &perRecord)
	must(t, err)
	data := file[256*(width+1):]
	value := func(sample, channel int) []byte {
		return data[3*((sample/perRecord*width+channel)*perRecord+sample%perRecord):][:3]
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	end = -1
	for sample, gaps := 0, rec.Gaps; sample < rec.Samples; sample++ {
		afterGap := len(gaps) > 0 && gaps[0].Sample == sample
		if afterGap {
			if sample, gaps = sample+gaps[0].Length, gaps[1:]; sample >= rec.Samples {
				break
			}
		}
		count := value(sample, 0)
		n := int(count[0]) | int(count[1])<<8 | int(count[2])<<16
		if n >= len(b.values) || end >= 0 && n != end && !afterGap {
			t.Fatalf("sample %d of the file is sample %d of the stream, want %d", sample, n, end)
		}
		for c, v := range b.values[n] {
			if want := []byte{byte(v), byte(v >> 8), byte(v >> 16)}; !bytes.Equal(value(sample, c), want) {
				t.Fatalf("sample %d, channel %d is %x, want %x", sample, c, value(sample, c), want)
			}
		}
		end = n + 1
	}
	return max(end, 0)
}

func eventsOf(t testing.TB, path string) (events []eeg.Event, gaps []eeg.Gap) {
	t.Helper()
	rec, err := formats.Open(path)
	must(t, err)
	must(t, rec.Close())
	return rec.Events, rec.Gaps
}
