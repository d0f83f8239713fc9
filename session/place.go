package session

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"paradigm/eeg/bids"
	"paradigm/recorder"
	"paradigm/session/internal/archive"
)

// checkPlace reports why a participant's recording of this many bytes cannot go into a study.
func checkPlace(study, subject, session string, bytes int64) error {
	return cmp.Or(checkDisk(study, bytes), bids.Run{Root: study, Subject: subject, Session: session}.CheckCase())
}

// checkDisk reports a study folder that cannot take this many bytes. It leaves
// nothing behind, not even the folder.
func checkDisk(study string, bytes int64) error {
	dir := study
	info, err := os.Stat(dir)
	for errors.Is(err, fs.ErrNotExist) && filepath.Dir(dir) != dir {
		dir = filepath.Dir(dir)
		info, err = os.Stat(dir)
	}
	if err == nil && !info.IsDir() {
		err = fmt.Errorf("%s is a file", dir)
	}
	if err == nil {
		var probe *os.File
		if probe, err = os.CreateTemp(dir, ".paradigm-*"); err == nil {
			err = errors.Join(probe.Close(), os.Remove(probe.Name()))
		}
	}
	if err != nil {
		if cause := new(fs.PathError); errors.As(err, &cause) {
			err = cause.Err
		}
		return fmt.Errorf("cannot write to %s: %w; choose another study folder", study, err)
	}
	bytes += 2 * archive.ReserveBytes
	if free, err := recorder.FreeSpace(dir); err == nil && free < bytes {
		return fmt.Errorf("the disk of %s has %s free, and this run needs %s; free some space, or choose another study folder",
			study, megabytes(free), megabytes(bytes))
	}
	return nil
}

func megabytes(bytes int64) string { return fmt.Sprintf("%.0f MB", float64(bytes)/1e6) }
