// Package disk writes recordings so that they survive a crash, a slow disk and a full one.
package disk

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"paradigm/eeg/edf"
)

// File is what a recording needs of a file.
type File interface {
	io.WriterAt
	Truncate(size int64) error
	Sync() error
	Close() error
}

// Create makes a new file and its folder, and locks the file until it is closed.
// It never replaces one.
func Create(path string) (*os.File, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, fmt.Errorf("%w; choose a folder that you can write to", err)
	}
	f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("%w, and a recording is never overwritten; choose another name", err)
	} else if err != nil {
		return nil, fmt.Errorf("%w; choose a folder that you can write to", err)
	}
	inUse(f)
	// The name itself must survive a power cut. Windows cannot sync a folder, and need not.
	if dir, err := os.Open(filepath.Dir(path)); err == nil {
		_ = dir.Sync()
		dir.Close()
	}
	return f, nil
}

// BDF packs samples into a file's records. The file is valid after every write.
type BDF struct {
	file        File
	headerBytes int64
	// A record has length samples of width channels; filled of them are in record.
	width, length, filled int
	record                []byte
	// records are whole on the disk; padded says that one more is, with padding.
	records int
	padded  bool
}

// NewBDF writes the header, with the record count of a file that is still growing.
func NewBDF(file File, header edf.Header) (*BDF, error) {
	header.Records = -1
	b, err := header.Encode()
	if err != nil {
		return nil, err
	}
	if _, err := file.WriteAt(b, 0); err != nil {
		return nil, err
	}
	width, length := len(header.Signals), edf.RecordSamples(header.RateHz)
	return &BDF{file: file, headerBytes: int64(len(b)), width: width, length: length, record: make([]byte, 3*width*length)}, nil
}

// Append adds whole frames, and writes each record that they complete.
func (w *BDF) Append(frames []int32) error {
	for len(frames) > 0 {
		// A few frames at a time stay in the cache while their channels are parted.
		n := min(len(frames)/w.width, w.length-w.filled, 32)
		for c := range w.width {
			b := w.record[3*(c*w.length+w.filled):][:3*n]
			for at := c; len(b) >= 3; at, b = at+w.width, b[3:] {
				v := frames[at]
				b[0], b[1], b[2] = byte(v), byte(v>>8), byte(v>>16)
			}
		}
		frames, w.filled = frames[n*w.width:], w.filled+n
		if w.filled == w.length {
			if err := w.writeRecord(); err != nil {
				return err
			}
			w.records, w.filled, w.padded = w.records+1, 0, false
		}
	}
	return nil
}

// pad writes the unfinished record with its last sample repeated. Later samples
// overwrite the padding.
func (w *BDF) pad() error {
	for c := range w.width {
		b := w.record[3*c*w.length:][:3*w.length]
		for i := 3 * w.filled; i < len(b); i++ {
			b[i] = b[i-3]
		}
	}
	err := w.writeRecord()
	w.padded = w.padded || err == nil
	return err
}

func (w *BDF) writeRecord() error {
	_, err := w.file.WriteAt(w.record, w.size(w.records))
	return err
}

func (w *BDF) size(records int) int64 { return w.headerBytes + int64(records)*int64(len(w.record)) }

// Samples is the number in the file, padding included.
func (w *BDF) Samples() int {
	if w.padded {
		return (w.records + 1) * w.length
	}
	return w.records * w.length
}

// Close cuts off what a failed write left, and states the number of records.
func (w *BDF) Close() error {
	records := w.Samples() / w.length
	return errors.Join(seal(w.file, w.size(records), records), w.file.Close())
}

func seal(file File, size int64, records int) error {
	// The samples reach the disk before the count that vouches for them.
	if err := errors.Join(file.Truncate(size), file.Sync()); err != nil {
		return err
	}
	if _, err := file.WriteAt(edf.RecordCount(records), edf.RecordCountOffset); err != nil {
		return err
	}
	return file.Sync()
}
