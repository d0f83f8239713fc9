package recorder

import (
	"context"
	"fmt"
	"time"

	"paradigm/recorder/internal/lsl"
)

// Stream is a Lab Streaming Layer stream that can be recorded. Its texts are as its
// program gave them.
type Stream struct {
	// Source is what Connect takes.
	Source   string  `json:"source"`
	Name     string  `json:"name"`
	Type     string  `json:"type"`
	Host     string  `json:"host"`
	Channels int     `json:"channels"`
	RateHz   float64 `json:"rate_hz"`
}

// Discover looks for a second for LSL streams of numbers at a regular rate. It looks
// where liblsl's settings file says, and by default on the local network.
func Discover(ctx context.Context) ([]Stream, error) {
	found, err := lsl.Resolve(ctx, time.Second)
	var streams []Stream
	for _, i := range found {
		if i.Sampled() {
			streams = append(streams, Stream{"lsl:" + i.Address(found), i.Name, i.Type, i.Host, i.Channels, i.RateHz})
		}
	}
	return streams, err
}

// Markers is an LSL stream of type Markers, which programs such as LabRecorder can
// record. A marker reaches only those that are connected when it is sent.
type Markers struct{ outlet *lsl.Outlet }

// OpenMarkers offers a marker stream under a name.
func OpenMarkers(name string) (*Markers, error) {
	outlet, err := lsl.NewOutlet(name)
	if err != nil {
		return nil, fmt.Errorf("cannot offer the LSL stream %q: %w", name, err)
	}
	return &Markers{outlet}, nil
}

// Send sends a code as decimal text, stamped with this moment. It neither allocates nor waits.
func (m *Markers) Send(code byte) error { return m.outlet.Send(code) }

// SendText sends any text, stamped with this moment.
func (m *Markers) SendText(text string) error { return m.outlet.SendText(text) }

// Readers is the number of programs that are connected.
func (m *Markers) Readers() int { return m.outlet.Readers() }

// Close delivers what has been sent, and withdraws the stream.
func (m *Markers) Close() error { return m.outlet.Close() }
