package analysis

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"paradigm/analysis/internal/review"
	"paradigm/eeg/bids"
)

// version is that of a Result and of a Shard.
const version = 1

// Save keeps a result with its recordings: under derivatives/paradigm in a study,
// and among the user's settings for a loose file. Of a group it keeps each person's.
//
// A run's planned analysis is result.json. Any other has a file of its own, so
// that trying another window never replaces the session's verdict.
func Save(r *Result) error {
	for _, person := range r.People {
		if err := Save(person); err != nil {
			return err
		}
	}
	if r.Cleaning == nil {
		return nil
	}
	dir, err := review.Dir(r.Settings.Paths[0])
	if err != nil {
		return err
	}
	// Paths are kept relative to the result, so that a study can be moved.
	stored := *r
	stored.Settings.Paths = slices.Clone(r.Settings.Paths)
	for i, path := range r.Settings.Paths {
		if relative, err := filepath.Rel(dir, path); err == nil {
			stored.Settings.Paths[i] = filepath.ToSlash(relative)
		}
	}
	name := "result.json"
	if s := stored.Settings; len(s.Paths) > 1 || !s.Planned || s.NoControls || s.Seed != 0 {
		sum := sha256.Sum256(fmt.Appendf(nil, "%q %q %q %q %v %t %d", s.Paths, s.Target, s.Decoders, s.Classes, s.Window, s.NoControls, s.Seed))
		if name = fmt.Sprintf("result-%x.json", sum[:4]); len(s.Paths) > 1 {
			name = fmt.Sprintf("runs-%x.json", sum[:4])
		}
	}
	data, err := json.Marshal(stored)
	if err != nil {
		return err
	}
	return bids.WriteFile(filepath.Join(dir, name), data)
}

// Saved returns what Save kept for one recording analysed alone: its planned
// analysis, or else the latest. With none, the error is fs.ErrNotExist.
func Saved(recording string) (*Result, error) {
	dir, err := review.Dir(recording)
	if err != nil {
		return nil, err
	}
	path := filepath.Join(dir, "result.json")
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		entries, _ := os.ReadDir(dir)
		var latest time.Time
		for _, entry := range entries {
			info, err := entry.Info()
			if ours, _ := filepath.Match("result-*.json", entry.Name()); ours && err == nil && info.ModTime().After(latest) {
				path, latest = filepath.Join(dir, entry.Name()), info.ModTime()
			}
		}
	}
	var r Result
	if err := review.ReadVersioned(path, version, &r); err != nil {
		return nil, err
	}
	if r.Best < 0 || r.Best >= len(r.Results) || len(r.Settings.Paths) != 1 {
		return nil, fmt.Errorf("%s is damaged; analyse the recording again", path)
	}
	r.Settings.Paths[0], err = filepath.Abs(recording)
	return &r, err
}
