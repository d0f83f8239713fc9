package timing

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"paradigm/eeg"
)

const rateHz = 2048

// plan returns a run's cues: trials of a fixation, one of two classes and a
// rest, after pauses that vary by up to spread seconds, with a break halfway.
func plan(seed uint64, trials int, spread float64) []Cue {
	rng := rand.New(rand.NewPCG(seed, 2))
	cues := []Cue{{Code: eeg.CodeStart, Time: time.Second}}
	at := 2.0
	for trial := 1; trial <= trials; trial++ {
		for k, code := range []int{10, 1 + rng.IntN(2), 11} {
			cues = append(cues, Cue{Code: code, Trial: trial, Time: duration(at + 0.5*float64(k*k))})
		}
		if at += 3 + spread*rng.Float64(); trial == trials/2 {
			at += 100
		}
	}
	return append(cues, Cue{Code: eeg.CodeEnd, Time: duration(at)})
}

func duration(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }

// amplifier records cues offset seconds after their times, by a clock that runs
// fast by ppm, through a line with up to a millisecond of jitter.
type amplifier struct{ offset, ppm float64 }

func (a amplifier) sample(t time.Duration) float64 {
	return (a.offset + t.Seconds()*(1+a.ppm/1e6)) * rateHz
}

func (a amplifier) events(cues []Cue) []eeg.Event {
	rng := rand.New(rand.NewPCG(7, 3))
	var events []eeg.Event
	for _, c := range cues {
		events = append(events, eeg.Event{Sample: int(math.Ceil(a.sample(c.Time) + rng.Float64()*rateHz/1000)), Code: c.Code})
	}
	return events
}

func recordingOf(events []eeg.Event) *eeg.Recording {
	events = slices.DeleteFunc(slices.Clone(events), func(e eeg.Event) bool { return e.Code == 0 || e.Sample < 0 })
	slices.SortStableFunc(events, func(a, b eeg.Event) int { return cmp.Compare(a.Sample, b.Sample) })
	r := &eeg.Recording{Path: "test.bdf", RateHz: rateHz, Events: events}
	if len(events) > 0 {
		r.Samples = events[len(events)-1].Sample + rateHz/4
	}
	return r
}

func mustCheck(t *testing.T, r *eeg.Recording, log Log) *Audit {
	t.Helper()
	a, err := Check(r, log)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// spoil injects faults of every kind, and returns each as "kind sent recorded".
func spoil(rng *rand.Rand, events []eeg.Event, n int) ([]eeg.Event, []string) {
	var want []string
	for _, i := range rng.Perm(len(events) - 2)[:n] {
		e := &events[i+1]
		switch code := e.Code; rng.IntN(4) {
		case 0:
			e.Code, want = 0, append(want, fmt.Sprint(Missing, " ", code, 0))
		case 1:
			if e.Code = code ^ 3; rng.IntN(2) == 0 {
				e.Code = code | 64
			}
			want = append(want, fmt.Sprint(Changed, " ", code, e.Code))
		case 2:
			e.Sample += 12 + rng.IntN(400)
			want = append(want, fmt.Sprint(Late, " ", code, code))
		case 3:
			extra := eeg.Event{Sample: e.Sample + 500 + rng.IntN(200), Code: []int{code, 77}[rng.IntN(2)]}
			events, want = append(events, extra), append(want, fmt.Sprint(Extra, " ", 0, extra.Code))
		}
	}
	return events, want
}

func TestEveryFaultIsReportedAndNoneInvented(t *testing.T) {
	injected := 0
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 4))
		cues := plan(seed, 60, float64(seed%3)/2)
		amp := amplifier{100 * rng.Float64(), 600*rng.Float64() - 300}
		events, want := spoil(rng, amp.events(cues), int(seed%20))
		log := Log{Cues: cues}
		if seed%2 == 0 {
			log.Clock = func(t time.Duration) float64 { return amp.sample(t) + 40 }
		}
		a := mustCheck(t, recordingOf(events), log)
		var got []string
		for _, f := range a.Codes.Faults {
			got = append(got, fmt.Sprint(f.Kind, " ", f.Sent, f.Recorded))
		}
		slices.Sort(got)
		if slices.Sort(want); !slices.Equal(got, want) {
			t.Errorf("seed %d:\n got %q\nwant %q", seed, got, want)
		}
		for i, e := range a.Events {
			want, slack := events[i].Sample, 0
			if events[i].Code == 0 {
				slack = 3
			}
			if miss := e.Sample - want; miss < -slack || miss > slack || (e.PlacedBy == eeg.ByClock) != (slack > 0) {
				t.Errorf("seed %d: cue %d is placed by %s %d samples off", seed, i, e.PlacedBy, miss)
			}
		}
		if math.Abs(a.Codes.DriftPPM-amp.ppm) > 2 {
			t.Errorf("seed %d: drift %.1f ppm, want %.1f", seed, a.Codes.DriftPPM, amp.ppm)
		}
		injected += len(want)
	}
	t.Logf("%d faults injected in 200 runs", injected)
}

