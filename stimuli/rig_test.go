package stimuli

import (
	"context"
	"testing"
	"time"

	"paradigm/protocol"
	"paradigm/stimuli/internal/audio"
	"paradigm/stimuli/internal/screen"
)

const ms = time.Millisecond

// rig is a stage on a simulated display and card, and a record of what they
// really put out. Tests run it in synctest's virtual time, where it is exact.
type rig struct {
	*Stage
	display *screen.Simulated

	seen          []time.Time // each change of the screen
	frames        []screen.Frame
	heard, bursts []time.Time // each click on the left, each sound after a silence on the right
	heardFrames   []int64
	sent          []time.Time
	codes         []byte
	onsets        []Onset
}

// newRig takes a refresh rate, or 0 for a display that does not wait, and a card or nil.
func newRig(t *testing.T, o Options, hz float64, card *audio.Simulated) *rig {
	o.Display, o.Sound = None, None
	r := &rig{Stage: newStage(o), display: &screen.Simulated{}}
	t.Cleanup(r.Close)
	if hz > 0 {
		r.display.Period = time.Duration(float64(time.Second) / hz)
	}
	r.use(r.display)
	r.reveal()
	r.display.OnChange = func(f screen.Frame, at time.Time) { r.seen, r.frames = append(r.seen, at), append(r.frames, f) }
	if card != nil {
		var frame, silent int64 = 0, audio.Rate
		card.OnPlay = func(stereo []float32, at time.Time) {
			for i := 0; i < len(stereo); i, frame, silent = i+2, frame+1, silent+1 {
				if stereo[i] == 0 && stereo[i+1] == 0 {
					continue
				}
				when := at.Add(time.Duration(i/2) * time.Second / audio.Rate)
				if stereo[i] == click.Samples[0] {
					r.heard, r.heardFrames = append(r.heard, when), append(r.heardFrames, frame)
				}
				if stereo[i+1] != stereo[i] && silent > 100 {
					r.bursts = append(r.bursts, when)
				}
				if stereo[i+1] != stereo[i] {
					silent = 0
				}
			}
		}
		r.sound = audio.NewStream(r.clock, o.Marker)
		card.Start(r.sound)
		r.undo = append(r.undo, r.sound.Close)
	}
	return r
}

func (r *rig) try(ctx context.Context, trial protocol.Trial) (Result, error) {
	onsets := make(chan Onset, len(trial.Cues))
	result, err := r.Present(ctx, trial, func(code byte) {
		r.sent, r.codes = append(r.sent, time.Now()), append(r.codes, code)
	}, onsets)
	close(onsets)
	for o := range onsets {
		r.onsets = append(r.onsets, o)
	}
	return result, err
}

func (r *rig) present(t *testing.T, trial protocol.Trial) Result {
	t.Helper()
	result, err := r.try(t.Context(), trial)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

var (
	shapes = []*protocol.Visual{{Shape: protocol.Cross}, {Shape: protocol.Circle}}
	click  = &protocol.Sound{Samples: []float32{0.5}}
)

// flashes alternates two shapes, with the codes 1, 2, 3 and so on.
func flashes(length time.Duration, at ...time.Duration) protocol.Trial {
	trial := protocol.Trial{Length: length}
	for i, t := range at {
		trial.Cues = append(trial.Cues, protocol.Cue{At: t, Code: i + 1, Show: shapes[i%2]})
	}
	return trial
}

// clicks shows an uncoded cross, and plays clicks with the codes 1, 2, 3 and so on.
func clicks(length time.Duration, at ...time.Duration) protocol.Trial {
	trial := protocol.Trial{Length: length, Cues: []protocol.Cue{{Show: shapes[0]}}}
	for i, t := range at {
		trial.Cues = append(trial.Cues, protocol.Cue{At: t, Code: i + 1, Play: click})
	}
	return trial
}

func near(t *testing.T, what string, got, want time.Time, tolerance time.Duration) {
	t.Helper()
	if miss := got.Sub(want); miss.Abs() > tolerance {
		t.Fatalf("%s is off by %v, more than %v", what, miss, tolerance)
	}
}
