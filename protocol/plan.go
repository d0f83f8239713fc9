package protocol

import (
	"cmp"
	"fmt"
	"image"
	"slices"
	"time"

	"paradigm/protocol/internal/media"
)

// SoundRate is the rate of every Sound, in samples a second.
const SoundRate = media.Rate

// Plan is a whole session, decided before it begins.
type Plan struct {
	Seed   uint64
	Trials []Trial
}

// Trial is one trial. Trials run back to back, except across a break.
type Trial struct {
	Class string
	// Practice trials come first, and are never decoded.
	Practice bool
	// BreakBefore asks for a self-paced break first: between blocks, and after the practice.
	BreakBefore bool
	// Length includes the pause that ends the trial.
	Length time.Duration
	// Cues are in order of time. The first is at 0, and sets the screen.
	Cues []Cue
}

// Cue is one onset. Exactly one of Show and Play is set; a phase that changes
// the screen and plays a sound is two cues, and the sound's has the code.
type Cue struct {
	// At counts from the start of the trial.
	At time.Duration
	// Phase names the phase that the cue belongs to.
	Phase string
	// Label names the code: the phase, and the class where the code tells it ("cue/left").
	Label string
	// Code is sent at the onset; 0 sends nothing.
	Code int
	// Show stays on the screen until the next Show. Cues that show or play the
	// same thing share one pointer, which can key a cache.
	Show *Visual
	Play *Sound
}

// Visual is what the screen shows. At most one of Text, Shape and Picture is
// set; the zero Visual is the bare background.
type Visual struct {
	Text  string
	Shape Shape
	// Picture may be transparent in parts. PictureName is what the protocol calls it.
	Picture     image.Image
	PictureName string
}

// Sound is mono at SoundRate, with full scale at ±1. It is never empty, and
// ends before its trial does.
type Sound struct {
	Name    string
	Samples []float32
}

// Length is how long the sound plays.
func (s *Sound) Length() time.Duration {
	return time.Duration(len(s.Samples)) * time.Second / SoundRate
}

// PlanOptions choose among a protocol's plans.
type PlanOptions struct {
	Seed uint64
	// Trials, if not 0, replaces the number of trials of each class and leaves out the practice.
	Trials int
}

// Length is the time that the trials take, without instructions and breaks.
func (p *Plan) Length() time.Duration {
	var sum time.Duration
	for _, trial := range p.Trials {
		sum += trial.Length
	}
	return sum
}

// Counts gives the number of trials that can be decoded, of practice trials, and of breaks.
func (p *Plan) Counts() (trials, practice, breaks int) {
	for _, trial := range p.Trials {
		if trial.Practice {
			practice++
		}
		if trial.BreakBefore {
			breaks++
		}
	}
	return len(p.Trials) - practice, practice, breaks
}

// Plan checks the protocol and draws a session from it. Every block holds each
// class equally often. The same protocol and options give the same plan on any
// computer and with any version of Go.
func (p *Protocol) Plan(options PlanOptions) (*Plan, error) {
	if err := p.Check(); err != nil {
		return nil, err
	}
	each, practice := p.Trials, p.Practice
	if options.Trials != 0 {
		each, practice = options.Trials, 0
		if err := p.checkSize(each); err != nil {
			return nil, fmt.Errorf("cannot plan %s: %w", p.Name, err)
		}
	}
	plan := &Plan{Seed: options.Seed}
	b := planner{p: p, labels: p.labels(), visuals: map[visualKey]*Visual{}, decks: map[[2]int]*deck{}}

	// The order, the practice and the trials' details draw from streams of their
	// own, so that changing one leaves the others as they were.
	b.random = newRandom(options.Seed, 1)
	var classes deck
	for range practice {
		trial := b.trial(classes.draw(b.random, len(p.Classes)))
		trial.Practice = true
		plan.Trials = append(plan.Trials, trial)
	}
	order := newRandom(options.Seed, 2)
	b.random = newRandom(options.Seed, 3)
	for block := cmp.Or(p.Block, each); each > 0; each -= block {
		for i, slot := range order.permutation(min(block, each) * len(p.Classes)) {
			trial := b.trial(slot % len(p.Classes))
			trial.BreakBefore = i == 0 && len(plan.Trials) > 0
			plan.Trials = append(plan.Trials, trial)
		}
	}
	return plan, nil
}

// planner lays out the trials of a protocol that has passed Check.
type planner struct {
	p       *Protocol
	random  random
	labels  map[int]string
	visuals map[visualKey]*Visual
	decks   map[[2]int]*deck // by phase and class; class -1 is the phase's own list
}

type visualKey struct {
	text, picture string
	shape         Shape
}

func (b *planner) trial(class int) Trial {
	trial := Trial{Class: b.p.Classes[class].Name}
	var showing *Visual
	for i, phase := range b.p.Phases {
		c := b.p.Content(class, i)
		if !c.happens() {
			continue
		}
		add := func(after Duration, code int, show *Visual, play *Sound) {
			trial.Cues = append(trial.Cues, Cue{
				At: trial.Length + time.Duration(after), Phase: phase.Name,
				Label: cmp.Or(b.labels[code], phase.Name), Code: code, Show: show, Play: play,
			})
		}
		visual := b.visual(class, i, c)
		if c.Sound == "" {
			add(0, c.Code, visual, nil)
		} else {
			if visual != showing {
				add(0, 0, visual, nil)
			}
			sound, _ := b.p.library().sound(c.Sound) // Check loaded it.
			code := c.Code
			for _, beat := range c.onsets() {
				add(beat, code, nil, sound)
				code = c.BeatCode
			}
		}
		showing = visual
		steps := int((c.Lasts.Max - c.Lasts.Min) / time.Millisecond)
		trial.Length += c.Lasts.Min + time.Duration(b.random.below(steps+1))*time.Millisecond
	}
	trial.Cues = slices.Clip(trial.Cues)
	return trial
}

func (b *planner) visual(class, phase int, c Content) *Visual {
	draw := func(list []string) string {
		owner := [2]int{phase, class}
		if b.p.Classes[class].During[b.p.Phases[phase].Name].visuals() == 0 {
			owner[1] = -1
		}
		if b.decks[owner] == nil {
			b.decks[owner] = new(deck)
		}
		return list[b.decks[owner].draw(b.random, len(list))]
	}
	key := visualKey{c.Text, c.Picture, c.Shape}
	if len(c.Texts) > 0 {
		key.text = draw(c.Texts)
	} else if len(c.Pictures) > 0 {
		key.picture = draw(c.Pictures)
	}
	if b.visuals[key] == nil {
		visual := &Visual{Text: key.text, Shape: key.shape, PictureName: key.picture}
		if key.picture != "" {
			visual.Picture, _ = b.p.library().picture(key.picture) // Check loaded it.
		}
		b.visuals[key] = visual
	}
	return b.visuals[key]
}

// onsets are the times at which the sound of c begins.
func (c Content) onsets() []Duration {
	if len(c.Beats) == 0 {
		return []Duration{0}
	}
	return c.Beats
}
