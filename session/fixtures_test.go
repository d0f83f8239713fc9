package session

import (
	"context"
	"os"
	"path/filepath"
	"testing"

	"paradigm/eeg"
	"paradigm/eeg/bids"
	"paradigm/eeg/formats"
	"paradigm/eeg/timing"
)

// TestMain keeps the LSL stream of a run with a model on this machine.
func TestMain(m *testing.M) {
	settings, err := filepath.Abs("testdata/lsl_api.cfg")
	if err != nil {
		panic(err)
	}
	_ = os.Setenv("LSLAPICFG", settings)
	m.Run()
}

// shortProtocol has one practice trial, and two blocks of four trials of 1.5 s.
const shortProtocol = `version = 1
name = "short"
trials = 4
block = 2
practice = 1

[[phase]]
name = "fixation"
shape = "cross"
lasts = "500ms"
code = 1

[[phase]]
name = "cue"
lasts = "1s"

[[class]]
name = "yes"
during.cue = { text = "yes", code = 21 }

[[class]]
name = "no"
during.cue = { text = "no", code = 22 }

[[decode]]
window = { phase = "cue", from = "0s", to = "800ms" }

[simulation]
channels = ["C3", "Cz", "C4", "Pz"]
rate = 512
`

// rehearsal is a quick run of shortProtocol that needs no device.
func rehearsal(t *testing.T) Config {
	dir := t.TempDir()
	file := filepath.Join(dir, "short.toml")
	must(t, os.WriteFile(file, []byte(shortProtocol), 0o666))
	return Config{
		Protocol: file, Subject: "01", Study: filepath.Join(dir, "study"), Speed: 10, Autostart: true,
		Seed: 1, FixedSeed: true, Rig: Rig{Source: "sim", Trigger: "sim", Display: "none", Sound: "none"},
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// steer runs a session, and lets react answer each status and alarm with commands.
func steer(t *testing.T, c Config, react func(u Update, send func(Command))) (Outcome, error) {
	t.Helper()
	commands := make(chan Command, 1000)
	return Run(context.Background(), c, Control{Commands: commands, Updates: func(u Update) {
		if u.Traces == nil && u.Quality == nil {
			react(u, func(c Command) { commands <- c })
		}
	}})
}

// once reports true the first time that its condition holds.
type once bool

func (o *once) when(condition bool) bool {
	fire := condition && !bool(*o)
	*o = *o || once(fire)
	return fire
}

func open(t *testing.T, path string) *eeg.Recording {
	t.Helper()
	rec, err := formats.Open(path)
	must(t, err)
	t.Cleanup(func() { _ = rec.Close() })
	return rec
}

func auditOf(t *testing.T, path string) *timing.Audit {
	t.Helper()
	run, _ := bids.Locate(path)
	audit, err := timing.Load(filepath.Join(run.ResultsDir(), timing.FileName))
	must(t, err)
	return audit
}

func codes(events []eeg.Event) (all []int) {
	for _, e := range events {
		if e.Code != 0 {
			all = append(all, e.Code)
		}
	}
	return all
}

// decodable counts the trials of each class that an analysis would use.
func decodable(t *testing.T, paths ...string) map[string]int {
	t.Helper()
	counts := map[string]int{}
	for _, path := range paths {
		for _, e := range open(t, path).Events {
			if (e.Code == 21 || e.Code == 22) && !e.Void && !e.Practice {
				counts[e.Class]++
			}
		}
	}
	return counts
}

func wantAllTrials(t *testing.T, paths ...string) {
	t.Helper()
	if got := decodable(t, paths...); got["yes"] != 4 || got["no"] != 4 {
		t.Errorf("decodable trials: %v, want 4 of each class", got)
	}
}
