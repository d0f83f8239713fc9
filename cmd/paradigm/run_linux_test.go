package main

import (
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"paradigm/eeg"
	"paradigm/eeg/formats"
	"paradigm/session"
)

const quickProtocol = "testdata/quick.toml"

// record starts a run that needs no display and no key, against the stand-in.
func record(t testing.TB, b *biosemi, study string, args ...string) *child {
	return start(t, append([]string{"run", "--source", b.source(), "--trigger", b.trigger(), "--out", study,
		"--display", "none", "--autostart", "--no-analysis", "--json"}, args...)...)
}

func codesOf(events []eeg.Event) (codes []int) {
	for _, e := range events {
		codes = append(codes, e.Code)
	}
	return codes
}

// wantTrials checks the number of trials of each class of quickProtocol that would be decoded.
func wantTrials(t testing.TB, each int, recordings ...string) {
	t.Helper()
	counts := map[int]int{}
	for _, path := range recordings {
		events, _ := eventsOf(t, path)
		for _, e := range events {
			if !e.Void {
				counts[e.Code]++
			}
		}
	}
	if counts[21] != each || counts[22] != each {
		t.Errorf("%d and %d trials can be decoded, want %d of each class", counts[21], counts[22], each)
	}
}

func TestFlashOnActiViewIsTheStreamBitForBit(t *testing.T) {
	t.Parallel()
	type plan struct {
		Trials []struct{ Events []struct{ Code int } }
	}
	want := []int{eeg.CodeStart}
	for _, trial := range resultOf[plan](t, start(t, "plan", "flash", "--trials", "1", "--seed", "7", "--json")).Trials {
		for _, e := range trial.Events {
			want = append(want, e.Code)
		}
	}
	want = append(want, eeg.CodeEnd)

	b := newBioSemi(t, 72)
	path := resultOf[session.Outcome](t, record(t, b, t.TempDir(), "flash", "--subject", "01", "--trials", "1", "--seed", "7")).Recordings[0]
	b.compare(t, path)
	events, gaps := eventsOf(t, path)
	if len(gaps) > 0 {
		t.Logf("the stand-in was starved of time, so trials may have been repeated: gaps %v", gaps)
		want = b.received()
	}
	if got := codesOf(events); !slices.Equal(got, want) || !slices.Equal(b.received(), want) {
		t.Errorf("recorded %v, and the box had %v; want %v", got, b.received(), want)
	}
	t.Run("MNE", func(t *testing.T) { agreesWithMNE(t, path) })
}

// agreesWithMNE checks that MNE reads the samples and triggers that we do.
func agreesWithMNE(t testing.TB, path string) {
	const python = "/usr/bin/python3"
	if exec.Command(python, "-c", "import importlib.util as u; assert u.find_spec('mne')").Run() != nil {
		t.Skip("python3-mne is not installed")
	}
	out, err := exec.Command(python, "testdata/read_with_mne.py", path).Output()
	must(t, err)
	var mne struct {
		Samples int
		Sums    []float64
		Events  [][2]int
	}
	must(t, json.Unmarshal(out, &mne))
	rec, err := formats.OpenAsRecorded(path)
	must(t, err)
	defer rec.Close()
	var events [][2]int
	for _, e := range rec.Events {
		events = append(events, [2]int{e.Sample, e.Code})
	}
	if mne.Samples != rec.Samples || !slices.Equal(mne.Events, events) {
		t.Fatalf("MNE reads %d samples and events %v; we read %d and %v", mne.Samples, mne.Events, rec.Samples, events)
	}
	for c, want := range mne.Sums {
		data := make([][]float32, len(rec.Channels))
		data[c] = make([]float32, rec.Samples)
		must(t, rec.ReadSamples(data, 0))
		var sum float64
		for _, v := range data[c] {
			sum += math.Round(32 * float64(v))
		}
		if sum != want {
			t.Errorf("channel %d sums to %v steps, and to %v in MNE", c, sum, want)
		}
	}
}

func TestFailedTriggerPortRaisesAnAlarmAndTheClockTakesOver(t *testing.T) {
	t.Parallel()
	b := newBioSemi(t, 8)
	run := record(t, b, t.TempDir(), quickProtocol, "--subject", "01")
	b.awaitCodes(t, 5)
	must(t, b.box.Close())
	path := resultOf[session.Outcome](t, run).Recordings[0]
	if !strings.Contains(run.stderr.String(), "ALARM") {
		t.Errorf("no alarm in %q", &run.stderr)
	}
	b.compare(t, path)
	wantTrials(t, 3, path)
	events, _ := eventsOf(t, path)
	for i, e := range events {
		if (e.PlacedBy == eeg.ByTrigger) != (i < len(b.received())) || e.PlacedBy == "" {
			t.Errorf("event %d is placed by %q, and the box had %d codes", i, e.PlacedBy, len(b.received()))
		}
	}
}

