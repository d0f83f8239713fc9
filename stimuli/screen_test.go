package stimuli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"paradigm/stimuli/internal/audio"
	"paradigm/stimuli/internal/screen"
)

func atEachRate(t *testing.T, test func(t *testing.T, hz float64)) {
	for _, hz := range []float64{59.94, 60, 120, 144, 240} {
		t.Run(fmt.Sprint(hz), func(t *testing.T) { synctest.Test(t, func(t *testing.T) { test(t, hz) }) })
	}
}

func TestOnsetsAreFrameLocked(t *testing.T) {
	atEachRate(t, func(t *testing.T, hz float64) {
		r := newRig(t, Options{}, hz, nil)
		if info := r.Info(); !info.FrameLocked || math.Abs(info.RefreshHz-hz) > 0.002 {
			t.Fatalf("measured %+v", info)
		}
		period := r.display.Period
		var previous Result
		for i := range 30 {
			wait := 1500*ms + time.Duration(i)*17*ms
			trial := flashes(wait+2300*ms, 0, 700*ms, wait, wait+300*ms)
			result := r.present(t, trial)
			if i > 0 {
				near(t, "the trial's start", result.Start, previous.End, period/2+1)
			}
			previous = result
			seen := r.seen[4*i:]
			for k, c := range trial.Cues {
				near(t, "the onset", seen[k], result.Start.Add(c.At), period)
				near(t, "the trigger", r.sent[4*i+k], seen[k], 0)
				near(t, "the reported onset", r.onsets[4*i+k].At, seen[k], 0)
			}
			near(t, "the flash's end", seen[3], seen[2].Add((300 * ms).Round(period)), 0)
			if result.LateFrames != 0 {
				t.Fatalf("%d late frames invented", result.LateFrames)
			}
		}
	})
}

func TestLateFramesAreCounted(t *testing.T) {
	atEachRate(t, func(t *testing.T, hz float64) {
		r := newRig(t, Options{}, hz, nil)
		period := r.display.Period
		drops := []int{0, 1, 0, 3, 0, 0}
		swaps := 0
		r.display.Stall = func(f screen.Frame) time.Duration {
			if n := len(r.frames); n > 0 && f != r.frames[n-1] {
				return time.Duration(drops[n]) * period
			}
			if swaps++; len(r.frames) == 5 && swaps%1000 == 0 || swaps == 20 {
				return 2 * period // between cues, where it harms nothing
			}
			return 0
		}
		result := r.present(t, flashes(6*time.Second, 0, 1000*ms, 2000*ms, 3000*ms, 4000*ms, 5000*ms))
		for i, o := range r.onsets {
			if o.LateFrames != drops[i] {
				t.Errorf("cue %d: %d late frames, want %d", i, o.LateFrames, drops[i])
			}
			near(t, "the trigger", r.sent[i], r.seen[i], 0)
			near(t, "the onset", r.seen[i], o.Planned.Add(time.Duration(drops[i])*period), time.Microsecond)
		}
		if result.LateFrames != 4 {
			t.Errorf("%d late frames in all, want 4", result.LateFrames)
		}
	})
}

func TestCueAfterALateOneWaitsForTheLine(t *testing.T) {
	for _, hz := range []float64{0, 60, 144, 240} {
		synctest.Test(t, func(t *testing.T) {
			r := newRig(t, Options{Gap: 20 * ms}, hz, nil)
			trial := flashes(time.Second, 0, 20*ms, 40*ms, 500*ms)
			if late := r.present(t, trial).LateFrames; late != 0 {
				t.Errorf("%v Hz: %d late frames invented", hz, late)
			}
			stall := 100 * ms
			r.display.Stall = func(f screen.Frame) (d time.Duration) {
				if f != r.frames[3] {
					d, stall = stall, 0
				}
				return d
			}
			r.present(t, trial)
			for i, sent := range r.sent {
				near(t, "the trigger", sent, r.seen[i], 0)
				if i > 0 && sent.Sub(r.sent[i-1]) < 20*ms {
					t.Errorf("%v Hz: codes %v apart", hz, sent.Sub(r.sent[i-1]))
				}
			}
			if o := r.onsets; o[5].LateFrames == 0 || o[7].LateFrames != 0 {
				t.Errorf("%v Hz: onsets %+v", hz, o[4:])
			}
		})
	}
}

