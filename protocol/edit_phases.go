package protocol

import (
	"slices"
	"time"
)

// AddPhase appends a phase of one second that shows nothing, with the lowest free code.
func (p *Protocol) AddPhase(name string) {
	p.Phases = append(p.Phases, Phase{name, Content{Lasts: Span{time.Second, time.Second}, Code: p.usedCodes().take(1)}})
}

// RemovePhase removes the phase at an index, with what the classes do in it. A
// window that counts from it is left as it is, for Check to report: no other
// phase can stand in for it unasked.
func (p *Protocol) RemovePhase(index int) {
	for _, class := range p.Classes {
		delete(class.During, p.Phases[index].Name)
	}
	p.Phases = slices.Delete(p.Phases, index, index+1)
}

// RenamePhase renames the phase at an index, in the classes and the windows too.
func (p *Protocol) RenamePhase(index int, name string) {
	old := p.Phases[index].Name
	p.Phases[index].Name = name
	for _, class := range p.Classes {
		if c, own := class.During[old]; own {
			delete(class.During, old)
			class.During[name] = c
		}
	}
	for i := range p.Decode {
		d := &p.Decode[i]
		for _, named := range []*string{&d.Name, &d.Window.Phase, &d.Baseline.Phase, &d.Control.Phase} {
			if *named == old {
				*named = name
			}
		}
	}
}

// MarkClasses gives a free code to each class that passes through the phase at
// an index with no code of its own, so that a window can count from that phase.
func (p *Protocol) MarkClasses(index int) {
	phase, used := p.Phases[index].Name, p.usedCodes()
	// Like the built-ins' 11, 12 and 21, 22, they start a free decade if there is one.
	first := 11
	for used[first] && first+10 <= maxCode {
		first += 10
	}
	for i := range p.Classes {
		class := &p.Classes[i]
		if c := class.During[phase]; c.Code == 0 && p.Content(i, index).happens() {
			c.Code = used.take(first)
			class.Set(phase, c)
		}
	}
}
