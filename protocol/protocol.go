// Package protocol reads, checks and saves experiment protocols, and turns a
// protocol and a seed into a Plan: every cue of every trial, with its time. It
// knows no clock and no device.
//
// A trial is a sequence of phases. Each phase says what all classes have in
// common, and each class says what differs for it during which phase.
package protocol

import (
	"cmp"
	"strings"

	"paradigm/protocol/tomlfile"
)

// version is the newest format that is read, and the one written.
const version = 1

// Protocol is a protocol file in memory. Its fields may be edited; Check then
// says whether it is still sound, and Save writes it.
type Protocol struct {
	Version int `toml:"version"`
	// Name is short, as "flash". Title and Description are for the experimenter.
	Name        string `toml:"name"`
	Title       string `toml:"title"`
	Description string `toml:"description"`

	// Trials and Block count trials of each class: in a session, and between two
	// breaks (0: no breaks). Practice counts the practice trials of all classes together.
	Trials   int `toml:"trials"`
	Block    int `toml:"block"`
	Practice int `toml:"practice"`

	Background Color `toml:"background"`
	// Feedback shows the participant each trial's decoded class, in a run with a model.
	Feedback bool `toml:"feedback"`
	// Decoders are named before any data exist; the session's verdict is theirs.
	Decoders []string `toml:"decoders"`

	// What the participant reads: before the first trial, after the practice, in
	// each break and after the last trial. Load gives the last three a default.
	Instructions  string `toml:"instructions"`
	AfterPractice string `toml:"after_practice"`
	AtBreak       string `toml:"at_break"`
	AtEnd         string `toml:"at_end"`
	// InPause shows during a pause, GoOn below each message that waits for the
	// space bar, and Decoded before the class in feedback. Each has a default.
	InPause string `toml:"in_pause"`
	GoOn    string `toml:"go_on"`
	Decoded string `toml:"decoded"`

	Phases  []Phase `toml:"phase"`
	Classes []Class `toml:"class"`
	// Decode lists what can be decoded, the default first. Targets resolves it to codes.
	Decode     []Decode   `toml:"decode"`
	Simulation Simulation `toml:"simulation"`

	file  *tomlfile.File // as loaded; nil for a protocol made in memory
	media *library
}

// Phase is one part of every trial.
type Phase struct {
	Name string `toml:"name"`
	Content
}

// Class is one kind of trial.
type Class struct {
	Name string `toml:"name"`
	// During holds, by the name of a phase, the settings that differ for this class.
	During map[string]Content `toml:"during"`
}

// Content is what happens during a phase. At most one of Text, Texts, Shape,
// Picture and Pictures is set; with none, the screen is blank.
type Content struct {
	// Lasts is zero in a phase that only the classes with a length of their own have.
	Lasts Span `toml:"lasts"`
	// Code, from 1 to 199, is sent at the onset of the sound if there is one, else
	// of what is shown. 0 sends nothing.
	Code int `toml:"code"`

	Text  string `toml:"text"`
	Shape Shape  `toml:"shape"`
	// Picture and Sound name a built-in ("click") or a file ("ba.wav"), by an
	// absolute path or from the protocol's folder.
	Picture string `toml:"picture"`
	// Texts and Pictures give each trial another entry, in a shuffled order.
	Texts    []string `toml:"texts"`
	Pictures []string `toml:"pictures"`

	Sound string `toml:"sound"`
	// Beats are the sound's onsets from the start of the phase; with none it plays
	// once, at the start. The first beat sends Code, the later ones BeatCode.
	Beats    []Duration `toml:"beats"`
	BeatCode int        `toml:"beat_code"`
}

// Decode is one question to ask of a session.
type Decode struct {
	Name   string   `toml:"name"`
	Window Interval `toml:"window"`
	// Baseline is a quiet stretch, and Control one before the class is known.
	// Either may be zero.
	Baseline Interval `toml:"baseline"`
	Control  Interval `toml:"control"`
	// Groups pool or select classes; with none, each class stands for itself.
	Groups []Group `toml:"groups"`
}

// Interval is a stretch of a trial, counted from the event of a phase.
type Interval struct {
	Phase string   `toml:"phase"`
	From  Duration `toml:"from"`
	To    Duration `toml:"to"`
}

// Group is several classes decoded as one.
type Group struct {
	Name    string   `toml:"name"`
	Classes []string `toml:"classes"`
}

// Simulation describes the simulated amplifier that suits a protocol. Zero
// values leave the choice to the simulator.
type Simulation struct {
	// Cap names one of assets.Caps; or Channels lists 10-5 names.
	Cap      string   `toml:"cap"`
	Channels []string `toml:"channels"`
	RateHz   float64  `toml:"rate"`
	// Effect is the kind of class effect to plant, as the simulator names it.
	Effect string `toml:"effect"`
}

// Task is the name with only its ASCII letters and digits, as BIDS labels must be.
func (p *Protocol) Task() string {
	return cmp.Or(strings.Map(func(r rune) rune {
		if r >= '0' && r <= '9' || r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' {
			return r
		}
		return -1
	}, p.Name), "task")
}

// Content is what a class's trials do during a phase, both given by index: the
// phase's settings, with the class's own laid over them.
func (p *Protocol) Content(class, phase int) Content {
	c, own := p.Phases[phase].Content, p.Classes[class].During[p.Phases[phase].Name]
	if own.visuals() > 0 {
		c.Text, c.Texts, c.Shape, c.Picture, c.Pictures = own.Text, own.Texts, own.Shape, own.Picture, own.Pictures
	}
	if len(own.Beats) > 0 {
		c.Beats = own.Beats
	}
	c.Lasts = cmp.Or(own.Lasts, c.Lasts)
	c.Code = cmp.Or(own.Code, c.Code)
	c.Sound = cmp.Or(own.Sound, c.Sound)
	c.BeatCode = cmp.Or(own.BeatCode, c.BeatCode)
	return c
}

// visuals counts the ways in which c says what to show.
func (c Content) visuals() int {
	n := 0
	for _, set := range []bool{c.Text != "", len(c.Texts) > 0, c.Shape != "", c.Picture != "", len(c.Pictures) > 0} {
		if set {
			n++
		}
	}
	return n
}

// happens says whether trials pass through the phase at all.
func (c Content) happens() bool { return c.Lasts.Max > 0 }
