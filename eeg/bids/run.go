// Package bids finds, reads and writes the files of an EEG-BIDS study
// (Pernet and colleagues, Scientific Data, 2019).
//
//	STUDY/sub-01/[ses-x/]eeg/<stem>_{eeg.bdf,eeg.json,channels.tsv,events.tsv,events.json}
//	STUDY/sourcedata/sub-01/<stem>/
//	STUDY/derivatives/paradigm/sub-01/<stem>/
//
// Every file is written atomically and synced, so that a crash leaves the old
// one or the new.
package bids

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// Run names one recording of a study.
type Run struct {
	// Root is the study's folder.
	Root string `json:"root"`
	// Subject, Session and Task are labels without their prefix. Session may be empty.
	Subject string `json:"subject"`
	Session string `json:"session,omitempty"`
	Task    string `json:"task"`
	// Number counts from 1; it is 0 for a recording that has none.
	Number int `json:"number"`
	// File is the recording's file name where the fields above do not give it:
	// in another format than BDF, or with further entities. It is usually empty.
	File string `json:"file,omitempty"`
}

const maxLabel = 40

var (
	notInLabel    = regexp.MustCompile(`[^A-Za-z0-9]+`)
	recordingName = regexp.MustCompile(`^(sub-[^_]+(?:_[^_-]+-[^_]+)*)_eeg\.(?i:bdf|edf|vhdr|set|xdf|csv)$`)
)

// Label keeps the letters and digits of a name, as a BIDS label must:
// "rock-paper-scissors" gives "rockpaperscissors".
func Label(name string) string {
	label := notInLabel.ReplaceAllString(name, "")
	return label[:min(len(label), maxLabel)]
}

// Check reports a label that cannot be part of a file name.
func (r Run) Check() error {
	for _, l := range []struct{ what, label string }{{"participant code", r.Subject}, {"session", r.Session}, {"task", r.Task}} {
		if l.label != Label(l.label) || l.label == "" && l.what != "session" {
			return fmt.Errorf("the %s %q cannot be part of a file name; use 1 to %d letters (A-Z) and digits", l.what, l.label, maxLabel)
		}
	}
	return nil
}

// Stem is the start of the name of each of the run's files: "sub-01_task-flash_run-01".
func (r Run) Stem() string {
	if parts := recordingName.FindStringSubmatch(r.File); parts != nil {
		return parts[1]
	}
	stem := "sub-" + r.Subject
	if r.Session != "" {
		stem += "_ses-" + r.Session
	}
	stem += "_task-" + r.Task
	if r.Number > 0 {
		stem += fmt.Sprintf("_run-%02d", r.Number)
	}
	return stem
}

// Dir is the folder of the recording and its sidecars.
func (r Run) Dir() string {
	if r.Session == "" {
		return filepath.Join(r.Root, "sub-"+r.Subject, "eeg")
	}
	return filepath.Join(r.Root, "sub-"+r.Subject, "ses-"+r.Session, "eeg")
}

// RecordingPath is the path of the recording.
func (r Run) RecordingPath() string {
	return filepath.Join(r.Dir(), cmp.Or(r.File, r.Stem()+"_eeg.bdf"))
}

// EventsPath is the path of events.tsv.
func (r Run) EventsPath() string { return r.sidecar("events.tsv") }

func (r Run) sidecar(suffix string) string { return filepath.Join(r.Dir(), r.Stem()+"_"+suffix) }

// SourceDir is the folder for the run's protocol, rig and journal.
func (r Run) SourceDir() string {
	return filepath.Join(r.Root, "sourcedata", "sub-"+r.Subject, r.Stem())
}

// ResultsDir is the folder for what is computed from the run.
func (r Run) ResultsDir() string {
	return filepath.Join(r.Root, "derivatives", "paradigm", "sub-"+r.Subject, r.Stem())
}

// Reserve takes the first run number after all those in use, and creates the
// run's Dir and SourceDir. Creating SourceDir is the claim, so two processes
// never get the same number.
func (r Run) Reserve() (Run, error) {
	if err := cmp.Or(r.Check(), r.CheckCase()); err != nil {
		return r, err
	}
	r.File, r.Number = "", 0
	prefix := strings.ToLower(r.Stem() + "_run-") // tasks that differ only in case share their files on Windows
	for _, dir := range []string{r.Dir(), filepath.Dir(r.SourceDir())} {
		if err := makeDir(dir); err != nil {
			return r, err
		}
		entries, err := os.ReadDir(dir)
		if err != nil {
			return r, err
		}
		for _, entry := range entries {
			if rest, ok := strings.CutPrefix(strings.ToLower(entry.Name()), prefix); ok {
				digits, _, _ := strings.Cut(rest, "_")
				number, _ := strconv.Atoi(digits)
				r.Number = max(r.Number, number)
			}
		}
	}
	for {
		r.Number++
		if err := os.Mkdir(r.SourceDir(), 0o777); !errors.Is(err, fs.ErrExist) {
			syncDir(filepath.Dir(r.SourceDir()))
			return r, err
		}
	}
}

// CheckCase refuses a new participant or session label that differs from a folder's only in case.
// Windows and macOS take the two for one folder, whose name the new run's would contradict.
func (r Run) CheckCase() error {
	return cmp.Or(checkCase(r.Root, "sub-", r.Subject), checkCase(filepath.Join(r.Root, "sub-"+r.Subject), "ses-", r.Session))
}

func checkCase(dir, prefix, label string) error {
	entries, _ := os.ReadDir(dir) // a folder that is yet to be made has none
	var err error
	for _, entry := range entries {
		switch other, ok := strings.CutPrefix(entry.Name(), prefix); {
		case ok && other == label:
			return nil
		case ok && strings.EqualFold(other, label):
			err = fmt.Errorf("the study has a folder %s, and %q differs from that only in case; write %q, or choose another", entry.Name(), label, other)
		}
	}
	return err
}
