// Package actiview reads a BioSemi amplifier through ActiView's TCP server.
//
// The stream has no header and no counter: for each sample, each channel as 3 bytes,
// little-endian and signed, with Status last if the user asked for it.
package actiview

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"time"

	"paradigm/eeg"
	"paradigm/recorder/internal/clock"
	"paradigm/recorder/internal/source"
)

const (
	usualPort = 8888
	readBytes = 256 << 10
)

// layout is what the user says that the stream holds.
type layout struct {
	channels, rateHz int
	status           bool
}

// width is the number of values in a sample.
func (l layout) width() int {
	if l.status {
		return l.channels + 1
	}
	return l.channels
}

// Parse reads "//HOST:PORT?channels=N&rate=HZ", with "&status=0" for a stream with no Status.
func Parse(address string) (source.Dial, error) {
	place, settings, err := source.Split(address, "channels", "rate", "status")
	if err != nil {
		return nil, err
	}
	hostPort, errHost := source.HostPort(place, usualPort)
	channels, errChannels := settings.Int("channels", 0)
	rateHz, errRate := settings.Int("rate", 0)
	status, errStatus := settings.Int("status", 1)
	if err := cmp.Or(errHost, errChannels, errRate, errStatus); err != nil {
		return nil, err
	}
	if settings["channels"] == "" || settings["rate"] == "" {
		return nil, errors.New("ActiView does not say what it sends; add its channels without Status and its rate, as in ?channels=72&rate=2048")
	}
	if err := source.CheckSize(channels, float64(rateHz)); err != nil {
		return nil, err
	}
	trusted := false
	return func(ctx context.Context) (source.Source, error) {
		const remedy = "start ActiView, press Start, and check the port on its TCP Server tab"
		return source.DialTCP(ctx, hostPort, remedy, func(conn net.Conn) (source.Source, error) {
			s := &stream{conn: conn, layout: layout{channels, rateHz, status != 0}, trusted: &trusted}
			return s, s.verify()
		})
	}, nil
}

type stream struct {
	layout
	conn     net.Conn
	warnings []string
	// trusted, which all connections of one source share, says that the pace has been
	// verified. A later connection then starts at once, and is on probation.
	trusted   *bool
	probation *probation
	// data from offset on is yet to be handed over. arrivals are the reads that
	// verify made and that Read has still to act out.
	data     []byte
	offset   int
	arrivals []arrival
	frames   []int32
}

// arrival says that data had end bytes at a time.
type arrival struct {
	end int
	at  time.Time
}

func (s *stream) Info() source.Info {
	info := source.Info{
		Device: "BioSemi ActiveTwo", RateHz: float64(s.rateHz),
		TriggerLine: s.status, BioSemi: s.status, Warnings: s.warnings,
	}
	// ActiView sends whole sets of 32 electrodes, then the 8 external ones.
	scalp := s.channels
	if scalp > 32 && scalp%32 == 8 {
		scalp -= 8
	}
	for c := range s.channels {
		channel := eeg.Channel{Name: fmt.Sprintf("%c%d", 'A'+c/32%26, c%32+1), Type: eeg.EEG, Unit: eeg.Microvolt}
		if c >= scalp {
			channel.Name, channel.Type = fmt.Sprint("EXG", c-scalp+1), eeg.Misc
		}
		info.Channels = append(info.Channels, channel)
	}
	info.Channels = append(info.Channels, source.Status)
	return info
}

// receive appends one read to data.
func (s *stream) receive() error {
	s.data = slices.Grow(s.data, readBytes)
	n, err := s.conn.Read(s.data[len(s.data):][:readBytes])
	if n == 0 {
		return err
	}
	s.data = s.data[:len(s.data)+n]
	s.arrivals = append(s.arrivals, arrival{len(s.data), clock.Now()})
	return nil
}

func (s *stream) Read() (source.Chunk, error) {
	frameBytes := 3 * s.width()
	for {
		if len(s.arrivals) == 0 {
			s.data, s.offset = s.data[:copy(s.data, s.data[s.offset:])], 0
			if err := s.receive(); err != nil {
				return source.Chunk{}, err
			}
			continue
		}
		a := s.arrivals[0]
		s.arrivals = s.arrivals[1:]
		s.frames = s.frames[:0]
		for ; s.offset+frameBytes <= a.end; s.offset += frameBytes {
			s.frames = appendValues(s.frames, s.data[s.offset:][:frameBytes])
			if !s.status {
				s.frames = append(s.frames, 0)
			}
		}
		if samples := len(s.frames) / (s.channels + 1); samples > 0 {
			return source.Chunk{Frames: s.frames, At: a.at}, s.followPace(samples, a.at)
		}
	}
}

func (s *stream) Close() error { return s.conn.Close() }

func appendValues(values []int32, b []byte) []int32 {
	for ; len(b) >= 3; b = b[3:] {
		values = append(values, int32(b[0])|int32(b[1])<<8|int32(int8(b[2]))<<16)
	}
	return values
}
