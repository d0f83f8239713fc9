package protocol

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

func (p *Protocol) checkDecode() *fault {
	if len(p.Decode) == 0 {
		return faultf("", `the protocol does not say what to decode; add a [[decode]] with window = { phase = %q, from = "0s", to = "1s" }`, p.Phases[len(p.Phases)-1].Name)
	}
	if len(p.Decode) > maxDecodes {
		return faultf("decode", "%d things to decode are over the limit of %d; keep the ones that you need", len(p.Decode), maxDecodes)
	}
	for i, d := range p.Decode {
		at := place{fmt.Sprint("decode.", i), fmt.Sprintf("decode %.60q", d.Name)}
		if f := p.checkGroups(at, d); f != nil {
			return f
		}
		if f := p.checkWindows(at, d); f != nil {
			return f
		}
	}
	return checkList("decode", ".name", "decode", collect(p.Decode, func(d Decode) string { return d.Name }))
}

func (p *Protocol) checkGroups(at place, d Decode) *fault {
	if len(d.Groups) == 1 {
		return at.faultf("groups", "one group cannot be told apart from anything; list two or more")
	}
	classes, seen := p.classNames(), map[string]bool{}
	for i, group := range d.Groups {
		setting := fmt.Sprint("groups.", i)
		if len(group.Classes) == 0 {
			return at.faultf(setting, "group %.60q has no classes; list them, or remove it", group.Name)
		}
		for _, name := range group.Classes {
			if !slices.Contains(classes, name) {
				return at.faultf(setting, "there is no class %.60q; use %s", name, strings.Join(classes, ", "))
			}
			if seen[name] {
				return at.faultf(setting, "class %q is in the groups twice; keep it in one", name)
			}
			seen[name] = true
		}
	}
	return checkList(at.key+".groups", ".name", "group", collect(d.Groups, func(g Group) string { return g.Name }))
}

func (p *Protocol) checkWindows(at place, d Decode) *fault {
	members, anchor := p.members(d), p.phaseIndex(d.Window.Phase)
	for _, w := range []struct {
		setting string
		Interval
	}{{"window", d.Window}, {"baseline", d.Baseline}, {"control", d.Control}} {
		switch phase := p.phaseIndex(w.Phase); {
		case w.setting != "window" && w.Interval == Interval{}:
		case phase < 0:
			return at.faultf(w.setting, "the %s counts from phase %.60q, and there is none; use one of %s", w.setting, w.Phase, strings.Join(p.phaseNames(), ", "))
		case w.From >= w.To || w.From < -Duration(maxPhase) || w.To > Duration(maxPhase):
			return at.faultf(w.setting, "the %s runs from %v to %v; make it end after it begins, within an hour", w.setting, w.From, w.To)
		case slices.Contains(p.codes(w.Phase, members), 0):
			return at.faultf(w.setting, "the %s counts from phase %q, which not every class marks; give the phase a code", w.setting, w.Phase)
		case phase > anchor:
			return at.faultf(w.setting, "the %s counts from a phase after the window's; count it from %q or an earlier one", w.setting, d.Window.Phase)
		}
	}
	owners := map[int]string{}
	for _, group := range p.groups(d) {
		for _, code := range p.codes(d.Window.Phase, group.Classes) {
			if other, ok := owners[code]; ok {
				return at.faultf("window", "%q and %q both send code %d at phase %q, so a recording cannot tell them apart; give each class its own code there",
					other, group.Name, code, d.Window.Phase)
			}
			owners[code] = group.Name
		}
	}
	for class := range p.Classes {
		if !slices.Contains(members, p.Classes[class].Name) {
			continue
		}
		if left := p.timeLeft(class, anchor); time.Duration(d.Window.To) > left {
			return at.faultf("window", "the window ends %v after %q, but the trial can end after %v; shorten the window, or lengthen the trial",
				d.Window.To, d.Window.Phase, Duration(left))
		}
	}
	return nil
}

// timeLeft is the least time from the event of a phase to the end of a class's trial.
func (p *Protocol) timeLeft(class, from int) time.Duration {
	left := -time.Duration(p.Content(class, from).onsets()[0])
	for phase := from; phase < len(p.Phases); phase++ {
		left += p.Content(class, phase).Lasts.Min
	}
	return left
}
