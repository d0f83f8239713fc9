package bids

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Locate returns the run whose recording is at path, if the path has the form
// that BIDS gives it.
func Locate(path string) (Run, bool) {
	if run, ok := locate(path); ok {
		return run, true
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return Run{}, false
	}
	return locate(absolute)
}

func locate(path string) (Run, bool) {
	name := filepath.Base(path)
	parts := recordingName.FindStringSubmatch(name)
	if parts == nil {
		return Run{}, false
	}
	var r Run
	for entity := range strings.SplitSeq(parts[1], "_") {
		switch key, value, _ := strings.Cut(entity, "-"); key {
		case "sub":
			r.Subject = value
		case "ses":
			r.Session = value
		case "task":
			r.Task = value
		case "run":
			r.Number, _ = strconv.Atoi(value)
		}
	}
	if name != r.Stem()+"_eeg.bdf" {
		r.File = name
	}
	r.Root = filepath.Dir(filepath.Dir(filepath.Dir(path)))
	if r.Session != "" {
		r.Root = filepath.Dir(r.Root)
	}
	if r.RecordingPath() != filepath.Clean(path) {
		return Run{}, false
	}
	return r, true
}

// Runs lists the recordings in a study, or in a participant's, session's or eeg
// folder within one, by participant, session, task and number.
func Runs(dir string) ([]Run, error) {
	runs, err := runsBelow(dir, []string{"sub-*", "ses-*", "eeg"})
	slices.SortStableFunc(runs, func(a, b Run) int {
		return cmp.Or(cmp.Compare(a.Subject, b.Subject), cmp.Compare(a.Session, b.Session),
			cmp.Compare(a.Task, b.Task), cmp.Compare(a.Number, b.Number))
	})
	return runs, err
}

// runsBelow goes down through folders that match levels, in their order. Any level may be absent.
func runsBelow(dir string, levels []string) ([]Run, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var runs []Run
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if run, ok := Locate(path); ok {
			runs = append(runs, run)
			continue
		}
		level := slices.IndexFunc(levels, func(pattern string) bool {
			matches, _ := filepath.Match(pattern, entry.Name()) // the patterns are well formed
			return matches
		})
		if level < 0 {
			continue
		}
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			continue
		}
		below, err := runsBelow(path, levels[level+1:])
		if err != nil {
			return nil, err
		}
		runs = append(runs, below...)
	}
	return runs, nil
}
