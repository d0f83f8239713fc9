package report

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"paradigm/analysis"
	"paradigm/eeg/bids"
	"paradigm/eeg/timing"
	"paradigm/protocol"
)

// recording is what a study keeps about an analysed recording.
type recording struct {
	path       string
	audit      *timing.Audit // nil if there is none
	auditFault error
	files      []textFile
}

type textFile struct{ name, text string }

func recordingsOf(r *analysis.Result) (all []recording) {
	paths := r.Settings.Paths
	if len(r.People) > 0 {
		paths = nil
		for _, person := range r.People {
			paths = slices.Concat(paths, person.Settings.Paths)
		}
	}
	for _, path := range paths {
		rec := recording{path: path}
		if run, ok := bids.Locate(path); ok {
			rec.read(run)
		}
		all = append(all, rec)
	}
	return all
}

func (rec *recording) read(run bids.Run) {
	var err error
	if rec.audit, err = timing.Load(filepath.Join(run.ResultsDir(), timing.FileName)); !errors.Is(err, fs.ErrNotExist) {
		rec.auditFault = err
	}
	for _, name := range []string{protocol.FileName, "rig.toml", "run.json"} {
		// A study may come from someone else, so no link is followed out of it.
		path := filepath.Join(run.SourceDir(), name)
		if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() || info.Size() > 1<<20 {
			continue
		}
		text, err := os.ReadFile(path)
		if err != nil {
			continue
		}
		rec.files = append(rec.files, textFile{name, string(text)})
	}
}
