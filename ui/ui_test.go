//go:build cgo && linux

package ui

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"paradigm/analysis"
	"paradigm/eeg/bids"
	"paradigm/session"
)

// TestSessionByClicking goes through the four steps with the simulator, and then finds the session in the study.
func TestSessionByClicking(t *testing.T) {
	startDisplay(t)
	home := t.TempDir()
	program := filepath.Join(home, "paradigm")
	if out, err := exec.Command("go", "build", "-ldflags=-s -w", "-o", program, "paradigm/cmd/paradigm").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	for _, name := range []string{"HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME"} {
		t.Setenv(name, home)
	}
	t.Setenv("FYNE_SCALE", "1")
	config := session.Demo(filepath.Join(home, "study"))
	config.Subject, config.Trials, config.Speed, config.Rig.Sound = "", 9, 15, "none"
	u := startApp(t, Options{Executable: program, Session: &config})

	u.sees("18 trials of 2 classes")
	u.sees("The participant has no code")
	if !u.find("Check the signal").disabled {
		t.Error("a session with no participant can be started")
	}
	u.clicks("such as 01, never a name")
	u.xdotool("type", "07")
	u.sees("07")
	u.clicks("Check the signal")

	u.sees("68 channels at 2048 Hz")
	u.clicks("Test trigger")
	u.sees("came back")
	if _, err := os.Stat(filepath.Join(config.Study, "sub-07")); err == nil {
		t.Error("something was recorded before the run was started")
	}
	u.clicks("Start the run")

	u.clicks("Begin")
	u.clicks("Type a note, then Enter")
	u.xdotool("type", "sneezed\n")
	u.clicks("Stop…")
	u.sees("Stop the run?")
	u.xdotool("key", "space") // the harmless answer has the keyboard

	u.until("the result is final", func() bool { return strings.Contains(u.reads(), "p from") })
	run := bids.Run{Root: config.Study, Subject: "07", Task: "flash", Number: 1}
	saved, err := analysis.Saved(run.RecordingPath())
	if err != nil {
		t.Fatal(err)
	}
	u.sees(saved.Sentence)
	if trials := len(saved.Cleaning.Trials); trials != 18 {
		t.Errorf("the analysis found %d trials, want 18", trials)
	}
	if events, _ := os.ReadFile(run.EventsPath()); !strings.Contains(string(events), "sneezed") {
		t.Error("the note is not among the events")
	}

	u.clicks("Timing")
	u.sees("Codes recorded as sent and on time")
	u.clicks("Study")
	u.sees("Participant 07")
	u.sees(saved.Sentence)
}
