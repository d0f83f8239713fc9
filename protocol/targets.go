package protocol

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// Target is an entry of Protocol.Decode in terms of the codes in a recording.
type Target struct {
	Name    string
	Classes []TargetClass
	// From and To bound the window, counted from each event of a class.
	From, To time.Duration
	// Baseline and Control are nil if the protocol has none.
	Baseline, Control *Window
}

// TargetClass is one class of a Target.
type TargetClass struct {
	Name string
	// Codes are those whose events anchor a trial of this class, and of no other.
	Codes []int
}

// Window is a stretch counted from a trial's event that has one of Codes. That
// event is the trial's anchor itself, or the last such event before the anchor.
type Window struct {
	Codes    []int
	From, To time.Duration
}

// Targets resolves what a checked protocol decodes, the default first.
func (p *Protocol) Targets() []Target {
	targets := make([]Target, len(p.Decode))
	for i, d := range p.Decode {
		t := Target{Name: d.Name, From: time.Duration(d.Window.From), To: time.Duration(d.Window.To)}
		for _, group := range p.groups(d) {
			t.Classes = append(t.Classes, TargetClass{group.Name, p.codes(d.Window.Phase, group.Classes)})
		}
		window := func(in Interval) *Window {
			if in == (Interval{}) {
				return nil
			}
			return &Window{p.codes(in.Phase, p.members(d)), time.Duration(in.From), time.Duration(in.To)}
		}
		t.Baseline, t.Control = window(d.Baseline), window(d.Control)
		targets[i] = t
	}
	return targets
}

func (p *Protocol) groups(d Decode) []Group {
	if len(d.Groups) > 0 {
		return d.Groups
	}
	groups := make([]Group, len(p.Classes))
	for i, class := range p.Classes {
		groups[i] = Group{class.Name, []string{class.Name}}
	}
	return groups
}

// members names the classes that d decodes.
func (p *Protocol) members(d Decode) []string {
	var names []string
	for _, group := range p.groups(d) {
		names = append(names, group.Classes...)
	}
	return names
}

// codes lists what the classes send at a phase, sorted; 0 stands for a class that sends nothing.
func (p *Protocol) codes(phase string, classes []string) []int {
	var codes []int
	at := p.phaseIndex(phase)
	for i, class := range p.Classes {
		if at < 0 || !slices.Contains(classes, class.Name) {
			continue
		}
		if c := p.Content(i, at); c.happens() {
			codes = append(codes, c.Code)
		} else {
			codes = append(codes, 0)
		}
	}
	slices.Sort(codes)
	return slices.Compact(codes)
}

func (p *Protocol) phaseIndex(name string) int {
	return slices.IndexFunc(p.Phases, func(phase Phase) bool { return phase.Name == name })
}

// labels names each code after its phase and, unless all classes send it, after
// the classes that do: "fixation", "cue/left", "syllable/ba" for ba-1 to ba-3.
func (p *Protocol) labels() map[int]string {
	labels := map[int]string{}
	taken := map[string]bool{}
	for i, phase := range p.Phases {
		senders := map[int][]string{}
		var order []int
		for j, class := range p.Classes {
			if c := p.Content(j, i); c.happens() {
				order = append(order, c.Code)
				senders[c.Code] = append(senders[c.Code], class.Name)
				if len(c.Beats) > 1 {
					order = append(order, c.BeatCode)
				}
			}
		}
		for _, code := range order {
			if code == 0 || labels[code] != "" {
				continue
			}
			label := phase.Name
			switch names := senders[code]; len(names) {
			case len(p.Classes):
			case 0:
				label += "/beat"
			default:
				label += "/" + sharedStem(names)
			}
			if taken[label] || strings.HasSuffix(label, "/") {
				label = fmt.Sprint(phase.Name, "/", code)
			}
			labels[code], taken[label] = label, true
		}
	}
	return labels
}

// sharedStem is the only name, or the part before a hyphen that all names share.
func sharedStem(names []string) string {
	if len(names) == 1 {
		return names[0]
	}
	stem, _, _ := strings.Cut(names[0], "-")
	if slices.ContainsFunc(names, func(name string) bool { return !strings.HasPrefix(name, stem+"-") }) {
		return ""
	}
	return stem
}
