package session

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"time"

	"paradigm/eeg/bids"
	"paradigm/protocol"
	"paradigm/session/internal/archive"
)

// script is what a run is to show.
type script struct {
	// protocol is nil, and plan empty, for the speller.
	protocol *protocol.Protocol
	options  protocol.PlanOptions
	plan     *protocol.Plan
	// order lists the trials to show, as indices into the plan.
	order []int
	// earlier is the run whose remaining trials these are, if any.
	earlier *archive.Folder
}

// seeded fixes the seed, drawing one if need be. It fits any JSON reader's numbers.
func (c Config) seeded() Config {
	if !c.FixedSeed {
		c.Seed, c.FixedSeed = uint64(rand.Uint32()), true
	}
	return c
}

// script loads the protocol and draws the plan of a seeded Config.
func (c Config) script() (s script, err error) {
	s.options = protocol.PlanOptions{Seed: c.Seed, Trials: c.Trials}
	switch {
	case c.Speak:
		s.plan = new(protocol.Plan)
		return s, nil
	case c.Continue != "":
		earlier, err := archive.Open(c.Continue)
		if err != nil {
			return s, err
		}
		return remainder(earlier)
	}
	if s.protocol, err = protocol.Load(c.Protocol); err != nil {
		return s, err
	}
	if s.plan, err = s.protocol.Plan(s.options); err != nil {
		return s, err
	}
	for i := range s.plan.Trials {
		s.order = append(s.order, i)
	}
	return s, nil
}

// scriptOf is the script that an earlier run set out to show.
func scriptOf(earlier *archive.Folder) (s script, err error) {
	facts := earlier.Facts
	s = script{earlier.Protocol, protocol.PlanOptions{Seed: facts.Seed, Trials: facts.Trials}, new(protocol.Plan), facts.Order, earlier}
	if s.protocol != nil {
		if s.plan, err = s.protocol.Plan(s.options); err != nil {
			return s, err
		}
	}
	if slices.ContainsFunc(s.order, func(i int) bool { return i < 0 || i >= len(s.plan.Trials) }) {
		return s, fmt.Errorf("the protocol in %s was changed after the run; restore it, or start a new run", earlier.Dir())
	}
	return s, nil
}

// remainder is the script of the trials that an earlier run did not complete.
// It finishes that run first, if it was cut off.
func remainder(earlier *archive.Folder) (script, error) {
	if next := earlier.Successor(); next != "" {
		return script{}, fmt.Errorf("%s has been continued already; if trials still remain, continue %s", earlier.Run.Stem(), next)
	}
	if earlier.Unfinished() {
		// One that cannot be finished yet, as on a full disk, can still be continued.
		if found, _ := recoverRun(earlier); found.State == InProgress {
			return script{}, fmt.Errorf("%s is still going on; stop it first", earlier.Run.Stem())
		}
	}
	s, err := scriptOf(earlier)
	if err != nil {
		return s, err
	}
	if s.order, err = earlier.Remaining(); err == nil && len(s.order) == 0 {
		err = fmt.Errorf("no trials remain of %s; start a new run instead", earlier.Run.Stem())
	}
	return s, err
}

// count is the number of these trials that are not practice.
func (s script) count(order []int) (n int) {
	for _, i := range order {
		if !s.plan.Trials[i].Practice {
			n++
		}
	}
	return n
}

// length is the time that these trials take.
func (s script) length(order []int) (sum time.Duration) {
	for _, i := range order {
		sum += s.plan.Trials[i].Length
	}
	return sum
}

// facts starts the run.json of a run of this script.
func (c Config) facts(s script) archive.Facts {
	facts := archive.Facts{
		Software: Software, Subject: c.Subject, Session: c.Session, Task: "speak",
		Seed: s.options.Seed, Trials: s.options.Trials, Order: s.order, Speed: c.speed(),
		Origin: archive.Amplifier, Photodiode: c.Rig.Photodiode, AudioSensor: c.Rig.AudioSensor, MainsHz: c.Rig.MainsHz,
	}
	if s.earlier != nil {
		facts.Earlier = s.earlier.Recordings()
	}
	if c.Model != "" {
		facts.Model, _ = filepath.Abs(c.Model)
	}
	if s.protocol != nil {
		facts.Task = bids.Label(s.protocol.Task())
	}
	switch {
	case c.Rig.Source == simulated:
		facts.Effect = &c.Effect
	case c.Rig.Source == none:
		facts.Origin = archive.Vendor
	case c.Rig.replays():
		facts.Origin = archive.Replay
	}
	return facts
}
