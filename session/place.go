package session

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"paradigm/recorder"
	"paradigm/session/internal/archive"
)

// checkPlace reports why a participant's recording of this many bytes cannot go into a study.
func checkPlace(study, subject, session string, bytes int64) error {
	return cmp.Or(
		checkDisk(study, bytes),
		checkSpelling(study, "sub-"+subject),
		checkSpelling(filepath.Join(study, "sub-"+subject), "ses-"+session))
}

// checkSpelling refuses a new folder whose name differs from another's only in
// case. Windows and macOS would take them for one, and BIDS forbids it.
func checkSpelling(dir, name string) (err error) {
	entries, _ := os.ReadDir(dir) // A folder that is not there yet has none.
	for _, entry := range entries {
		if entry.Name() == name {
			return nil
		}
		if strings.EqualFold(entry.Name(), name) {
			err = fmt.Errorf("%s already has %s, which differs from %s only in case; spell it as there, or choose another", dir, entry.Name(), name)
		}
	}
	return err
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
