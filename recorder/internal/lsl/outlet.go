package lsl

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"net"
	"os"
	"strconv"
	"sync"
	"time"
)

// maxBehind markers may wait for a reader, which is then let go.
const maxBehind = 1024

// Outlet offers a stream of text markers at no regular rate.
type Outlet struct {
	server server

	mu      sync.Mutex
	readers map[chan marker]bool // nil once closed
}

type marker struct {
	stamp float64
	text  string
}

// codeTexts spares Send an allocation.
var codeTexts = func() (texts [256]string) {
	for code := range texts {
		texts[code] = strconv.Itoa(code)
	}
	return texts
}()

var errClosed = errors.New("the LSL marker stream is closed")

// NewOutlet announces a stream of type Markers. Its source id is the same each time,
// so that a reader takes up a new run by itself.
func NewOutlet(name string) (*Outlet, error) {
	if name == "" || len(name) > 255 {
		return nil, errors.New("its name must have from 1 to 255 bytes")
	}
	host, _ := os.Hostname()
	o := &Outlet{readers: map[chan marker]bool{}}
	o.server.feed, o.server.clock = o.feed, localClock
	o.server.info = Info{
		Name: name, Type: "Markers", Channels: 1, Format: "string", SourceID: name + "@" + host,
		Described: []channelInfo{{Label: "Marker", Type: "Markers"}},
	}
	if err := o.server.listen(loadConfig()); err != nil {
		return nil, err
	}
	return o, nil
}

// Send stamps a code with the time, and sends it in decimal.
func (o *Outlet) Send(code byte) error { return o.SendText(codeTexts[code]) }

// SendText neither allocates nor waits for the network.
func (o *Outlet) SendText(text string) error {
	m := marker{localClock(), text}
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.readers == nil {
		return errClosed
	}
	for markers := range o.readers {
		select {
		case markers <- m:
		default:
			delete(o.readers, markers)
			close(markers)
		}
	}
	return nil
}

// Readers is the number of programs that receive the markers.
func (o *Outlet) Readers() int {
	o.mu.Lock()
	defer o.mu.Unlock()
	return len(o.readers)
}

func (o *Outlet) feed(conn net.Conn, b []byte) {
	markers := make(chan marker, maxBehind)
	o.mu.Lock()
	if o.readers == nil {
		o.mu.Unlock()
		return
	}
	o.readers[markers] = true
	o.mu.Unlock()
	// A reader sends nothing more, so this ends when it, or this side, hangs up.
	go func() {
		_, _ = io.Copy(io.Discard, conn)
		o.mu.Lock()
		defer o.mu.Unlock()
		if o.readers[markers] {
			delete(o.readers, markers)
			close(markers)
		}
	}()
	test := marker{testStamp, "10"}
	b = test.appendTo(test.appendTo(b))
	for {
		_ = conn.SetWriteDeadline(time.Now().Add(clientPatience))
		if _, err := conn.Write(b); err != nil {
			return
		}
		m, ok := <-markers
		if !ok {
			return
		}
		b = m.appendTo(b[:0])
	}
}

// appendTo appends the stamp, the size of the text's length, that length, and the text.
func (m marker) appendTo(b []byte) []byte {
	b = binary.LittleEndian.AppendUint64(append(b, sentStamp), math.Float64bits(m.stamp))
	if len(m.text) <= math.MaxUint8 {
		b = append(b, 1, byte(len(m.text)))
	} else {
		b = binary.LittleEndian.AppendUint32(append(b, 4), uint32(len(m.text)))
	}
	return append(b, m.text...)
}

// Close delivers the markers that are waiting, and withdraws the stream.
func (o *Outlet) Close() error {
	o.mu.Lock()
	for markers := range o.readers {
		close(markers)
	}
	o.readers = nil
	o.mu.Unlock()
	o.server.close()
	return nil
}
