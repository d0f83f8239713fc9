package main

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"paradigm/analysis/model"
	"paradigm/eeg"
	"paradigm/session"
)

// rehearse starts a command that records, with no device and no key.
func rehearse(t testing.TB, args ...string) *child {
	return start(t, append(args, "--subject", "01", "--out", t.TempDir(), "--display", "none", "--sound", "none", "--autostart", "--json")...)
}

// samePredictions checks a run's live predictions against those of predict on a recording.
func samePredictions(t *testing.T, live []session.Prediction, file, recording string) {
	t.Helper()
	later := resultOf[model.Prediction](t, start(t, "predict", file, recording, "--json")).Recordings[0].Decisions
	if len(later) == 0 || !slices.EqualFunc(live, later, func(a session.Prediction, b model.Decision) bool {
		return a.Sample == b.Sample && a.Predicted == b.Predicted && a.Confidence == slices.Max(b.Probabilities)
	}) {
		t.Errorf("live predictions\n%+v\nand those of predict\n%+v\ndiffer", live, later)
	}
}

func TestReplayGivesThePredictionsOfPredict(t *testing.T) {
	t.Parallel()
	run := func(number string) string { return testdata(t, "motor-imagery/S001R"+number+".edf") }
	file := filepath.Join(t.TempDir(), "feet.model")
	start(t, "train", run("06"), run("10"), "--classes", "T1,T2", "--window", "0.5,3.5", "--out", file).exits(t, 0)
	outcome := resultOf[session.Outcome](t, rehearse(t, "run", "flash", "--source", "replay:"+run("14"), "--model", file, "--speed", "20"))
	samePredictions(t, outcome.Predictions, file, outcome.Recordings[0])

	original := resultOf[model.Prediction](t, start(t, "predict", file, run("14"), "--json")).Recordings[0].Decisions
	if !slices.EqualFunc(outcome.Predictions, original, func(a session.Prediction, b model.Decision) bool { return a.Predicted == b.Predicted }) {
		t.Errorf("replayed %+v, and the original file gives %+v", outcome.Predictions, original)
	}
	refusal := rehearse(t, "run", "rhythm", "--source", "sim", "--model", file).exits(t, 1).stderr.String()
	if !strings.Contains(refusal, "160") && !strings.Contains(refusal, "channel") {
		t.Errorf("a model that does not fit the rig: %q", refusal)
	}
}

func TestSimulatedParticipantSpellsAndIsHeard(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the stand-in speech engine is a shell script called espeak-ng")
	}
	dir := t.TempDir()
	study, file, heard := filepath.Join(dir, "study"), filepath.Join(dir, "01.model"), filepath.Join(dir, "heard")
	must(t, os.WriteFile(filepath.Join(dir, "espeak-ng"), []byte("#!/bin/sh\n{ echo \"$@\"; cat; } >> '"+heard+"'\n"), 0o777))
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	start(t, "simulate", "mental-tasks", "--out", study, "--effect", "3", "--trials", "10").exits(t, 0)
	start(t, "train", study, "--out", file).exits(t, 0)

	outcome := resultOf[session.Outcome](t, rehearse(t, "speak", "--model", file, "--source", "sim", "--effect", "3", "--text", "hi me", "--seed", "1", "--speed", "25"))
	// Where the holds fall among the segments depends on the clock, so a letter may be wrong.
	if outcome.Spelling == nil || outcome.Spelling.ErrorRate > 0.4 {
		t.Fatalf("spelled %+v", outcome.Spelling)
	}
	var want string
	for _, e := range resultOf[struct{ Events []eeg.Event }](t, start(t, "info", outcome.Recordings[0], "--json")).Events {
		if word, ok := strings.CutPrefix(e.Label, "word/"); ok {
			want += "--stdin\n" + strings.ToLower(word) + "\n"
		}
	}
	if said, _ := os.ReadFile(heard); want == "" || string(said) != want {
		t.Errorf("the speech engine was given %q, and the recording's words make %q", said, want)
	}
}
