package rda

import (
	"bufio"
	"bytes"
	"errors"
	"math"
	"slices"
	"testing"
)

func message(kind uint32, body []byte) []byte {
	return append(le.AppendUint32(le.AppendUint32([]byte(guid), uint32(headerBytes+len(body))), kind), body...)
}

func words(values ...uint32) (b []byte) {
	for _, v := range values {
		b = le.AppendUint32(b, v)
	}
	return b
}

func start(channels uint32, interval float64) []byte {
	b := le.AppendUint64(le.AppendUint64(words(channels), math.Float64bits(interval)), math.Float64bits(0.1))
	return message(startMessage, append(b, "Cz\x00"...))
}

func readWhole(b []byte) (s *stream, frames []int32, err error) {
	s = &stream{reader: bufio.NewReader(bytes.NewReader(b))}
	for err = s.start(); err == nil; {
		chunk, e := s.Read()
		frames, err = append(frames, chunk.Frames...), e
	}
	return s, frames, err
}

var block = message(float32Message, append(words(1, 2, 1, math.Float32bits(10), math.Float32bits(-20), 30, 1, 1, 0), "Stimulus\x00S 21\x00"...))

func TestABlockWithAMarker(t *testing.T) {
	s, frames, _ := readWhole(slices.Concat(start(1, 1953.125), block))
	if want := []int32{16, 0, -32, 21}; s.info.RateHz != 512 || !slices.Equal(frames, want) {
		t.Errorf("got %v at %v Hz, want %v at 512", frames, s.info.RateHz, want)
	}
}

func TestFalseSizesAreRefused(t *testing.T) {
	for name, b := range map[string][]byte{
		"message":  append([]byte(guid), words(1<<31, 1)...),
		"channels": start(2, 1000),
		"samples":  slices.Concat(start(1, 1000), message(float32Message, words(1, 1<<30, 0))),
		"markers":  slices.Concat(start(1, 1000), message(float32Message, words(1, 0, 1<<30, 0, 0, 0, 0))),
	} {
		if _, _, err := readWhole(b); !errors.Is(err, errDamaged) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func FuzzStream(f *testing.F) {
	f.Add(slices.Concat(start(1, 1000), block, message(int16Message, words(3, 2, 0, 5))))
	f.Fuzz(func(t *testing.T, b []byte) {
		if s, frames, _ := readWhole(b); len(frames) > len(b) || len(frames)%(len(s.scales)+1) != 0 {
			t.Errorf("%d bytes gave %d values", len(b), len(frames))
		}
	})
}
