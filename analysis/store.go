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

	"paradigm/analysis/internal/dataset"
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
	stem, relative, err := placeOf(r.Settings.Paths)
	if err != nil {
		return err
	}
	stored := *r
	stored.Settings.Paths = relative
	if s := r.Settings; !s.Planned || s.NoControls || s.Seed != 0 {
		stem += "-" + digest(fmt.Sprintf("%q %q %q %v %t %d", s.Target, s.Decoders, s.Classes, s.Window, s.NoControls, s.Seed))
	}
	data, err := json.Marshal(stored)
	if err != nil {
		return err
	}
	return bids.WriteFile(stem+".json", data)
}

// placeOf gives the path, without its ending, of the results of some recordings.
// It gives their paths from there too, which hold when a study is moved.
func placeOf(recordings []string) (stem string, relative []string, err error) {
	if len(recordings) == 0 {
		return "", nil, errors.New("no recording was named")
	}
	dir, err := review.Dir(recordings[0])
	for _, path := range recordings {
		path, _ = filepath.Abs(path)
		if short, err := filepath.Rel(dir, path); err == nil {
			path = filepath.ToSlash(short)
		}
		relative = append(relative, path)
	}
	name := "result"
	if len(recordings) > 1 {
		name = "runs-" + digest(fmt.Sprintf("%q", relative))
	}
	return filepath.Join(dir, name), relative, err
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return fmt.Sprintf("%x", sum[:4])
}

// Saved returns what Save kept for exactly these recordings, in this order: their
// planned analysis, or else the latest. With none, the error is fs.ErrNotExist.
func Saved(recordings ...string) (*Result, error) {
	stem, _, err := placeOf(recordings)
	if err != nil {
		return nil, err
	}
	path := stem + ".json"
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		dir, name := filepath.Split(stem)
		entries, _ := os.ReadDir(dir)
		var latest time.Time
		for _, entry := range entries {
			info, err := entry.Info()
			if ours, _ := filepath.Match(name+"-*.json", entry.Name()); ours && err == nil && info.ModTime().After(latest) {
				path, latest = filepath.Join(dir, entry.Name()), info.ModTime()
			}
		}
	}
	var r Result
	if err := review.ReadVersioned(path, version, &r); err != nil {
		return nil, err
	}
	if r.Best < 0 || r.Best >= len(r.Results) || len(r.Settings.Paths) != len(recordings) {
		return nil, fmt.Errorf("%s is damaged; analyse the recording again", path)
	}
	r.Simulated = slices.ContainsFunc(recordings, dataset.Simulated) // a stored result may not say
	for i, recording := range recordings {
		if r.Settings.Paths[i], err = filepath.Abs(recording); err != nil {
			return nil, err
		}
	}
	return &r, nil
}
