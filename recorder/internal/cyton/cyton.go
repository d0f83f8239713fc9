// Package cyton reads an OpenBCI Cyton, with or without its Daisy, through the USB
// dongle. It follows OpenBCI's pages "Cyton Data Format" and "Cyton Board SDK".
package cyton

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"go.bug.st/serial"

	"paradigm/recorder/internal/clock"
	"paradigm/recorder/internal/source"
)

const (
	packetHz = 250
	// rangeMicrovolts is the 4.5 V reference over the gain of 24 that a reset sets.
	rangeMicrovolts = 187500
	// The commands: stop streaming, reset, use 8 or 16 channels, begin streaming.
	stop, reset, eight, sixteen, begin = "s", "v", "c", "C", "b"
	endOfReply                         = "$$$"
)

// Parse reads "PORT", with "?channels=8" or 16 to overrule what the board says it has.
func Parse(address string) (source.Dial, error) {
	name, settings, err := source.Split(address, "channels")
	if err != nil {
		return nil, err
	}
	channels, err := settings.Int("channels", 0)
	if err != nil || channels != 0 && channels != 8 && channels != 16 {
		return nil, errors.New("a Cyton has channels=8, or channels=16 with the Daisy")
	}
	if name == "" {
		return nil, errors.New("no port is named; write it as cyton:COM3 or cyton:/dev/ttyUSB0")
	}
	return func(ctx context.Context) (source.Source, error) {
		port, err := serial.Open(name, &serial.Mode{BaudRate: 115200})
		if err != nil {
			return nil, fmt.Errorf("cannot open %s: %w; plug in the dongle, close any program that holds it, and on Linux join the group dialout", name, err)
		}
		b := &board{port: port}
		if err := b.start(ctx, channels); err != nil {
			port.Close()
			return nil, err
		}
		return b, nil
	}, nil
}

type board struct {
	port    serial.Port
	decoder decoder
	buffer  [4096]byte
	arrived time.Time
	closing sync.Once
}

func (b *board) start(ctx context.Context, channels int) error {
	const brief = 300 * time.Millisecond
	if err := b.port.SetReadTimeout(50 * time.Millisecond); err != nil {
		return err
	}
	// A board may still be streaming for a program that has gone.
	if _, err := b.ask(ctx, stop, brief); err != nil {
		return err
	}
	greeting, err := b.ask(ctx, reset, source.Patience)
	if err != nil {
		return err
	}
	if !strings.HasSuffix(greeting, endOfReply) || strings.Contains(greeting, "Failure") {
		return errors.New("no Cyton answers; switch the board to PC and the dongle to GPIO 6, and check the battery and the port")
	}
	b.decoder.daisy = strings.Contains(greeting, "Daisy")
	if channels == 8 && b.decoder.daisy || channels == 16 && !b.decoder.daisy {
		b.decoder.daisy = channels == 16
		command := eight
		if b.decoder.daisy {
			command = sixteen
		}
		reply, err := b.ask(ctx, command, 4*brief)
		if err != nil {
			return err
		}
		if strings.Contains(reply, "no daisy") {
			return errors.New("the board finds no Daisy; seat it again, or use channels=8")
		}
	}
	if _, err := b.port.Write([]byte(begin)); err != nil {
		return err
	}
	return b.port.SetReadTimeout(serial.NoTimeout)
}

// ask sends a command, and returns what comes until the end of a reply or of the wait.
func (b *board) ask(ctx context.Context, command string, wait time.Duration) (string, error) {
	_, err := b.port.Write([]byte(command))
	var reply []byte
	for deadline := time.Now().Add(wait); err == nil && time.Now().Before(deadline); {
		var n int
		if n, err = b.port.Read(b.buffer[:]); err == nil {
			err = ctx.Err()
		}
		reply = append(reply[max(0, len(reply)-len(b.buffer)):], b.buffer[:max(0, n)]...)
		if end := bytes.LastIndex(reply, []byte(endOfReply)); end >= 0 {
			return string(reply[:end]) + endOfReply, err
		}
	}
	return string(reply), err
}

func (b *board) Info() source.Info {
	info := source.Info{Device: "OpenBCI Cyton", RateHz: packetHz}
	channels := boardChannels
	if b.decoder.daisy {
		info.Device, info.RateHz, channels = "OpenBCI Cyton with Daisy", packetHz/2, 2*boardChannels
	}
	for c := range channels {
		info.Channels = append(info.Channels, source.Named(fmt.Sprint("Ch", c+1)))
	}
	info.Channels = append(info.Channels, source.Status)
	info.Range = slices.Repeat([]float64{rangeMicrovolts}, channels)
	return info
}

func (b *board) Read() (source.Chunk, error) {
	for {
		if frames, lost := b.decoder.next(); len(frames) > 0 {
			return source.Chunk{Frames: frames, At: b.arrived, Lost: lost}, nil
		}
		n, err := b.port.Read(b.buffer[:])
		if err != nil {
			return source.Chunk{}, err
		}
		b.arrived, b.decoder.data = clock.Now(), append(b.decoder.data, b.buffer[:n]...)
	}
}

// Close acts only once: the port would write to whatever file has its descriptor now.
func (b *board) Close() (err error) {
	b.closing.Do(func() {
		_, _ = b.port.Write([]byte(stop))
		err = b.port.Close()
	})
	return err
}
