package formats

import (
	"io"
	"os"
	"path/filepath"
	"strings"

	"paradigm/eeg"
	"paradigm/eeg/bids"
	"paradigm/eeg/edf"
)

// Import puts a recording into a study as a run's data file, and returns the
// run that names it. It writes no sidecars and replaces nothing.
//
// BDF and EDF are copied, with the participant's code in place of any name in
// the header. Other formats are converted to BDF+, and their files are kept
// in the folder "original" of the run's SourceDir.
func Import(r *eeg.Recording, run bids.Run) (bids.Run, error) {
	if err := run.Check(); err != nil {
		return run, err
	}
	run.File = ""
	switch strings.TrimSuffix(r.Format, "+") {
	case "EDF":
		run.File = run.Stem() + "_eeg.edf"
		fallthrough
	case "BDF":
		return run, bids.Create(run.RecordingPath(), func(w io.Writer) error { return edf.Copy(w, r.Path, run.Subject) })
	}
	if err := bids.Create(run.RecordingPath(), func(w io.Writer) error { return edf.Write(w, r, run.Subject) }); err != nil {
		return run, err
	}
	for _, path := range append([]string{r.Path}, r.Companions...) {
		if err := keep(path, filepath.Join(run.SourceDir(), "original")); err != nil {
			return run, err
		}
	}
	return run, nil
}

func keep(path, dir string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	return bids.Create(filepath.Join(dir, filepath.Base(path)), func(w io.Writer) error {
		_, err := io.Copy(w, f)
		return err
	})
}
