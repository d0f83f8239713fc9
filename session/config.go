// Package session runs a Plan on a rig, and keeps the study folder.
//
// A session always runs in a process of its own, which owns the participant's
// window, the sound, the trigger port and the recorder. [Run] is that process's
// work. The command line calls it directly; the app calls [Launch], and watches
// and steers it over a pipe, so that a slow or crashed app cannot hurt a session.
package session

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"paradigm/eeg/bids"
)

// Software is the version that runs and imports are stamped with.
var Software = "dev"

// Limits on a rehearsal's speed and a simulated effect's strength.
const (
	maxSpeed  = 1000
	maxEffect = 10
)

// Config describes one run.
type Config struct {
	// Protocol is a built-in name or a file.
	Protocol string
	// Continue, in place of Protocol, is the Journal folder of an earlier run, whose
	// remaining trials are shown.
	Continue string

	// Subject is the participant's code, and Session an optional label of the visit.
	Subject, Session string
	Study            string
	Rig              Rig

	// Trials, if not 0, is the number of trials of each class, with no practice.
	Trials int
	// Seed chooses the Plan if FixedSeed is set; otherwise one is drawn.
	Seed      uint64
	FixedSeed bool
	// Speed, above 1, rehearses faster.
	Speed float64
	// Effect is the strength of the simulator's class effect: 0 none, 1 a clear one.
	Effect float64
	// Autostart waits for no key or command: at the start, in breaks or at the end.
	Autostart bool

	// Model is the file of a model that decodes each trial as it ends.
	Model string
	// Speak runs the speller with Model, in place of a protocol. With the source
	// sim, a simulated participant spells SpellText; with another, SpellText is
	// what the participant is asked to copy.
	Speak     bool
	SpellText string
	// Dot is how long the speller's dot is held; 0 leaves it to the speller.
	Dot time.Duration
	// AnyLanguage keeps the speller from favouring English where a letter is in doubt.
	AnyLanguage bool

	// preview shows one trial of the class, and records nothing.
	preview string
}

// Demo is a simulated session of two minutes, which needs no equipment.
func Demo(study string) Config {
	return Config{
		Protocol: "flash", Subject: "demo", Study: study, Trials: 20, Speed: 6, Effect: 1,
		Rig: Rig{Source: simulated, Trigger: simulated, Windowed: true},
	}
}

// Check reports why the run cannot start. It opens no device, and reads no file.
func (c Config) Check() error {
	switch {
	case c.Speak && c.Model == "":
		return errors.New("the speller needs a model; train one on a mental-tasks session")
	case !c.Speak && c.Protocol == "" && c.Continue == "":
		return errors.New("no protocol is chosen")
	case c.Speak && c.Rig.Source == simulated && c.SpellText == "":
		return errors.New("the simulated participant needs a text to spell")
	case c.Subject == "":
		return errors.New("the participant has no code; give one such as 01, never a name")
	case c.Study == "":
		return errors.New("no study folder is chosen")
	case c.Trials < 0:
		return fmt.Errorf("%d trials of each class cannot be run; give 1 or more", c.Trials)
	case !(c.speed() >= 1 && c.speed() <= maxSpeed):
		return fmt.Errorf("a speed of %v cannot be run; give 1 to %d", c.Speed, maxSpeed)
	case !(c.Effect >= 0 && c.Effect <= maxEffect):
		return fmt.Errorf("an effect of %v cannot be simulated; give 0 (none) to %d, where 1 is a clear effect", c.Effect, maxEffect)
	}
	if err := (bids.Run{Subject: c.Subject, Session: c.Session, Task: "any"}).Check(); err != nil {
		return err
	}
	if err := c.Rig.Check(); err != nil {
		return err
	}
	if c.speed() != 1 && !c.Rig.rehearses() {
		return fmt.Errorf("%s records in real time; a higher speed goes with sim, replay or none only", c.Rig.Source)
	}
	if c.Model != "" && c.Rig.Source == none {
		return errors.New("a model needs samples to decode; choose a source other than none")
	}
	return nil
}

func (c Config) speed() float64 { return cmp.Or(c.Speed, 1) }

// scaled is how long a planned time takes on the clock.
func (c Config) scaled(d time.Duration) time.Duration { return time.Duration(float64(d) / c.speed()) }
