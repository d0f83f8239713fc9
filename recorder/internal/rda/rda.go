// Package rda reads a Brain Products amplifier through BrainVision Recorder's
// Remote Data Access server, as laid out in the maker's RecorderRDA.h.
package rda

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"slices"
	"strconv"
	"strings"

	"paradigm/recorder/internal/clock"
	"paradigm/recorder/internal/source"
)

const (
	floatPort = 51244
	// Every message opens with guid, its size and its type, all little-endian.
	guid            = "\x8e\x45\x58\x43\x96\xc9\x86\x4c\xaf\x4a\x98\xbb\xf6\xc9\x14\x50"
	headerBytes     = 24
	maxMessageBytes = 32 << 20
)

// The types of message. Others, such as those that keep the connection alive, are skipped.
const (
	startMessage = iota + 1
	int16Message
	stopMessage
	float32Message
)

var (
	le         = binary.LittleEndian
	errDamaged = errors.New("the RDA server sent a damaged message")
)

// Parse reads "//HOST:PORT".
func Parse(address string) (source.Dial, error) {
	place, _, err := source.Split(address)
	if err != nil {
		return nil, err
	}
	hostPort, err := source.HostPort(place, floatPort)
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context) (source.Source, error) {
		const remedy = "start BrainVision Recorder, and enable Remote Data Access in its preferences"
		return source.DialTCP(ctx, hostPort, remedy, func(conn net.Conn) (source.Source, error) {
			s := &stream{Closer: conn, reader: bufio.NewReader(conn)}
			return s, s.start()
		})
	}, nil
}

type stream struct {
	io.Closer
	reader *bufio.Reader
	body   bytes.Buffer
	info   source.Info
	// scales turn each channel's values into steps.
	scales []float64
	pulses *source.Pulses
	frames []int32
	// sample counts those received, and block is the number of the last message.
	sample int
	block  uint32
}

func (s *stream) Info() source.Info { return s.info }

// message reads the next message. Its buffer grows only as bytes really come.
func (s *stream) message() (kind uint32, body []byte, err error) {
	var header [headerBytes]byte
	if _, err := io.ReadFull(s.reader, header[:]); err != nil {
		return 0, nil, err
	}
	if string(header[:len(guid)]) != guid {
		return 0, nil, fmt.Errorf("what answers is not an RDA server; Recorder's port is %d", floatPort)
	}
	size := le.Uint32(header[16:])
	if size < headerBytes || size > maxMessageBytes {
		return 0, nil, errDamaged
	}
	s.body.Reset()
	_, err = io.CopyN(&s.body, s.reader, int64(size-headerBytes))
	return le.Uint32(header[20:]), s.body.Bytes(), err
}

// start waits for the message that gives the channel count, the interval in µs,
// each channel's resolution in µV, and the names.
func (s *stream) start() error {
	var body []byte
	for kind := uint32(0); kind != startMessage; {
		var err error
		if kind, body, err = s.message(); err != nil {
			return fmt.Errorf("no amplifier is running there (%w); start monitoring in Recorder", err)
		}
	}
	if len(body) < 12 {
		return errDamaged
	}
	channels, rateHz := int(le.Uint32(body)), 1e6/math.Float64frombits(le.Uint64(body[4:]))
	if whole := math.Round(rateHz); math.Abs(rateHz-whole) < 1e-6*whole {
		rateHz = whole
	}
	if err := source.CheckSize(channels, rateHz); err != nil {
		return err
	}
	if len(body) < 12+8*channels {
		return errDamaged
	}
	s.info = source.Info{Device: "Brain Products, through RDA", RateHz: rateHz, TriggerLine: true}
	names := string(body[12+8*channels:])
	for c := range channels {
		resolution := math.Float64frombits(le.Uint64(body[12+8*c:]))
		if !(math.Abs(resolution) > 0) || math.IsInf(resolution, 0) {
			return errDamaged
		}
		var name string
		name, names, _ = strings.Cut(names, "\x00")
		s.info.Channels = append(s.info.Channels, source.Named(name))
		s.scales = append(s.scales, resolution*source.FullScale/source.WideRange)
	}
	s.info.Channels = append(s.info.Channels, source.Status)
	s.info.Range = slices.Repeat([]float64{source.WideRange}, channels)
	s.pulses = source.NewPulses(rateHz, 0)
	return nil
}

func (s *stream) Read() (source.Chunk, error) {
	for {
		kind, body, err := s.message()
		var chunk source.Chunk
		switch {
		case err != nil:
		case kind == stopMessage || kind == startMessage:
			err = errors.New("it was stopped in Recorder")
		case kind == int16Message:
			chunk, err = s.data(body, 2)
		case kind == float32Message:
			chunk, err = s.data(body, 4)
		}
		if err != nil || len(chunk.Frames) > 0 {
			return chunk, err
		}
	}
}

// data reads a block: its number, its counts of samples and of markers, the
// samples with values of size bytes, and the markers.
func (s *stream) data(body []byte, size int) (source.Chunk, error) {
	chunk := source.Chunk{At: clock.Now()}
	if len(body) < 12 {
		return chunk, errDamaged
	}
	block, points, markers := le.Uint32(body), int(le.Uint32(body[4:])), int(le.Uint32(body[8:]))
	body = body[12:]
	frameBytes := size * len(s.scales)
	if points < 0 || points > len(body)/frameBytes {
		return chunk, errDamaged
	}
	if err := s.markers(body[points*frameBytes:], markers, points); err != nil {
		return chunk, err
	}
	if skipped := int(int32(block-s.block)) - 1; s.sample > 0 {
		chunk.Lost, chunk.Jump = max(0, skipped)*points, skipped < -1
	}
	s.block, s.frames = block, s.frames[:0]
	for range points {
		for _, scale := range s.scales {
			v := float64(int16(le.Uint16(body)))
			if size == 4 {
				v = float64(math.Float32frombits(le.Uint32(body)))
			}
			s.frames, body = append(s.frames, source.Quantize(v*scale)), body[size:]
		}
		s.frames = append(s.frames, s.pulses.Level(s.sample))
		s.sample++
	}
	chunk.Frames = s.frames
	return chunk, nil
}

// markers queues the codes of stimulus markers, such as "S 21". A marker has its
// size, position, length and channel, then its type and description.
func (s *stream) markers(b []byte, count, points int) error {
	for range count {
		if len(b) < 16 || le.Uint32(b) < 16 || uint64(le.Uint32(b)) > uint64(len(b)) {
			return errDamaged
		}
		size, position := le.Uint32(b), int(int32(le.Uint32(b[4:])))
		kind, rest, _ := strings.Cut(string(b[16:size]), "\x00")
		description, _, _ := strings.Cut(rest, "\x00")
		code, err := strconv.ParseUint(strings.TrimLeft(description, "S "), 10, 16)
		if kind == "Stimulus" && err == nil {
			s.pulses.Add(s.sample+max(0, min(position, points)), int(code))
		}
		b = b[size:]
	}
	return nil
}
