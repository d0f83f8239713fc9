package stimuli

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"time"

	"paradigm/protocol"
	"paradigm/stimuli/internal/audio"
	"paradigm/stimuli/internal/realtime"
	"paradigm/stimuli/internal/screen"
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

// performance is one trial in progress.
type performance struct {
	*Stage
	ctx    context.Context
	cues   []protocol.Cue
	frames []screen.Frame // of the visual cues
	due    []time.Time
	first  int64 // the sound stream's frame at the trial's start
	late   int
	// The trial's sounds are due to play between these.
	soundFrom, soundTo time.Time

	mu     sync.Mutex // orders calls of send, and guards lastCode
	send   func(code byte)
	onsets chan<- Onset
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

func (p *performance) prepare(audible bool) error {
	if audible {
		if err := p.openSound(); err != nil {
			return err
		}
		if err := p.sound.Err(); err != nil {
			return err
		}
	}
	p.reveal()
	p.textures.trim(p.pacer.Showing().Texture)
	p.frames = make([]screen.Frame, len(p.cues))
	patch := p.pacer.Showing().Patch
	for i, c := range p.cues {
		if c.Show == nil {
			continue
		}
		texture, err := p.textures.get(c.Show)
		if err != nil {
			return err
		}
		patch = patch.Toggled()
		p.frames[i] = screen.Frame{Texture: texture, Patch: patch}
	}
	return nil
}

// perform runs the screen on this thread and the sound's triggers on another,
// since a swap may be blocked just when a sound begins. It reports whether
// every cue took place.
func (p *performance) perform(start time.Time, audible bool) bool {
	var others sync.WaitGroup
	heard := true
	if audible {
		var clips []audio.Clip
		for _, c := range p.cues {
			if c.Play != nil {
				clips = append(clips, audio.Clip{Frame: audio.Frames(c.At), Samples: c.Play.Samples})
			}
		}
		p.first = p.sound.Play(start.Add(-p.options.SoundLag), clips...)
		last := clips[len(clips)-1]
		p.soundFrom, p.soundTo = p.sound.Time(p.first+clips[0].Frame), p.sound.Time(p.first+last.Frame+int64(len(last.Samples)))
		others.Go(func() { heard = p.followSound() })
	}
	begin := p.begin
	var lagging chan Onset
	if p.options.ScreenLag > 0 {
		// The next swap must not wait for this one's trigger.
		lagging = make(chan Onset, len(p.cues))
		begin = func(o Onset) { lagging <- o }
		others.Go(func() { p.delay(lagging) })
	}
	seen := p.followScreen(begin)
	if lagging != nil {
		close(lagging)
	}
	if seen && audible {
		p.pacer.Hold(p.ctx, p.due[len(p.due)-1])
	}
	others.Wait()
	return seen && heard
}

func (p *performance) followScreen(begin func(Onset)) bool {
	lag := p.options.ScreenLag
	var free time.Time // when the trigger line can take another code
	for i, c := range p.cues {
		if c.Show == nil {
			continue
		}
		// After a late cue the next one waits for the line, so that its code still marks it.
		due := p.due[i].Add(-lag)
		var yielded int
		if wait := free.Sub(due); c.Code != 0 && wait > 0 {
			if p.pacer.Locked {
				const trifle = 250 * time.Microsecond // not worth a whole frame
				wait = (wait + p.pacer.Period - trifle).Truncate(p.pacer.Period)
			}
			due, yielded = due.Add(wait), int(wait/p.pacer.Period)
		}
		at, late, ok := p.pacer.Show(p.ctx, p.frames[i], due)
		if !ok {
			return false
		}
		begin(Onset{Cue: i, At: at.Add(lag), LateFrames: late + yielded})
		p.late += late + yielded
		if c.Code != 0 {
			free = at.Add(p.options.Gap)
		}
	}
	return true
}

func (p *performance) delay(lagging <-chan Onset) {
	defer p.prioritize()()
	for o := range lagging {
		p.clock.SleepUntil(o.At)
		p.begin(o)
	}
}

func (p *performance) followSound() bool {
	defer p.prioritize()()
	var frame int64
	predicted := func() time.Time { return p.sound.Time(frame).Add(p.options.SoundLag) }
	for i, c := range p.cues {
		if c.Play == nil {
			continue
		}
		frame = p.first + audio.Frames(c.At)
		if !p.clock.Approach(p.ctx, predicted, nil) {
			return false
		}
		at := predicted()
		p.clock.SleepUntil(at)
		p.begin(Onset{Cue: i, At: at})
	}
	return true
}

// underruns waits for the verdict on a delay of the sound that is still in doubt.
func (p *performance) underruns() int {
	for {
		n, sure := p.sound.Underruns(p.soundFrom, p.soundTo)
		if sure || p.ctx.Err() != nil || p.sound.Err() != nil {
			return n
		}
		p.Poll()
		time.Sleep(10 * time.Millisecond)
	}
}

// rehearse takes the cues one after another, so that none can overtake another
// however close they come. Sounds start as soon as the card can take them.
func (p *performance) rehearse() bool {
	for i, c := range p.cues {
		due := p.due[i]
		if c.Code != 0 {
			due = later(due, p.lastCode.Add(p.options.Gap))
		}
		if c.Show != nil {
			if _, _, ok := p.pacer.Show(p.ctx, p.frames[i], due); !ok {
				return false
			}
		} else if c.Play != nil {
			if !p.clock.Approach(p.ctx, func() time.Time { return due }, p.Poll) {
				return false
			}
			p.clock.SleepUntil(due)
			p.sound.Play(due, audio.Clip{Samples: c.Play.Samples})
		}
		p.begin(Onset{Cue: i, At: p.clock.Now()})
	}
	return true
}

// begin sends a cue's code, and tells of its onset.
func (p *performance) begin(o Onset) {
	c := &p.cues[o.Cue]
	if c.Code != 0 {
		p.mu.Lock()
		// A late picture and a sound can still collide; any sooner, one code would be lost.
		p.clock.SleepUntil(p.lastCode.Add(p.options.Gap))
		o.Sent = p.clock.Now()
		p.send(byte(c.Code))
		p.lastCode = o.Sent
		p.mu.Unlock()
	}
	o.Planned = p.due[o.Cue]
	offer(p.onsets, o)
}
