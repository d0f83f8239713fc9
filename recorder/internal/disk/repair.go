package disk

import (
	"bytes"
	"errors"
	"io"
	"os"
	"strconv"

	"paradigm/eeg/edf"
)

// ErrInUse says that a file is still being recorded.
var ErrInUse = errors.New("it is still being recorded; let that run end first")

var errForeign = errors.New("it is not a BDF that Paradigm began, or its header was cut off")

// Repair finishes a BDF whose writer died, and returns its number of samples.
func Repair(path string) (int, error) {
	f, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return 0, err
	}
	defer f.Close()
	if inUse(f) {
		return 0, ErrInUse
	}
	// The header has 256 bytes for the file, then 256 for each signal, of which the
	// samples in a record are the 8 from the 216th on.
	const blockBytes, signalsAt, samplesAt = 256, 252, 216
	magic := make([]byte, 8)
	if _, err := io.ReadFull(f, magic); err != nil || string(magic) != "\xffBIOSEMI" {
		return 0, errForeign
	}
	signals := readNumber(f, signalsAt, 4)
	length := readNumber(f, blockBytes+samplesAt*signals, 8)
	info, err := f.Stat()
	if err != nil {
		return 0, err
	}
	headerBytes, recordBytes := blockBytes*(1+signals), 3*signals*length
	if signals < 1 || length < 1 || info.Size() < headerBytes {
		return 0, errForeign
	}
	for s := range signals {
		if readNumber(f, blockBytes+samplesAt*signals+8*s, 8) != length {
			return 0, errForeign
		}
	}
	records := (info.Size() - headerBytes) / recordBytes
	size := headerBytes + records*recordBytes
	if readNumber(f, edf.RecordCountOffset, 8) != records || size != info.Size() {
		err = seal(f, size, int(records))
	}
	return int(records * length), err
}

// readNumber returns a header field, or -1 if it holds no number.
func readNumber(f io.ReaderAt, offset int64, width int) int64 {
	field := make([]byte, width)
	if _, err := f.ReadAt(field, offset); err != nil {
		return -1
	}
	n, err := strconv.ParseInt(string(bytes.TrimSpace(field)), 10, 64)
	if err != nil {
		return -1
	}
	return n
}