func TestLostAmplifierVoidsTheTrialAndMarksTheGap(t *testing.T) {
	t.Parallel()
	for name, lose := range map[string]func(*testing.T, *biosemi){
		"dropped": func(_ *testing.T, b *biosemi) { b.drop() },
		"stalled": func(t *testing.T, b *biosemi) {
			b.locked(func() { b.stalled = true })
			await(t, "the pause", func() bool { return slices.Contains(b.received(), eeg.CodePause) })
			b.locked(func() { b.stalled = false })
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := newBioSemi(t, 8)
			run := record(t, b, t.TempDir(), quickProtocol, "--subject", "01")
			b.awaitCodes(t, 6)
			lose(t, b)
			path := resultOf[session.Outcome](t, run).Recordings[0]
			b.compare(t, path)
			wantTrials(t, 3, path)
			events, gaps := eventsOf(t, path)
			if len(gaps) == 0 || !strings.Contains(run.stderr.String(), "ALARM") || !slices.Contains(b.received(), eeg.CodeVoid) {
				t.Fatalf("gaps %v, codes %v, and the run said %q", gaps, b.received(), &run.stderr)
			}
			for _, e := range events {
				for _, g := range gaps {
					if (e.Code == 21 || e.Code == 22) && !e.Void && e.Sample < g.Sample+g.Length && e.Sample+biosemiRateHz/2 > g.Sample {
						t.Errorf("trial %d spans the gap %v, and is not void", e.Trial, g)
					}
				}
			}
		})
	}
}

func TestInterruptEndsARunCleanly(t *testing.T) {
	t.Parallel()
	b, study := newBioSemi(t, 8), t.TempDir()
	run := record(t, b, study, quickProtocol, "--subject", "01", "--trials", "50")
	b.awaitCodes(t, 4)
	must(t, run.Process.Signal(os.Interrupt))
	outcome := resultOf[session.Outcome](t, run)
	events, _ := eventsOf(t, outcome.Recordings[0])
	if codes := codesOf(events); outcome.Done >= outcome.Total || !slices.Equal(codes[len(codes)-2:], []int{eeg.CodeVoid, eeg.CodeEnd}) {
		t.Errorf("%d of %d trials, and codes %v; want the last trial void, then the end", outcome.Done, outcome.Total, codes)
	}
	if said := start(t, "recover", study).exits(t, 0).stdout.String(); !strings.Contains(said, "Every run") {
		t.Errorf("recover said %q", said)
	}
}

func TestVendorsFileIsJoinedToItsRun(t *testing.T) {
	t.Parallel()
	b, study := newBioSemi(t, 8), t.TempDir()
	// Another run, which sends no code, is the vendor's program.
	elsewhere := t.TempDir()
	vendor := start(t, "run", "flash", "--source", b.source(), "--trigger", "none", "--subject", "x", "--out", elsewhere,
		"--display", "none", "--autostart", "--json")
	await(t, "the vendor's recording", func() bool {
		found, _ := filepath.Glob(filepath.Join(elsewhere, "sub-x", "eeg", "*.bdf"))
		return len(found) > 0
	})
	record(t, b, study, quickProtocol, "--subject", "01", "--source", "none").exits(t, 0)
	must(t, vendor.Process.Signal(os.Interrupt))
	file := filepath.Join(t.TempDir(), "monday.bdf")
	must(t, os.Rename(resultOf[session.Outcome](t, vendor).Recordings[0], file))

	if said := start(t, "recover", study).exits(t, 0).stdout.String(); !strings.Contains(said, "awaits the vendor's recording") {
		t.Errorf("recover said %q", said)
	}
	wrong := resultOf[session.Outcome](t, start(t, "simulate", "flash", "--trials", "1", "--out", elsewhere, "--json")).Recordings[0]
	if said := start(t, "import", wrong, "--out", study).exits(t, 1).stderr.String(); !strings.Contains(said, "fits no run") {
		t.Errorf("another session's file: %q", said)
	}
	joined := resultOf[struct{ Runs []session.Outcome }](t, start(t, "import", file, "--out", study, "--json")).Runs[0]
	b.compare(t, joined.Recordings[0])
	wantTrials(t, 3, joined.Recordings[0])
	if events, _ := eventsOf(t, joined.Recordings[0]); events[2].Class == "" || events[2].PlacedBy != eeg.ByTrigger {
		t.Errorf("event %+v lacks what the journal knows", events[2])
	}
}
