// Package formats opens a recording in any format that Paradigm reads. It goes
// by what a file holds, not by its extension.
package formats

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"paradigm/eeg"
	"paradigm/eeg/bids"
	"paradigm/eeg/brainvision"
	"paradigm/eeg/csv"
	"paradigm/eeg/edf"
	"paradigm/eeg/xdf"
)

// Open opens a recording. Where BIDS sidecars apply to it, channel types come
// from channels.tsv, and events and gaps from events.tsv. The caller closes it.
func Open(path string) (*eeg.Recording, error) {
	return open(path, bids.HasEvents(path))
}

// OpenAsRecorded is Open with the events that the file itself holds, whatever
// an events.tsv says.
func OpenAsRecorded(path string) (*eeg.Recording, error) { return open(path, false) }

func open(path string, sidecarEvents bool) (*eeg.Recording, error) {
	r, err := openFile(path, sidecarEvents)
	if err != nil {
		return nil, err
	}
	if err = bids.ApplyChannels(r); err == nil && sidecarEvents {
		err = bids.ApplyEvents(r)
	}
	if err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

// openFile is the table of formats.
func openFile(path string, sidecarEvents bool) (*eeg.Recording, error) {
	head, err := readHead(path)
	switch {
	case err != nil:
		return nil, err
	case brainvision.Detect(path, head):
		return brainvision.Open(path)
	case edf.Detect(head):
		return edf.Open(path, edf.Options{SkipTriggers: sidecarEvents})
	case xdf.Detect(head):
		return xdf.Open(path)
	case csv.Detect(head):
		return csv.Open(path)
	}
	return nil, fmt.Errorf("%s is no recording that Paradigm reads: %s", path, describe(head))
}

func readHead(path string) ([]byte, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if target, err := os.Readlink(path); err == nil {
			return nil, fmt.Errorf("%s is a link to %s, which is missing; in a DataLad or git-annex study, fetch it with \"datalad get\"", path, target)
		}
		return nil, fmt.Errorf("cannot open %s: %w; check the path", path, fs.ErrNotExist)
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, fmt.Errorf("%s is a folder; name one recording in it", path)
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is a device or a pipe; save the recording as a file first", path)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return io.ReadAll(io.LimitReader(f, 256<<10))
}
