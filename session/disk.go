package session

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"paradigm/recorder"
	"paradigm/session/internal/archive"
)

// checkStudy reports a study folder that cannot take a recording of this many
// bytes. It leaves nothing behind, not even the folder.
func checkStudy(study string, bytes int64) error {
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

// watchGrowth tells progress how near a file is to its full size, until stop.
func watchGrowth(path string, full int64, progress func(float64)) (stop func()) {
	if progress == nil {
		return func() {}
	}
	quit := make(chan struct{})
	go func() {
		for size := int64(0); ; {
			progress(min(1, float64(size)/float64(full)))
			select {
			case <-quit:
				return
			case <-time.After(100 * time.Millisecond):
			}
			if info, err := os.Stat(path); err == nil {
				size = info.Size()
			}
		}
	}()
	return func() { quit <- struct{}{} }
}