func TestClockIsTheFallback(t *testing.T) {
	// A software renderer whose swaps take a steady 8 ms must not pass for 125 Hz.
	for _, swap := range []time.Duration{0, 8 * ms} {
		synctest.Test(t, func(t *testing.T) {
			r := newRig(t, Options{}, 0, nil)
			r.display.Stall = func(screen.Frame) time.Duration { return swap }
			r.pacer.Start(screen.Frame{}, true)
			if r.Info().FrameLocked {
				t.Fatalf("swaps of %v passed for a refresh", swap)
			}
			result := r.present(t, flashes(time.Second, 0, 123*ms))
			near(t, "the onset", r.seen[1], result.Start.Add(123*ms+swap), 0)
			near(t, "the trigger", r.sent[1], r.seen[1], 0)
			swap = 40 * ms
			if late := r.present(t, flashes(time.Second, 0)).LateFrames; result.LateFrames != 0 || late != 2 {
				t.Errorf("%d and %d late frames, want 0 and 2", result.LateFrames, late)
			}
		})
	}
}

func TestScreenLagDelaysTriggersButNotFrames(t *testing.T) {
	atEachRate(t, func(t *testing.T, hz float64) {
		r := newRig(t, Options{ScreenLag: 41 * ms}, hz, nil)
		period := r.display.Period
		for range 2 {
			r.present(t, flashes(time.Second, 0, period, 2*period, 3*period))
		}
		for i, o := range r.onsets {
			near(t, "the trigger", r.sent[i], r.seen[i].Add(41*ms), 0)
			near(t, "the onset", o.At, o.Planned, time.Microsecond)
		}
		if len(r.onsets) != 8 {
			t.Errorf("%d onsets, want 8", len(r.onsets))
		}
	})
}

func TestPatchChangesWithCuesOnly(t *testing.T) {
	for wired, want := range map[bool][]screen.Patch{
		true:  {screen.Bright, screen.Dark, screen.Bright, screen.Bright, screen.Dark},
		false: make([]screen.Patch, 5),
	} {
		synctest.Test(t, func(t *testing.T) {
			r := newRig(t, Options{Patch: wired}, 60, nil)
			result := r.present(t, flashes(time.Second, 0, 100*ms, 200*ms))
			if err := r.Message("Take a break."); err != nil {
				t.Fatal(err)
			}
			near(t, "the message", r.seen[3], result.End, 17*ms)
			r.present(t, flashes(time.Second, 0))
			var got []screen.Patch
			for _, f := range r.frames {
				got = append(got, f.Patch)
			}
			if !slices.Equal(got, want) {
				t.Errorf("patches %v, want %v", got, want)
			}
		})
	}
}

func TestRehearsalKeepsEveryCode(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, Options{Speed: 100, Gap: 16 * ms}, 0, &audio.Simulated{})
		trial := flashes(2*time.Second, 0, 100*ms, 200*ms, 300*ms)
		trial.Cues[1].Show, trial.Cues[1].Play = nil, click
		for range 3 {
			r.present(t, trial)
		}
		if want := slices.Repeat([]byte{1, 2, 3, 4}, 3); !slices.Equal(r.codes, want) {
			t.Fatalf("codes %v, want %v", r.codes, want)
		}
		r.Settle(t.Context())
		for i, next := range append(r.sent[1:], time.Now()) {
			near(t, "the next code", next, r.sent[i].Add(16*ms), 0)
		}
	})
}

func TestCancellingEndsTheTrial(t *testing.T) {
	for _, hz := range []float64{0, 60} {
		synctest.Test(t, func(t *testing.T) {
			r := newRig(t, Options{}, hz, &audio.Simulated{})
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			defer cancel()
			deadline, _ := ctx.Deadline()
			if _, err := r.try(ctx, clicks(time.Minute, 0, 5*time.Second)); !errors.Is(err, context.DeadlineExceeded) {
				t.Fatal(err)
			}
			r.Settle(t.Context())
			near(t, "the return", time.Now(), deadline, 20*ms)
			time.Sleep(10 * time.Second)
			r.Close()
			if len(r.codes) != 1 || len(r.heard) != 1 {
				t.Errorf("%d codes and %d clicks, want one of each", len(r.codes), len(r.heard))
			}
		})
	}
}

func TestCuePathDoesNotAllocate(t *testing.T) {
	s := newStage(Options{Display: None})
	s.use(&screen.Simulated{})
	s.reveal()
	p := &performance{
		Stage: s, ctx: t.Context(), cues: flashes(0, 0).Cues, frames: make([]screen.Frame, 1), due: make([]time.Time, 1),
		send: func(byte) {}, onsets: make(chan Onset, 1),
	}
	if n := testing.AllocsPerRun(5, func() {
		p.due[0] = time.Now().Add(25 * ms)
		p.followScreen(p.begin)
	}); n != 0 {
		t.Errorf("%v allocations a cue", n)
	}
}
