package session

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"paradigm/eeg"
	"paradigm/eeg/formats"
	"paradigm/stimuli"
)

// plannedCodes are the codes of a run that nothing disturbs.
func plannedCodes(t *testing.T, c Config) []int {
	s, err := c.script()
	must(t, err)
	want := []int{eeg.CodeStart}
	for _, trial := range s.plan.Trials {
		if trial.BreakBefore {
			want = append(want, eeg.CodePause, eeg.CodeResume)
		}
		for _, cue := range trial.Cues {
			want = append(want, cue.Code)
		}
	}
	return append(want, eeg.CodeEnd)
}

func TestRunRecordsEveryCodeInOrder(t *testing.T) {
	c := rehearsal(t)
	outcome, err := Run(context.Background(), c, Control{})
	must(t, err)
	if outcome.Done != 8 || outcome.Total != 8 {
		t.Errorf("%d of %d trials done, want 8 of 8", outcome.Done, outcome.Total)
	}
	raw, err := formats.OpenAsRecorded(outcome.Recordings[0])
	must(t, err)
	defer raw.Close()
	if got, want := codes(raw.Events), plannedCodes(t, c); !slices.Equal(got, want) {
		t.Fatalf("Status holds %v, want %v", got, want)
	}
	for i, e := range open(t, outcome.Recordings[0]).Events {
		if e.Sample != raw.Events[i].Sample || e.PlacedBy != eeg.ByTrigger || e.Practice != (e.Trial == 1) {
			t.Errorf("event %+v, want it on the trigger at %d, and practice in trial 1 alone", e, raw.Events[i].Sample)
		}
	}
	wantAllTrials(t, outcome.Recordings...)
	if left, err := Recover(c.Study); err != nil || len(left) != 0 {
		t.Errorf("after a clean end, Recover gives %v, %v", left, err)
	}
}

func TestVoidTrialIsShownAgainAndPauseWaitsForTheTrial(t *testing.T) {
	c := rehearsal(t)
	c.Autostart, c.Speed = false, 4
	var disturbed, tested once
	var echo Echo
	var phase Phase
	outcome, err := steer(t, c, func(u Update, send func(Command)) {
		s := u.Status
		switch {
		case u.Echo != nil:
			echo = *u.Echo
			send(Command{Action: Start})
		case disturbed.when(u.Screen != nil && u.Screen.Trial == 2):
			send(Command{Action: Void})
			send(Command{Action: Pause})
		case s == nil:
		case tested.when(s.Phase == Checking):
			send(Command{Action: Note, Text: "coughed\t\"twice\"\n"})
			send(Command{Action: TestTrigger})
		case s.Phase != phase && (s.Phase == Instructions || s.Phase == Break || s.Phase == Paused):
			send(Command{Action: Resume}) // Once is enough, however soon it comes.
		}
		if s != nil {
			phase = s.Phase
		}
	})
	must(t, err)
	if !echo.Seen {
		t.Errorf("test trigger: %+v", echo)
	}
	wantAllTrials(t, outcome.Recordings...)
	events := open(t, outcome.Recordings[0]).Events
	all := codes(events)
	at := slices.Index(all, eeg.CodeVoid)
	if at < 2 || all[at-1] != 21 && all[at-1] != 22 || !slices.Equal(all[at+1:at+3], []int{eeg.CodePause, eeg.CodeResume}) {
		t.Errorf("codes %v, want a whole trial, then void, pause and resume", all)
	}
	if !slices.ContainsFunc(events, func(e eeg.Event) bool {
		return strings.Contains(e.Label, "coughed") && strings.Contains(e.Label, "twice")
	}) {
		t.Error("the note is not among the events")
	}
}

func TestStoppedRunContinuesWithTheTrialsThatRemain(t *testing.T) {
	c := rehearsal(t)
	first, err := steer(t, c, func(u Update, send func(Command)) {
		if u.Status != nil && u.Status.Done == 3 {
			send(Command{Action: Stop})
		}
	})
	must(t, err)
	// The stop may still catch the third trial on the screen, which is then void.
	if first.Done < 2 || first.Done >= 8 {
		t.Fatalf("stopped after %d trials", first.Done)
	}
	before, err := os.ReadFile(first.Recordings[0])
	must(t, err)

	next, err := Continue(first.Journal)
	must(t, err)
	next.Autostart = true
	second, err := Run(context.Background(), next, Control{})
	must(t, err)
	wantAllTrials(t, first.Recordings[0], second.Recordings[0])
	if after, _ := os.ReadFile(first.Recordings[0]); !slices.Equal(before, after) || !strings.Contains(second.Recordings[0], "run-02") {
		t.Errorf("the second run, %s, must leave the first alone", second.Recordings[0])
	}
	if !slices.Equal(second.Earlier, first.Recordings) {
		t.Errorf("the second run continues %v, want %v", second.Earlier, first.Recordings)
	}
	if _, err := Continue(first.Journal); err == nil || !strings.Contains(err.Error(), "continued already") {
		t.Errorf("continuing a run twice: %v", err)
	}
	if _, err := Continue(second.Journal); err == nil || !strings.Contains(err.Error(), "no trials remain") {
		t.Errorf("continuing a whole run: %v", err)
	}
}

