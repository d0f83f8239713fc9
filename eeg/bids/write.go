package bids

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"time"
)

// WriteFile replaces the file at path atomically and syncs it, creating its
// folder if need be. If it fails, the file is as it was.
func WriteFile(path string, data []byte) error {
	return replace(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Create is WriteFile for data too large to hold, and refuses to replace a file.
func Create(path string, write func(io.Writer) error) error {
	if exists(filepath.Split(path)) {
		return fmt.Errorf("cannot write %s: %w, and a recording is never replaced", path, fs.ErrExist)
	}
	return replace(path, write)
}

// WriteJSON writes value, indented, as WriteFile does.
func WriteJSON(path string, value any) error {
	data, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return WriteFile(path, append(data, '\n'))
}

func replace(path string, write func(io.Writer) error) (err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("cannot write %s: %w", path, err)
		}
	}()
	dir := filepath.Dir(path)
	if err := makeDir(dir); err != nil {
		return err
	}
	// BIDS tools ignore hidden files, should a crash leave this one behind.
	f, err := os.OpenFile(filepath.Join(dir, ".new-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if err = cmp.Or(write(f), f.Sync(), f.Close()); err == nil {
		err = rename(f.Name(), path)
	}
	if err != nil {
		os.Remove(f.Name())
		return err
	}
	syncDir(dir)
	return nil
}

// rename keeps trying for two seconds on Windows, where it fails while a virus
// scanner or any other reader has either file open.
func rename(from, to string) error {
	for end := time.Now().Add(2 * time.Second); ; time.Sleep(20 * time.Millisecond) {
		if err := os.Rename(from, to); err == nil || runtime.GOOS != "windows" || time.Now().After(end) {
			return err
		}
	}
}

// makeDir is os.MkdirAll, with each new folder synced into its parent.
func makeDir(dir string) error {
	parent := filepath.Dir(dir)
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) || parent == dir {
		return os.MkdirAll(dir, 0o777)
	}
	if err := errors.Join(makeDir(parent), os.MkdirAll(dir, 0o777)); err != nil {
		return err
	}
	syncDir(parent)
	return nil
}

// syncDir makes a folder's entries durable where that can be done: Windows and
// some network file systems refuse it.
func syncDir(dir string) {
	if d, err := os.Open(dir); err == nil {
		_ = d.Sync()
		d.Close()
	}
}
