package formats

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"paradigm/eeg"
	"paradigm/eeg/bids"
	"paradigm/eeg/internal/fixture"
)

func TestSaysWhatAFileHolds(t *testing.T) {
	dir := t.TempDir()
	for content, want := range map[string]string{
		"":                                    "empty",
		"\x00\x00\x00":                        "zero bytes",
		"MATLAB 5.0 MAT-file":                 "EEGLAB",
		"version https://git-lfs.github.com/": "git lfs pull",
		"<!DOCTYPE html><title>404</title>":   "web page",
		"Dear participant,\nwelcome":          `text that begins "Dear participant, welcome"`,
		"\xFF\xFEH\x00i\x00":                  `text that begins "Hi"`,
		"\x01\x02\x03":                        "binary data that begin 01 02 03",
		"\xFFBIOSEMI and no more":             "ends inside its header",
		"PK\x03\x04 and no more":              "damaged zip",
	} {
		path := fixture.Write(t, dir, "a.bdf", content)
		_, err := Open(path)
		fixture.Refused(t, err, want)
		fixture.Refused(t, err, path)
	}
	if _, err := Open(filepath.Join(dir, "none.bdf")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gave %v", err)
	}
	_, err := Recordings(filepath.Dir(fixture.Write(t, t.TempDir(), "notes.docx", "")))
	fixture.Refused(t, err, "only notes.docx")
}

const table = "time,C3,EOG (mV),marker\n0,1.5,1,0\n0.1,-2,2,7\n0.2,,3,0\n0.3,4,4,go\n9.4,5,5,0\n9.5,6,6,0\n9.6,7,7,0\n"

func TestImport(t *testing.T) {
	source := mustOpen(t, fixture.Write(t, t.TempDir(), "vendor.csv", table))
	run, err := Import(source, bids.Run{Root: t.TempDir(), Subject: "01", Task: "a", Number: 1})
	if err != nil {
		t.Fatal(err)
	}
	r := mustOpen(t, run.RecordingPath())
	fixture.Equal(t, "channels", r.Channels, source.Channels)
	fixture.Equal(t, "events", r.Events, []eeg.Event{{Sample: 1, Code: 7, Label: "7"}, {Sample: 3, Label: "go"}})
	fixture.Equal(t, "gaps: the empty cell, the jump, the padding", r.Gaps, []eeg.Gap{{Sample: 2, Length: 1}, {Sample: 4}, {Sample: 7, Length: 1}})
	for i, got := range fixture.Samples(t, r, 0, 7)[1] {
		if want := 1000 * float64(i+1); math.Abs(float64(got)-want) > 1e-3 {
			t.Errorf("sample %d is %g, want %g", i, got, want)
		}
	}
	if kept, _ := os.ReadFile(filepath.Join(run.SourceDir(), "original", "vendor.csv")); string(kept) != table {
		t.Error("the original was not kept")
	}
	if _, err := Import(source, run); !errors.Is(err, fs.ErrExist) {
		t.Errorf("importing over a recording gave %v", err)
	}

	first, _ := os.ReadFile(run.RecordingPath())
	run.Subject = "02"
	if run, err = Import(r, run); err != nil {
		t.Fatal(err)
	}
	if second, _ := os.ReadFile(run.RecordingPath()); string(second) != strings.Replace(string(first), "01 X X X", "02 X X X", 1) {
		t.Error("a BDF's copy differs in more than the participant")
	}
}

func TestSidecarsOfAnotherStudy(t *testing.T) {
	root := t.TempDir()
	path := fixture.Write(t, root, "sub-A/ses-1/eeg/sub-A_ses-1_task-t_acq-x_run-1_eeg.csv", table)
	fixture.Write(t, root, "task-t_channels.tsv", "name\ttype\tstatus\r\nC3\tEMG\tgood\r\nEOG\tEEG\tbad\r\n")
	fixture.Write(t, root, "task-other_events.tsv", "onset\n0\n")
	fixture.Write(t, filepath.Dir(path), "sub-A_ses-1_task-t_acq-x_run-1_events.tsv",
		"\uFEFFonset\tduration\tsample\tvalue\tvoid\n0.5\tn/a\t6\tleft\t1\n0.1\t0\t2\t12\t1\nn/a\t0\t1\t1\t1\n")
	paths, err := Recordings(root)
	if err != nil || len(paths) != 1 || paths[0] != path {
		t.Fatal(paths, err)
	}
	r := mustOpen(t, path)
	fixture.Equal(t, "events", r.Events, []eeg.Event{{Sample: 1, Code: 12}, {Sample: 5, Label: "left"}})
	fixture.Equal(t, "types", []eeg.ChannelType{r.Channels[0].Type, r.Channels[1].Type}, []eeg.ChannelType{eeg.EMG, eeg.Misc})
	r, err = OpenAsRecorded(path)
	if fixture.Must(t, r, err).Events[0].Code != 7 {
		t.Errorf("as recorded: %v", r.Events)
	}
}

func TestSummarize(t *testing.T) {
	s, err := Summarize(fixture.Write(t, t.TempDir(), "a.csv", table))
	if err != nil {
		t.Fatal(err)
	}
	if c := s.Channels[0]; c.Min != -2 || c.Max != 7 || c.Mean != 21.5/6 || s.Samples != 7 || s.RateHz != 10 {
		t.Errorf("%+v", s)
	}
}
