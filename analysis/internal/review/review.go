// Package review stores a reviewer's decisions about a recording, beside its results.
package review

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"paradigm/eeg/bids"
)

const version = 1

// Review is the content of review.json.
type Review struct {
	Version    int         `json:"version"`
	Channels   []Channel   `json:"channels"`
	Trials     []Trial     `json:"trials"`
	Components []Component `json:"components"`
}

// Channel is a decision on a channel.
type Channel struct {
	Name string `json:"name"`
	Drop bool   `json:"drop"`
}

// Trial is a decision on a trial. It is known by its number in the run where it
// has one, which holds for every window of it, and otherwise by its sample.
type Trial struct {
	Number int  `json:"number,omitempty"`
	Sample int  `json:"sample"`
	Drop   bool `json:"drop"`
}

// Is reports whether both are about the same trial.
func (t Trial) Is(other Trial) bool {
	return t.Sample == other.Sample || t.Number > 0 && t.Number == other.Number
}

// Component is a decision on an independent component. It is known by its map,
// since its index changes whenever a channel is dropped.
type Component struct {
	Channels []string  `json:"channels"`
	Map      []float64 `json:"map"`
	Drop     bool      `json:"drop"`
}

// Alike is the Likeness from which two maps are taken to be of one component.
const Alike = 0.95

// Likeness is the absolute correlation of two maps over the channels they share.
func (c Component) Likeness(other Component) float64 {
	var a, b []float64
	for i, name := range c.Channels {
		if j := slices.IndexFunc(other.Channels, func(n string) bool { return strings.EqualFold(n, name) }); j >= 0 {
			a, b = append(a, c.Map[i]), append(b, other.Map[j])
		}
	}
	if len(a) < 3 {
		return 0
	}
	if r := math.Abs(stat.Correlation(a, b, nil)); !math.IsNaN(r) {
		return r
	}
	return 0
}

// Dir is the folder for a recording's results: under derivatives in a study, and
// otherwise among the user's settings, since a loose file's folder is not ours.
func Dir(recording string) (string, error) {
	path, err := filepath.Abs(recording)
	if err != nil {
		return "", err
	}
	if run, ok := bids.Locate(path); ok {
		return run.ResultsDir(), nil
	}
	settings, err := os.UserConfigDir()
	sum := sha256.Sum256([]byte(path))
	return filepath.Join(settings, "paradigm", "results", fmt.Sprintf("%s-%x", bids.Label(filepath.Base(path)), sum[:6])), err
}

// Load returns the decisions on a recording; there may be none.
func Load(recording string) (Review, error) {
	var r Review
	dir, err := Dir(recording)
	if err != nil {
		// With no folder for settings, nothing can have been saved.
		return r, nil
	}
	path := filepath.Join(dir, "review.json")
	if err := ReadVersioned(path, version, &r); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return r, err
	}
	if slices.ContainsFunc(r.Components, func(c Component) bool { return len(c.Map) != len(c.Channels) }) {
		return r, fmt.Errorf("%s is damaged: a map does not match its channels; restore or delete the file", path)
	}
	return r, nil
}

// Save replaces the decisions on a recording.
func (r Review) Save(recording string) error {
	dir, err := Dir(recording)
	if err != nil {
		return err
	}
	r.Version = version
	return bids.WriteJSON(filepath.Join(dir, "review.json"), r)
}

// ReadVersioned reads a JSON file whose "version" is from 1 to newest.
func ReadVersioned[T any](path string, newest int, into *T) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var head struct{ Version int }
	if err = json.Unmarshal(data, &head); err == nil {
		switch {
		case head.Version > newest:
			return fmt.Errorf("%s has version %d, and this Paradigm reads up to %d; install a newer one", path, head.Version, newest)
		case head.Version < 1:
			err = errors.New("it has no version")
		default:
			err = json.Unmarshal(data, into)
		}
	}
	if err != nil {
		return fmt.Errorf("%s is damaged (%w); restore or delete the file", path, err)
	}
	return nil
}
