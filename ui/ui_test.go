//go:build cgo && linux

package ui

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"paradigm/analysis"
	"paradigm/eeg/bids"
	"paradigm/session"
)

// TestSessionByClicking goes through the four steps with the simulator, and opens the screens around them.
func TestSessionByClicking(t *testing.T) {
	startDisplay(t)
	home, err := os.MkdirTemp("", "paradigm-app-") // not TempDir: Fyne puts its settings folder back as that is removed
	if err != nil {
		t.Fatal(err)
	}
	defer os.RemoveAll(home)
	program := filepath.Join(home, "paradigm")
	if out, err := exec.Command("go", "build", "-ldflags=-s -w", "-o", program, "paradigm/cmd/paradigm").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	for _, name := range []string{"HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME"} {
		t.Setenv(name, home)
	}
	t.Setenv("FYNE_SCALE", "1")
	lsl := filepath.Join(home, "lsl.cfg") // keeps the search for streams on this computer
	if err := os.WriteFile(lsl, []byte("[multicast]\nResolveScope = machine\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Setenv("LSLAPICFG", lsl)
	config := session.Demo(filepath.Join(home, "study"))
	config.Subject, config.Trials, config.Speed, config.Rig.Sound = "", 9, 15, "none"
	u := startApp(t, Options{Executable: program, Session: &config})

	u.clicks("Set up the rig")
	u.sees("Found")
	u.clicks("Save the rig")
	u.clicks("Edit a copy")
	u.clicks("Add a class")
	u.sees("75 trials of 3 classes")
	u.clicks("Phases")
	u.clicks("Add a phase")
	u.sees("phase 7")
	u.clicks("2s")
	u.xdotool("key", "End", "Left", "BackSpace", "1")
	u.sees("The control window reaches phase")
	u.xdotool("key", "BackSpace", "x")
	u.clicks("Classes")
	u.clicks("Add a class")
	u.sees(`The length of phase 1: "xs" is not a time`) // an edit on another tab must not hide it
	u.clicks("Back")
	u.clicks("Discard changes")

	u.sees("18 trials of 2 classes")
	u.sees("The participant has no code")
	if !u.find("Check the signal").disabled {
		t.Error("a session with no participant can be started")
	}
	u.clicks("such as 01, never a name")
	u.xdotool("type", "07")
	u.sees("Ready to rehearse")
	u.insists("68 channels at 2048 Hz", "Check the signal")

	u.clicks("Test trigger")
	u.sees("came back")
	if _, err := os.Stat(filepath.Join(config.Study, "sub-07")); err == nil {
		t.Error("something was recorded before the run was started")
	}
	u.clicks("Start the run")

	u.sees("reading the instructions")
	u.clicks("Type a note, then Enter")
	u.xdotool("type", "sneezed")
	u.xdotool("key", "Return")
	u.sees("sneezed")
	u.sees("Type a note, then Enter")
	u.insists("Stop the run?", "Stop…")
	u.xdotool("key", "space") // the harmless answer has the keyboard

	// On a busy computer the simulator can stall, and the run then waits to be told to go on.
	u.insists("Confusion matrix", "Begin", "Resume")

	u.until("the permutations have ended", func() bool {
		if stop := u.find("Stop refining"); stop.text != "" {
			u.clickOn(stop)
		}
		return strings.Contains(u.reads(), "p is from")
	})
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

	u.clicks("Save report…")
	u.sees("Save the report as")
	u.xdotool("key", "ctrl+a")
	u.xdotool("type", filepath.Join(home, "mine"))
	u.xdotool("key", "Return")
	u.sees("Open it")
	if report, _ := os.ReadFile(filepath.Join(home, "mine.html")); !strings.Contains(string(report), "<html") {
		t.Error("the report was not saved under the name typed")
	}
	u.clicks("Close")

	u.clicks("Data quality")
	u.sees("Note: sneezed")
	u.clicks("Timing")
	u.sees("Codes recorded as sent and on time")
	u.clicks("Review")
	u.clicks("Channels")
	u.sees("of 64 dropped")
	u.clicks("Trials")
	u.clicks(fmt.Sprint(saved.Cleaning.TrialNumber(1), "  ") + saved.Cleaning.Trials[1].Class)
	u.xdotool("key", "Down", "space")
	u.sees("1 decision saved")
	u.clicks("Study")
	u.sees("Participant 07")
	u.sees("simulated")
	u.sees(saved.Sentence)
	u.clicks("New session")
	u.sees("07 has 1 run in this study already")
	fyne.DoAndWait(func() {
		if size := u.window.Canvas().Size(); size.Width > 1366 || size.Height > 700 {
			t.Errorf("the window has grown to %v, which a small laptop cannot show", size)
		}
	})
}
