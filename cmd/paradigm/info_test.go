package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"paradigm/eeg/formats"
	"paradigm/eeg/timing"
)

func TestInfoGoesOnPastABadFileAndKeepsLabelsInTheirCells(t *testing.T) {
	dir := t.TempDir()
	for name, content := range map[string]string{"a.bdf": "", "b.csv": "time,Cz,marker\n0,1,0\n0.5,3,go\x1b[2J\n1,5,0\n"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	all, isFolder, err := eachRecording(dir, formats.Summarize)
	if len(all) != 1 || !isFolder || err == nil || !strings.Contains(err.Error(), "a.bdf") {
		t.Fatal(all, isFolder, err)
	}
	var out bytes.Buffer
	printSummary(&out, all[0], true)
	got := strings.Join(strings.Fields(out.String()), " ")
	for _, want := range []string{"CSV, 2 Hz, 3 samples (1.5s)", "Cz eeg µV 1.0 5.0 3.0", "- go [2J 1 0.500 s"} {
		if !strings.Contains(got, want) {
			t.Errorf("%q lacks %q", got, want)
		}
	}
}

func TestAFolderGivesItsFirstRecordingAndAllOfThem(t *testing.T) {
	t.Parallel()
	study := t.TempDir()
	for range 2 {
		start(t, "simulate", "testdata/quick.toml", "--out", study).exits(t, 0)
	}
	type report struct {
		Path       string
		Recordings []struct{ Path string }
	}
	for _, command := range []string{"info", "timing"} {
		folder := resultOf[report](t, start(t, command, study, "--json"))
		if len(folder.Recordings) != 2 || folder.Path != folder.Recordings[0].Path {
			t.Fatalf("%s of a folder: %+v", command, folder)
		}
		if file := resultOf[report](t, start(t, command, folder.Path, "--json")); file.Path != folder.Path || file.Recordings != nil {
			t.Errorf("%s of a file: %+v", command, file)
		}
	}
}

func TestAuditAsText(t *testing.T) {
	var out bytes.Buffer
	printAudit(&out, recordingAudit{"a.bdf", &timing.Audit{
		RateHz:  1000,
		Sensors: []timing.Sensor{{Channel: "Photo", Cues: 9, Seen: 8, LagMs: 20, JitterMs: 5}},
		Codes:   &timing.Codes{Faults: []timing.Fault{{Kind: timing.Changed, Sent: 1, Recorded: 3, Sample: 2500}}},
		Flagged: []timing.Flag{{Trial: 4, Reason: "a frame was late"}},
	}})
	for _, want := range []string{"Photo saw 8 of 9 cues: lag 20.00 ms, jitter 5.00 ms", "at 2.500 s: code 1 was recorded as 3", "Trial 4: a frame was late"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("%q lacks %q", out.String(), want)
		}
	}
}
