package stimuli

import (
	"context"
	"runtime"
	"slices"
	"time"

	"paradigm/protocol"
	"paradigm/stimuli/internal/realtime"
)

// Onset says when a cue began.
type Onset struct {
	// Cue is an index into the trial's cues.
	Cue int
	// Planned is its deadline, At when it was seen or heard, as far as the
	// computer can know, and Sent when its code left: zero if it has none.
	Planned, At, Sent time.Time
	// LateFrames is the number of refreshes by which a visual cue missed its deadline.
	LateFrames int
}

// Result sums up a trial.
type Result struct {
	Start, End time.Time
	LateFrames int
	// Underruns counts the breaks in the sound. After one, the trial's later
	// sounds came late, and their triggers may have come early.
	Underruns int
}

// Present runs one trial. It calls send at the onset of each cue with a code,
// from several threads but never two at once, and send must return at once.
// Each onset then goes to onsets, which needs room for them all, or may be nil.
//
// Present returns after the last cue, up to 0.6 s before Result.End, so that the
// next trial can be prepared and begin exactly then. If none follows, call Settle.
// If ctx ends before the last cue, it stops the sound and returns ctx's error.
func (s *Stage) Present(ctx context.Context, trial protocol.Trial, send func(code byte), onsets chan<- Onset) (Result, error) {
	p := &performance{Stage: s, ctx: ctx, cues: trial.Cues, send: send, onsets: onsets}
	audible := playsSound(trial)
	if err := p.prepare(audible); err != nil {
		return Result{}, err
	}
	defer s.prioritize()()
	s.pacer.Sync()
	start := later(s.end, s.clock.Now().Add(s.lead(audible)))
	result := Result{Start: s.pacer.Nearest(start.Add(-s.options.ScreenLag)).Add(s.options.ScreenLag)}
	result.End = result.Start.Add(s.scale(trial.Length))
	p.due = s.deadlines(trial.Cues, result.Start)
	if s.collector != nil {
		s.collector.Avoid(p.due)
	}

	var complete bool
	if s.rehearsing() {
		complete = p.rehearse()
	} else {
		complete = p.perform(result.Start, audible)
	}
	result.LateFrames = p.late
	if !complete {
		if audible {
			s.sound.Silence()
		}
		s.end = s.clock.Now()
		result.End = s.end
		return result, ctx.Err()
	}

	s.pacer.Hold(ctx, result.End.Add(-s.lead(s.sound != nil)-changeover))
	if s.end = result.End; ctx.Err() != nil {
		s.end = s.clock.Now()
	}
	if audible && !s.rehearsing() {
		result.Underruns = p.underruns()
		return result, s.sound.Err()
	}
	return result, nil
}

func playsSound(t protocol.Trial) bool {
	return slices.ContainsFunc(t.Cues, func(c protocol.Cue) bool { return c.Play != nil })
}

// prioritize locks the calling goroutine to a thread of high priority, until the result is called.
func (s *Stage) prioritize() (undo func()) {
	if !s.clock.Exact {
		return func() {}
	}
	runtime.LockOSThread()
	lower, _ := realtime.Raise()
	return func() {
		lower()
		runtime.UnlockOSThread()
	}
}
