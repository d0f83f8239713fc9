package lsl

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
)

// A sample opens with a tag: its stamp follows, or is one period after the last.
const deducedStamp, sentStamp = 1, 2

// A feed opens with two test samples, which carry this stamp.
const testStamp = 123456.789

// format is a kind of number. Channel 0 of the first test sample holds test + 4.
type format struct {
	bytes int
	test  float64
	read  func(binary.ByteOrder, []byte) float64
}

var formats = map[string]format{
	"float32":  {4, 0, func(o binary.ByteOrder, b []byte) float64 { return float64(math.Float32frombits(o.Uint32(b))) }},
	"double64": {8, 1<<24 + 1, func(o binary.ByteOrder, b []byte) float64 { return math.Float64frombits(o.Uint64(b)) }},
	"int8":     {1, 1, func(_ binary.ByteOrder, b []byte) float64 { return float64(int8(b[0])) }},
	"int16":    {2, 1<<8 + 1, func(o binary.ByteOrder, b []byte) float64 { return float64(int16(o.Uint16(b))) }},
	"int32":    {4, 1<<16 + 1, func(o binary.ByteOrder, b []byte) float64 { return float64(int32(o.Uint32(b))) }},
	"int64":    {8, 1<<31 + 1, func(o binary.ByteOrder, b []byte) float64 { return float64(int64(o.Uint64(b))) }},
}

// feed reads an outlet's samples.
type feed struct {
	reader *bufio.Reader
	format format
	order  binary.ByteOrder
	period float64
	sample []byte
	// values and stamps are the samples read and not yet taken; stamp is the latest.
	values, stamps []float64
	stamp          float64
}

// openFeed asks for the samples, and checks the two that test the encoding.
func openFeed(conn io.ReadWriter, info *Info) (*feed, error) {
	const bufferSeconds = 360
	f := &feed{reader: bufio.NewReaderSize(conn, 64<<10), format: formats[info.Format], order: binary.LittleEndian, period: 1 / info.RateHz}
	f.sample = make([]byte, info.Channels*f.format.bytes)
	fmt.Fprintf(conn, "LSL:streamfeed/110 %s\r\nNative-Byte-Order: 1234\r\nEndian-Performance: 0\r\nHas-IEEE754-Floats: 1\r\n"+
		"Supports-Subnormals: 1\r\nValue-Size: %d\r\nData-Protocol-Version: 110\r\nMax-Buffer-Length: %d\r\nMax-Chunk-Length: 0\r\n\r\n",
		info.UID, f.format.bytes, int(bufferSeconds*info.RateHz))
	status, err := readLine(f.reader)
	if err != nil {
		return nil, fmt.Errorf("the stream does not answer: %w", err)
	}
	if words := strings.Fields(status); len(words) < 2 || !strings.HasPrefix(status, "LSL/") || words[1] != "200" {
		return nil, fmt.Errorf("the stream refuses, saying %.60q; restart its program", status)
	}
	headers, err := readHeaders(f.reader)
	if err != nil {
		return nil, err
	}
	if headers["data-protocol-version"] != "110" {
		return nil, errors.New("the stream speaks another version of LSL than 1.10; update its program")
	}
	if headers["byte-order"] == "4321" {
		f.order = binary.BigEndian
	}
	for _, offset := range []float64{4, 2} {
		if err := f.readSample(); err != nil {
			return nil, err
		}
		if f.stamp != testStamp || f.values[0] != f.format.test+offset {
			return nil, errors.New("the stream's test samples are wrong, so its numbers cannot be trusted")
		}
		f.take(1)
	}
	f.stamp = 0
	return f, nil
}

// readLine fails on a line longer than the reader's buffer.
func readLine(r *bufio.Reader) (string, error) {
	line, err := r.ReadSlice('\n')
	return strings.TrimSpace(string(line)), err
}

// readHeaders reads "Key: value" lines up to an empty one, in lower case.
func readHeaders(r *bufio.Reader) (map[string]string, error) {
	const maxHeaders = 64
	headers := map[string]string{}
	for range maxHeaders {
		line, err := readLine(r)
		if err != nil || line == "" {
			return headers, err
		}
		line, _, _ = strings.Cut(strings.ToLower(line), ";")
		key, value, _ := strings.Cut(line, ":")
		headers[strings.TrimSpace(key)] = strings.TrimSpace(value)
	}
	return nil, errors.New("the stream's greeting does not end")
}

// fill waits for one sample, and reads all others that have come whole.
func (f *feed) fill() error {
	for {
		if err := f.readSample(); err != nil {
			return err
		}
		need := 1 + len(f.sample)
		if f.reader.Buffered() < need {
			return nil
		}
		if tag, _ := f.reader.Peek(1); tag[0] != deducedStamp && f.reader.Buffered() < need+8 {
			return nil
		}
	}
}

func (f *feed) readSample() error {
	switch tag, err := f.reader.ReadByte(); {
	case err != nil:
		return err
	case tag == deducedStamp:
		f.stamp += f.period
	case tag == sentStamp:
		b, err := f.reader.Peek(8)
		if err != nil {
			return err
		}
		f.stamp = math.Float64frombits(f.order.Uint64(b))
		_, _ = f.reader.Discard(8)
	default:
		_ = f.reader.UnreadByte() // so that every later read fails too
		return errors.New("the stream is damaged")
	}
	if _, err := io.ReadFull(f.reader, f.sample); err != nil {
		return err
	}
	for b := f.sample; len(b) > 0; b = b[f.format.bytes:] {
		f.values = append(f.values, f.format.read(f.order, b))
	}
	f.stamps = append(f.stamps, f.stamp)
	return nil
}

// take drops the first n samples.
func (f *feed) take(n int) {
	f.values = f.values[:copy(f.values, f.values[n*len(f.sample)/f.format.bytes:])]
	f.stamps = f.stamps[:copy(f.stamps, f.stamps[n:])]
}
