package protocol

import (
	"maps"
	"slices"
)

// Clone returns a copy that can be edited without changing p.
func (p *Protocol) Clone() *Protocol {
	q := *p
	q.Decoders = slices.Clone(p.Decoders)
	q.Simulation.Channels = slices.Clone(p.Simulation.Channels)
	q.Phases, q.Classes, q.Decode = slices.Clone(p.Phases), slices.Clone(p.Classes), slices.Clone(p.Decode)
	for i := range q.Classes {
		q.Classes[i].During = maps.Clone(q.Classes[i].During)
	}
	q.rewrite(func(c Content) Content {
		c.Texts, c.Pictures, c.Beats = slices.Clone(c.Texts), slices.Clone(c.Pictures), slices.Clone(c.Beats)
		return c
	})
	for i := range q.Decode {
		groups := slices.Clone(q.Decode[i].Groups)
		for j := range groups {
			groups[j].Classes = slices.Clone(groups[j].Classes)
		}
		q.Decode[i].Groups = groups
	}
	return &q
}

// rewrite passes the content of every phase and class through change, in order.
func (p *Protocol) rewrite(change func(Content) Content) {
	for i := range p.Phases {
		p.Phases[i].Content = change(p.Phases[i].Content)
	}
	for _, class := range p.Classes {
		for _, phase := range slices.Sorted(maps.Keys(class.During)) {
			class.During[phase] = change(class.During[phase])
		}
	}
}

// codeSet holds the codes that are taken.
type codeSet map[int]bool

func (p *Protocol) usedCodes() codeSet {
	used := codeSet{}
	p.rewrite(func(c Content) Content {
		used[c.Code], used[c.BeatCode] = true, true
		return c
	})
	return used
}

// take claims the first free code from one on. With none free it gives a taken one, which Check refuses.
func (used codeSet) take(code int) int {
	for tries := 0; used[code] && tries < maxCode; tries++ {
		code = code%maxCode + 1
	}
	used[code] = true
	return code
}

// Set says what differs for the class during a phase. With no setting in content, nothing does.
func (c *Class) Set(phase string, content Content) {
	if len(content.settings()) == 0 {
		delete(c.During, phase)
		return
	}
	if c.During == nil {
		c.During = map[string]Content{}
	}
	c.During[phase] = content
}

// AddClass appends a class modelled on the last one. Where that has a code of
// its own the new one gets the next free code, and where that shows a text or a
// picture of its own, the new one shows its name.
func (p *Protocol) AddClass(name string) {
	added := Class{Name: name, During: map[string]Content{}}
	if n := len(p.Classes); n > 0 {
		used, model := p.usedCodes(), p.Clone().Classes[n-1]
		for _, phase := range p.Phases {
			c, own := model.During[phase.Name]
			if !own {
				continue
			}
			if c.Code != 0 {
				c.Code = used.take(c.Code)
			}
			if c.visuals() > 0 && c.Shape == "" {
				c.Text, c.Texts, c.Picture, c.Pictures = name, nil, "", nil
			}
			added.During[phase.Name] = c
		}
	}
	p.Classes = append(p.Classes, added)
	for i, d := range p.Decode {
		if len(d.Groups) > 0 {
			p.Decode[i].Groups = append(d.Groups, Group{name, []string{name}})
		}
	}
}

// RemoveClass removes the class at an index, with the groups and phases that only it had.
func (p *Protocol) RemoveClass(index int) {
	removed := p.Classes[index]
	p.Classes = slices.Delete(p.Classes, index, index+1)
	p.Phases = slices.DeleteFunc(p.Phases, func(phase Phase) bool {
		return !phase.happens() && removed.During[phase.Name].happens() &&
			!slices.ContainsFunc(p.Classes, func(c Class) bool { return c.During[phase.Name].happens() })
	})
	for i := range p.Decode {
		groups := p.Decode[i].Groups
		for j := range groups {
			groups[j].Classes = slices.DeleteFunc(groups[j].Classes, func(name string) bool { return name == removed.Name })
		}
		if groups = slices.DeleteFunc(groups, func(g Group) bool { return len(g.Classes) == 0 }); len(groups) < 2 {
			groups = nil
		}
		p.Decode[i].Groups = groups
	}
}

// RenameClass renames the class at an index, in the groups too. Where the class
// showed its old name as text, it shows the new one.
func (p *Protocol) RenameClass(index int, name string) {
	class := &p.Classes[index]
	for phase, c := range class.During {
		if c.Text != "" && c.Text == class.Name {
			c.Text = name
			class.During[phase] = c
		}
	}
	for _, d := range p.Decode {
		for j, group := range d.Groups {
			if at := slices.Index(group.Classes, class.Name); at >= 0 {
				group.Classes[at] = name
				if group.Name == class.Name {
					d.Groups[j].Name = name
				}
			}
		}
	}
	class.Name = name
}
