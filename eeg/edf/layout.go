package edf

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"paradigm/eeg"
	"paradigm/eeg/internal/text"
)

// maxRecordBytes limits a data record. Some programs put a whole recording in one.
const maxRecordBytes = 1 << 31

// layout is a header as read: where each signal lies in the file.
type layout struct {
	format        string
	width         int // bytes a value
	headerBytes   int64
	recordBytes   int64
	statedRecords int
	recordSeconds float64
	signals       []storedSignal
}

type storedSignal struct {
	Signal
	samples int   // in a record
	offset  int64 // of its first byte in a record
}

func (s storedSignal) isAnnotations() bool {
	return strings.EqualFold(s.Label, "EDF Annotations") || strings.EqualFold(s.Label, "BDF Annotations")
}

// Detect reports whether a file that starts with head is EDF or BDF.
func Detect(head []byte) bool {
	if len(head) < 8 {
		return false
	}
	return string(head[1:8]) == bdfMagic[1:] || head[0] == '0' && field(head[1:8]) == ""
}

func field(b []byte) string {
	return strings.TrimSpace(text.String(bytes.ReplaceAll(b, []byte{0}, []byte{' '})))
}

func readLayout(f io.ReaderAt) (*layout, error) {
	fixed := make([]byte, blockBytes)
	if n, err := f.ReadAt(fixed, 0); n < len(fixed) {
		return nil, cutHeader(err)
	}
	if !Detect(fixed) {
		return nil, errors.New("it does not begin as EDF and BDF files do")
	}
	l := &layout{format: "EDF", width: 2}
	if fixed[0] != '0' {
		l.format, l.width = "BDF", 3
	}
	if reserved := field(fixed[192:236]); strings.HasPrefix(reserved, "EDF+") || strings.HasPrefix(reserved, "BDF+") {
		l.format += "+"
	}
	count, ok := text.Whole(field(fixed[252:]))
	if !ok || count < 1 || count > eeg.MaxChannels {
		return nil, damaged("number of channels", field(fixed[252:]), fmt.Sprintf("1 to %d", eeg.MaxChannels))
	}
	l.headerBytes = int64(blockBytes * (1 + count))
	if stated, ok := text.Whole(field(fixed[184:192])); ok && int64(stated) != l.headerBytes {
		return nil, damaged("header size", field(fixed[184:192]), fmt.Sprintf("%d for %d channels", l.headerBytes, count))
	}
	if l.statedRecords, ok = text.Whole(field(fixed[RecordCountOffset:244])); !ok {
		l.statedRecords = -1
	}
	if l.recordSeconds, ok = text.Number(field(fixed[244:252])); !ok || l.recordSeconds < 0 {
		return nil, damaged("record duration", field(fixed[244:252]), "a number of seconds")
	}

	table := make([]byte, blockBytes*count)
	if n, err := f.ReadAt(table, blockBytes); n < len(table) {
		return nil, cutHeader(err)
	}
	for i := range count {
		s, err := parseSignal(table, i, count)
		if err != nil {
			return nil, err
		}
		s.offset = l.recordBytes
		l.recordBytes += int64(s.samples) * int64(l.width)
		l.signals = append(l.signals, s)
	}
	if l.recordBytes == 0 || l.recordBytes > maxRecordBytes {
		return nil, damaged("data record size", fmt.Sprint(l.recordBytes), "1 byte to 2 GB")
	}
	return l, nil
}

func parseSignal(table []byte, index, count int) (storedSignal, error) {
	var fields [len(signalFieldBytes)]string
	for f, width := range signalFieldBytes {
		fields[f] = field(table[index*width : (index+1)*width])
		table = table[count*width:]
	}
	s := storedSignal{Signal: Signal{Label: fields[fieldLabel], Unit: fields[fieldUnit]}}
	var ok bool
	if s.samples, ok = text.Whole(fields[fieldSamples]); !ok || s.samples < 0 || s.samples > maxRecordBytes/2 {
		return s, damaged(fmt.Sprintf("samples a record of channel %q", s.Label), fields[fieldSamples], "a whole number")
	}
	var limits [4]float64
	for i, value := range fields[fieldPhysicalMin : fieldDigitalMax+1] {
		limits[i], ok = text.Number(value)
		if (!ok && value != "" || math.Abs(limits[i]) > 1e18) && !s.isAnnotations() {
			return s, damaged(fmt.Sprintf("range of channel %q", s.Label), value, "a number")
		}
	}
	s.PhysicalMin, s.PhysicalMax, s.DigitalMin, s.DigitalMax = limits[0], limits[1], int(limits[2]), int(limits[3])
	return s, nil
}

func damaged(what, got, want string) error {
	return fmt.Errorf("its header is damaged: the %s reads %q and should be %s; copy the file again from where it was recorded", what, got, want)
}

func cutHeader(err error) error {
	if errors.Is(err, io.EOF) {
		return errors.New("it ends inside its header, so it holds no samples; copy the file again from where it was recorded")
	}
	return err
}
