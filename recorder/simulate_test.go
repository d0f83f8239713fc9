package recorder

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"paradigm/eeg"
	"paradigm/recorder/sim"
)

func small() Simulation {
	s := Simulation{RateHz: 256, ClockErrorPPM: 100}
	for c := range 8 {
		s.Channels = append(s.Channels, sim.Channel{Name: fmt.Sprint("E", c)})
	}
	return s
}

func TestCloseCodesAllArriveAtSpeed(t *testing.T) {
	t.Parallel()
	a := mustConnect(t, "sim", Options{Simulation: small(), Speed: 200})
	f, first := mustRecord(t, a)
	for i := range 300 {
		check(t, a.Trigger(byte(1+i/2)))
		if i%7 == 0 {
			time.Sleep(time.Millisecond)
		}
	}
	mustFinish(t, a)
	r, _ := readAll(t, f.bdf)
	if len(r.Events) != 300 {
		t.Fatalf("%d codes were recorded, want 300", len(r.Events))
	}
	for i, truth := range a.Truth() {
		if e := r.Events[i]; e.Code != 1+i/2 || e.Sample != truth.Sample-first {
			t.Fatalf("code %d is %+v, want %+v less %d", i, e, truth, first)
		}
	}
}

func TestTriggerDoesNotAllocate(t *testing.T) {
	a := &Amplifier{}
	wantError(t, a.Trigger(1), "not sim")
	dial, _ := parseSim("", &Options{Simulation: small(), Speed: 1})
	s, err := dial(t.Context())
	check(t, err)
	a.simulator = s.(*simulator)
	if n := testing.AllocsPerRun(100, func() { _ = a.Trigger(1) }); n > 0 {
		t.Errorf("Trigger allocates %v times", n)
	}
}

func TestWithNoTriggerLineTheClockFindsTheCues(t *testing.T) {
	t.Parallel()
	s, epoch := small(), Now()
	s.RateHz, s.NoTriggerLine, s.MaxDelay = 2048, true, 50*time.Millisecond
	s.Outages = []sim.Outage{{From: 30 * time.Second, To: 31 * time.Second}}
	a := mustConnect(t, "sim", Options{Simulation: s, Speed: 40, Epoch: epoch})
	f, first := mustRecord(t, a)
	var spans [][2]time.Duration
	for range 60 {
		time.Sleep(25 * time.Millisecond)
		before := Now().Sub(epoch)
		check(t, a.Trigger(1))
		spans = append(spans, [2]time.Duration{before, Now().Sub(epoch)})
	}
	summary := mustFinish(t, a)
	if r, _ := readAll(t, f.bdf); len(r.Events) > 0 || a.Layout().TriggerLine {
		t.Errorf("the codes %v were recorded", r.Events)
	}
	if len(summary.Gaps) != 1 || summary.Gaps[0].Length < 1700 || summary.Gaps[0].Length > 2400 {
		t.Errorf("the gaps are %v, want one of a second, in whole packets", summary.Gaps)
	}
	clock, err := ReadClock(f.clock)
	check(t, err)
	// At this speed a packet holds 160 ms, so there are few to go by: 4 ms are allowed.
	for i, truth := range a.Truth() {
		if from, to := clock.Sample(spans[i][0]), clock.Sample(spans[i][1]); truth.Onset-first < from-8 || truth.Onset-first > to+8 {
			t.Errorf("cue %d was at %d, and is placed from %d to %d", i, truth.Onset-first, from, to)
		}
	}
	if math.Abs(clock.DriftPPM()-100) > 80 {
		t.Errorf("the drift is %v ppm, want 100", clock.DriftPPM())
	}
}

func TestImagineActsFromItsStart(t *testing.T) {
	t.Parallel()
	s := small()
	s.Effect, s.Strength, s.Channels = sim.EyesOnly, 10, []sim.Channel{{Name: "H", Type: eeg.EOG, Position: [3]float64{1, 1, -0.3}}}
	a := mustConnect(t, "sim", Options{Simulation: s, Speed: 30})
	f, first := mustRecord(t, a)
	start := time.Now()
	check(t, a.Imagine(start, []sim.Hold{{From: 30 * time.Second, To: 32 * time.Second}}))
	time.Sleep(35 * time.Second / 30)
	flow(t, a, time.Second)
	at := a.SampleAt(start) - first
	mustFinish(t, a)
	_, data := readAll(t, f.bdf)
	level := func(second int) float32 {
		return slices.Sorted(slices.Values(data[0][at+256*second+40:][:216]))[108]
	}
	if level(30)-level(29) < 100 || level(31)-level(32) < 100 {
		t.Errorf("the eyes were at %v, %v, %v and %v", level(29), level(30), level(31), level(32))
	}
}

func TestSimulateWritesEveryCue(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "a.bdf")
	script := sim.Script{Length: 4 * time.Second, Cues: []sim.Cue{{At: 0, Code: 200}, {At: time.Second, Code: 7}, {At: 4 * time.Second, Code: 204}}}
	made, err := Simulate(t.Context(), path, Header{}, Simulation{}, script)
	check(t, err)
	r, _ := readAll(t, path)
	if len(r.Channels) != 69 || r.RateHz != 2048 || r.Samples != made.Samples || len(r.Events) != 3 || len(r.Warnings) > 0 {
		t.Fatalf("got %+v", r)
	}
	for i, sample := range []int{1, 2048, 8192} {
		if e := r.Events[i]; e.Sample != sample || e.Code != script.Cues[i].Code || made.Truth[i].Sample != sample {
			t.Errorf("cue %d is %+v, with the truth %+v", i, e, made.Truth[i])
		}
	}
	if info, _ := os.Stat(path); info.Size() != made.Layout.Bytes(time.Duration(r.Samples)*time.Second/2048) {
		t.Errorf("the file has %d bytes", info.Size())
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = Simulate(ctx, path+"2", Header{}, Simulation{}, sim.Script{Length: time.Hour})
	wantError(t, err, "canceled")
	if _, err := os.Stat(path + "2"); err == nil {
		t.Error("the cancelled file was left")
	}
}

func BenchmarkSimulate(b *testing.B) {
	for b.Loop() {
		_, err := Simulate(b.Context(), filesIn(b.TempDir()).bdf, Header{}, Simulation{}, sim.Script{Length: 15 * time.Minute})
		check(b, err)
	}
}
