package stimuli

import (
	"math/rand/v2"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"paradigm/stimuli/internal/audio"
)

// busyHost answers the card late: by 0.1 ms as a rule, and now and then by up to 35 ms.
func busyHost() func(time.Time) time.Duration {
	random := rand.New(rand.NewPCG(1, 2))
	return func(time.Time) time.Duration {
		if random.IntN(10) == 0 {
			return time.Duration(random.Float64() * float64(35*ms))
		}
		return time.Duration(random.ExpFloat64() * float64(ms/10))
	}
}

func TestSoundTriggersFollowDrift(t *testing.T) {
	for _, drift := range []float64{-200e-6, 200e-6} {
		synctest.Test(t, func(t *testing.T) {
			r := newRig(t, Options{SoundLag: 12 * ms}, 60, &audio.Simulated{Drift: drift, Delay: busyHost()})
			time.Sleep(time.Second)
			const trials = 40 // over which the card drifts by 24 ms
			var previous Result
			for i := range trials {
				result := r.present(t, clicks(3*time.Second, 0, 750*ms, 1125*ms))
				if result.Underruns != 0 {
					t.Fatal("an underrun was invented")
				}
				if i > 0 {
					near(t, "the trial's start", result.Start, previous.End, 9*ms)
				}
				previous = result
			}
			r.Close()
			if len(r.heard) != 3*trials || len(r.bursts) != 0 {
				t.Fatalf("%d clicks and %d markers", len(r.heard), len(r.bursts))
			}
			for i, heard := range r.heard {
				tolerance := ms / 10
				if i < 27 { // the drift is not fully known in the first half minute
					tolerance = 11 * ms / 10
				}
				near(t, "the trigger", r.sent[i], heard.Add(12*ms), tolerance)
				if got, want := r.heardFrames[i]-r.heardFrames[i-i%3], []int64{0, 36000, 54000}[i%3]; got != want {
					t.Fatalf("click %d is %d frames into its trial, want %d", i, got, want)
				}
			}
		})
	}
}

func TestUnderrunsAreReported(t *testing.T) {
	for _, silence := range []time.Duration{2 * ms, 30 * ms, 700 * ms} {
		synctest.Test(t, func(t *testing.T) {
			fault, busy := time.Now().Add(7*time.Second), busyHost()
			injected := false
			r := newRig(t, Options{}, 0, &audio.Simulated{Delay: func(now time.Time) time.Duration {
				if !injected && now.After(fault) {
					injected = true
					return 80*ms + silence
				}
				return busy(now)
			}})
			time.Sleep(time.Second)
			for i := range 5 {
				result := r.present(t, clicks(4*time.Second, 0, 2500*ms))
				if hit := fault.After(result.Start) && fault.Before(result.End); hit != (result.Underruns == 1) || result.Underruns > 1 {
					t.Errorf("silence of %v: trial %d has %d underruns", silence, i, result.Underruns)
				}
			}
			r.Close()
			for i := 4; i < 10; i++ {
				near(t, "a trigger after the underrun", r.sent[i], r.heard[i], ms/10)
			}
		})
	}
}

func TestMarkerTakesTheRightChannel(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, Options{Marker: true}, 0, &audio.Simulated{})
		r.present(t, clicks(2*time.Second, 0, 500*ms))
		r.Close()
		if len(r.bursts) != 2 {
			t.Fatalf("%d bursts, want 2", len(r.bursts))
		}
		for i, burst := range r.bursts {
			near(t, "the burst", burst, r.heard[i], 0)
		}
	})
}

func TestStoppedCardIsAnError(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, Options{}, 0, &audio.Simulated{Delay: func(time.Time) time.Duration { return time.Hour }})
		if _, err := r.try(t.Context(), clicks(time.Second, 0)); err == nil || !strings.Contains(err.Error(), "stopped playing") {
			t.Errorf("got %v", err)
		}
	})
}

// A sound server answers only at its own ticks, so requests are late by up to a tick.
func TestCoarseServerInventsNoUnderrun(t *testing.T) {
	for _, tick := range []time.Duration{5100 * time.Microsecond, 21333 * time.Microsecond, 26700 * time.Microsecond} {
		synctest.Test(t, func(t *testing.T) {
			began := time.Now()
			r := newRig(t, Options{}, 0, &audio.Simulated{Drift: 50e-6, Delay: func(now time.Time) time.Duration {
				return tick - now.Sub(began)%tick
			}})
			time.Sleep(2 * time.Second)
			for i := range 20 {
				if r.present(t, clicks(5*time.Second, 0, 4*time.Second)).Underruns != 0 {
					t.Errorf("ticks of %v: an underrun in trial %d", tick, i)
				}
			}
		})
	}
}

func TestUnderrunInSilenceHarmsNoTrial(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		fault := time.Now().Add(4 * time.Second)
		r := newRig(t, Options{}, 0, &audio.Simulated{Delay: func(now time.Time) time.Duration {
			if d := now.Sub(fault); d > 0 && d <= 80*ms {
				return 300 * ms
			}
			return 0
		}})
		time.Sleep(2 * time.Second)
		for range 2 {
			if n := r.present(t, clicks(5*time.Second, 0, time.Second)).Underruns; n != 0 {
				t.Errorf("%d underruns", n)
			}
		}
		r.Close()
		near(t, "the next trial's trigger", r.sent[2], r.heard[2], ms/10)
	})
}
