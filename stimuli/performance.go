package stimuli

import (
	"context"
	"sync"
	"time"

	"paradigm/protocol"
	"paradigm/stimuli/internal/audio"
	"paradigm/stimuli/internal/screen"
)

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

// prepare opens and draws all that the cues need.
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