func TestStopWhileCheckingLeavesNothing(t *testing.T) {
	c := rehearsal(t)
	c.Autostart = false
	outcome, err := steer(t, c, func(_ Update, send func(Command)) { send(Command{Action: Stop}) })
	must(t, err)
	if _, err := os.Stat(c.Study); err == nil || outcome.Journal != "" {
		t.Errorf("the study was made: %+v", outcome)
	}
}

func TestEventsMoveToTheSensor(t *testing.T) {
	c := rehearsal(t)
	c.Rig.Photodiode = "Erg1"
	outcome, err := Simulate(context.Background(), c, nil)
	must(t, err)
	for _, e := range open(t, outcome.Recordings[0]).Events {
		if (e.PlacedBy == eeg.BySensor) != (e.Trial > 0) {
			t.Errorf("event %+v: every cue, and nothing else, is placed by the sensor", e)
		}
	}
	// At 512 Hz a sample is 2 ms.
	if lag := *auditOf(t, outcome.Recordings[0]).LagMs; lag < 16 || lag > 20 {
		t.Errorf("lag %.1f ms, want the simulated 18", lag)
	}
}

func TestEventsGoByTheClockWithNoTriggerLine(t *testing.T) {
	c := rehearsal(t)
	c.Rig.Trigger = "none"
	outcome, err := Run(context.Background(), c, Control{})
	must(t, err)
	events := open(t, outcome.Recordings[0]).Events
	if got, want := codes(events), plannedCodes(t, c); !slices.Equal(got, want) {
		t.Errorf("events %v, want %v", got, want)
	}
	if i := slices.IndexFunc(events, func(e eeg.Event) bool { return e.PlacedBy != eeg.ByClock }); i >= 0 {
		t.Errorf("event %+v is not placed by the clock", events[i])
	}
}

func TestBadInputIsReportedBeforeAnythingIsShown(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(file, []byte("version = 1\nname = \n"), 0o666))
	for want, spoil := range map[string]func(*Config){
		"no-such-port":      func(c *Config) { c.Rig.Trigger = "serial:" + file + "-no-such-port?device=biosemi" },
		"file:2":            func(c *Config) { c.Protocol = file },
		"cannot write to":   func(c *Config) { c.Study = filepath.Join(file, "study") },
		"participant code":  func(c *Config) { c.Subject = "../x" },
		"real time":         func(c *Config) { c.Rig.Source, c.Rig.Trigger = "rda://127.0.0.1:51244", "none" },
		"do not reach":      func(c *Config) { c.Rig.Source, c.Speed = "rda://127.0.0.1:51244", 1 },
		"no-such-recording": func(c *Config) { c.Rig.Source = "replay:" + file + "-no-such-recording.edf" },
	} {
		c := rehearsal(t)
		spoil(&c)
		_, err := steer(t, c, func(u Update, _ func(Command)) {
			if u.Outcome == nil {
				t.Errorf("%s: the run got as far as %+v", want, u)
			}
		})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one with %q", err, want)
		}
		if _, err := os.Stat(c.Study); err == nil {
			t.Errorf("%s: the study was made", want)
		}
	}
}

func TestTriggerThatLeftLateIsFlagged(t *testing.T) {
	now := time.Now()
	if _, late := lateTrigger(5, stimuli.Onset{At: now, Sent: now.Add(200 * time.Microsecond)}); late {
		t.Error("0.2 ms is flagged")
	}
	if reason, late := lateTrigger(5, stimuli.Onset{At: now, Sent: now.Add(18 * time.Millisecond)}); !late || reason != "code 5 left 18.0 ms after its cue began" {
		t.Errorf("18 ms gives %q, %v", reason, late)
	}
}

// Windows and macOS would put both in one folder, where the second is found neither
// by Recover nor by an analysis.
func TestCodesThatDifferOnlyInCaseAreRefused(t *testing.T) {
	c := rehearsal(t)
	c.Subject, c.Session, c.Trials = "p01", "am", 1
	first, err := Simulate(context.Background(), c, nil)
	must(t, err)
	for want, twin := range map[string][2]string{"sub-p01": {"P01", "am"}, "ses-am": {"p01", "AM"}} {
		c.Subject, c.Session = twin[0], twin[1]
		_, errRun := Run(context.Background(), c, Control{})
		_, errSimulate := Simulate(context.Background(), c, nil)
		_, errImport := Import(first.Recordings[0], Destination{Study: c.Study, Subject: c.Subject, Session: c.Session})
		for _, err := range []error{errRun, errSimulate, errImport} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%v: error %v, want one with %q", twin, err, want)
			}
		}
	}
}
