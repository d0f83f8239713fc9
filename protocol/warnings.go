package protocol

import (
	"fmt"
	"slices"
	"time"
)

// Warnings lists what a checked protocol allows, but would make its result mislead.
func (p *Protocol) Warnings() []string {
	var warnings []string
	for _, d := range p.Decode {
		told := p.telling(d)
		if told < 0 {
			warnings = append(warnings, fmt.Sprintf("the classes of %q all see and hear the same, so the participant cannot know which is asked for; give each its own text, picture or sound", d.Name))
		} else if d.Control != (Interval{}) && p.reaches(d.Control, told) {
			warnings = append(warnings, fmt.Sprintf("the control window reaches phase %q, where the class is told, so it may raise a false alarm; end the control sooner", p.Phases[told].Name))
		}
	}
	return slices.Compact(warnings)
}

// telling is the first phase in which the groups of d differ for the participant; -1 if there is none.
func (p *Protocol) telling(d Decode) int {
	presented := func(group Group, phase int) []string {
		var all []string
		for _, class := range group.Classes {
			c := p.Content(slices.Index(p.classNames(), class), phase)
			c.Code, c.BeatCode = 0, 0
			all = append(all, c.settings().inline())
		}
		slices.Sort(all)
		return slices.Compact(all)
	}
	groups := p.groups(d)
	for phase := range p.Phases {
		first := presented(groups[0], phase)
		if slices.ContainsFunc(groups, func(g Group) bool { return !slices.Equal(first, presented(g, phase)) }) {
			return phase
		}
	}
	return -1
}

// reaches reports whether, in some trial, an interval ends after a phase has begun.
func (p *Protocol) reaches(in Interval, phase int) bool {
	anchor := p.phaseIndex(in.Phase)
	for class := range p.Classes {
		// The earliest start of the phase, counted from the interval's event.
		start := -time.Duration(p.Content(class, anchor).onsets()[0])
		for i := anchor; i < phase; i++ {
			start += p.Content(class, i).Lasts.Min
		}
		for i := phase; i < anchor; i++ {
			start -= p.Content(class, i).Lasts.Max
		}
		if time.Duration(in.To) > start {
			return true
		}
	}
	return false
}
