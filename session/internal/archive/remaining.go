package archive

import (
	"path/filepath"
	"slices"

	"paradigm/eeg/bids"
	"paradigm/session/internal/journal"
)

// Remaining lists the trials of Facts.Order that have not been completed.
func (f *Folder) Remaining() ([]int, error) {
	entries, _, err := f.entries()
	done := map[int]bool{}
	for _, t := range journal.Trials(entries) {
		done[t.Index] = done[t.Index] || t.Valid || t.Practice
	}
	return slices.DeleteFunc(slices.Clone(f.Facts.Order), func(index int) bool { return done[index] }), err
}

// Unfinished reports whether the run is going on, was cut off or awaits a vendor's file.
func (f *Folder) Unfinished() bool { return exists(f.path(unfinishedFile)) }

// HandOver notes that another run has taken on the trials that remain.
func (f *Folder) HandOver(next *Folder) error {
	dir, err := filepath.Abs(next.Dir())
	if err != nil {
		return err
	}
	return journal.Append(f.path(journalFile), journal.Entry{Kind: journal.Continued, Text: dir})
}

// Successor is the folder of the run that took on the trials that remained, if one did.
func (f *Folder) Successor() string {
	entries, _, _ := f.entries() // Remaining reports a journal that cannot be read.
	if at := slices.IndexFunc(entries, func(e journal.Entry) bool { return e.Kind == journal.Continued }); at >= 0 {
		return entries[at].Text
	}
	return ""
}

// Recordings are those of this run and of the runs that it continues, as far as
// they are still where they were.
func (f *Folder) Recordings() []string {
	paths := slices.Clone(f.Facts.Earlier)
	runs, _ := bids.Runs(f.Run.Dir())
	for _, run := range runs {
		if path, err := filepath.Abs(run.RecordingPath()); err == nil && run.Stem() == f.Run.Stem() {
			paths = append(paths, path)
		}
	}
	return slices.DeleteFunc(paths, func(path string) bool { return !exists(path) })
}