func TestJoinsAVendorsFile(t *testing.T) {
	for _, spread := range []float64{0, 1} {
		cues := plan(1, 60, spread)
		ours := amplifier{500, 150}.events(cues)
		others := slices.Concat(amplifier{0, 150}.events(plan(2, 60, spread)), amplifier{1000, 150}.events(plan(3, 60, spread)))
		late := amplifier{-60, 0}.events(cues)
		paused := slices.Clone(ours)
		for i := 91; i < len(paused); i++ {
			paused[i].Sample -= 90*rateHz + 321
		}
		stuck := slices.Clone(ours)
		for i := range stuck {
			stuck[i].Code |= 32
		}
		for name, c := range map[string]struct {
			ours, others []eeg.Event
			faults       int
		}{
			"among other runs":    {ours, others, 0},
			"started late":        {late, nil, 0},
			"stopped early":       {ours[:70], nil, 0},
			"paused in the break": {paused, nil, 0},
			"with a stuck line":   {stuck, nil, len(stuck)},
			"with buttons":        {ours, []eeg.Event{{Sample: ours[9].Sample + 300, Code: 256}}, 0},
		} {
			a, err := Check(recordingOf(slices.Concat(c.ours, c.others)), Log{Cues: cues})
			if err != nil || len(a.Codes.Faults) != c.faults {
				t.Errorf("%s, spread %g: %v, %+v", name, spread, err, a)
				continue
			}
			for i, e := range a.Events {
				want := -1
				if i < len(c.ours) {
					want = max(-1, c.ours[i].Sample)
				}
				if e.Sample != want {
					t.Errorf("%s, spread %g: cue %d is at %d, want %d", name, spread, i, e.Sample, want)
					break
				}
			}
		}
	}
}

func TestRefusesAnotherRunsFile(t *testing.T) {
	for seed := range uint64(90) {
		spread, trials := float64(seed%3)/4, []int{20, 60}[seed%2]
		other := recordingOf(amplifier{5, 0}.events(plan(1000+seed, trials, spread)))
		if _, err := Check(other, Log{Cues: plan(seed, trials, spread)}); err == nil {
			t.Errorf("seed %d: a run in another order was joined", seed)
		}
	}
	cues := plan(1, 20, 1)
	twice := recordingOf(slices.Concat(amplifier{0, 0}.events(cues), amplifier{400, 0}.events(cues)))
	if _, err := Check(twice, Log{Cues: cues}); err == nil || !strings.Contains(err.Error(), "more than once") {
		t.Errorf("a run recorded twice gave %v", err)
	}
	if _, err := Check(recordingOf(nil), Log{Cues: cues}); err == nil {
		t.Error("a file with no codes was joined")
	}
}

func TestClockPlacesCuesAfterThePortFails(t *testing.T) {
	cues, amp := plan(1, 40, 1), amplifier{3, 100}
	truth := amp.events(cues)
	for i := 30; i < len(cues); i++ {
		cues[i].Unsent = true
	}
	r := recordingOf(truth[:30])
	r.Samples = truth[len(truth)-1].Sample + 100
	a := mustCheck(t, r, Log{Cues: cues, Clock: func(t time.Duration) float64 { return amp.sample(t) - 25 }})
	if a.Codes.Sent != 30 || a.Codes.Matched != 30 || len(a.Codes.Faults) != 0 {
		t.Errorf("codes: %+v", a.Codes)
	}
	if want := fmt.Sprintf("failed after 30 of %d codes", len(cues)); len(a.Warnings) != 1 || !strings.Contains(a.Warnings[0], want) {
		t.Errorf("warnings %q, want one that says %q", a.Warnings, want)
	}
	for i, e := range a.Events[30:] {
		if miss := e.Sample - truth[30+i].Sample; e.PlacedBy != eeg.ByClock || miss < -2 || miss > 2 {
			t.Errorf("cue %d is placed by %s, %d samples off", 30+i, e.PlacedBy, miss)
		}
	}
}

func TestNoTriggerLine(t *testing.T) {
	r := &eeg.Recording{RateHz: 1000, Samples: 5000}
	clock := func(t time.Duration) float64 { return 1000 * t.Seconds() }
	cues := []Cue{{Code: 1, Trial: 1, Time: time.Second, Unsent: true, Lag: 12 * time.Millisecond}, {Code: 2, Trial: 2, Time: time.Minute, Unsent: true}}
	a := mustCheck(t, r, Log{Cues: cues, Clock: clock, Flags: []Flag{{1, "a frame was late"}}})
	wantFlags := []Flag{{1, "a frame was late"}, {2, "not all of it was recorded"}}
	if a.Codes != nil || a.Events[0].Sample != 1012 || a.Events[1].Sample != -1 || !slices.Equal(a.Flagged, wantFlags) {
		t.Errorf("%+v", a)
	}
	cues[0].Unsent = false
	if a = mustCheck(t, r, Log{Cues: cues, Clock: clock}); !strings.Contains(a.Warnings[0], "trigger cable") {
		t.Errorf("an unplugged cable gave %q", a.Warnings)
	}
}

func TestRehearsalAtSpeed(t *testing.T) {
	const speed = 20
	cues, rng := plan(1, 40, 1), rand.New(rand.NewPCG(1, 5))
	truth := amplifier{}.events(cues)
	for i := range cues {
		cues[i].Time = cues[i].Time/speed - duration(0.0005*rng.Float64())
	}
	clock := func(t time.Duration) float64 { return t.Seconds() * speed * rateHz }
	if a := mustCheck(t, recordingOf(truth), Log{Cues: cues, Clock: clock, Speed: speed}); a.Codes.Matched != len(cues) {
		t.Errorf("%+v", a.Codes)
	}
}
