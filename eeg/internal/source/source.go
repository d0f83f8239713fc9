// Package source opens the file behind a recording.
package source

import (
	"fmt"
	"io"
	"os"

	"paradigm/eeg"
)

// File is an open file, which may be read from several goroutines.
type File interface {
	io.ReaderAt
	io.Closer
}

// Open gives the file at path to read, whose recording then owns it. If read
// fails, the file is closed and the error names it.
func Open(path string, read func(f File, size int64) (*eeg.Recording, error)) (*eeg.Recording, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	var r *eeg.Recording
	info, err := f.Stat()
	if err == nil {
		r, err = read(f, info.Size())
	}
	if err != nil {
		f.Close()
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	r.Path = path
	return r, nil
}
