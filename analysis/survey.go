package analysis

import (
	"paradigm/analysis/internal/dataset"
)

// Contents is what some recordings offer to decode.
type Contents struct {
	// Protocol is the name of theirs, if they have one, and Targets are its things
	// to decode, the default first.
	Protocol string
	Targets  []string
	Events   []EventCount
	// Decoders, Classes and Window are the defaults. Classes is empty where a
	// Request must name them.
	Decoders, Classes []string
	Window            Window
}

// EventCount is one kind of event. Its Name can be one of a Request's Classes.
type EventCount struct {
	Name        string
	Code, Count int
}

// Survey says what a request would decode, and what else it could, without
// reading any trial. Of a study it describes the first person.
func Survey(req Request) (*Contents, error) {
	s, err := newStudy(req)
	if err != nil {
		return nil, err
	}
	defer s.close()
	var d *dataset.Dataset
	for _, p := range s.people {
		if d == nil {
			d = p.data
		}
	}
	contents := &Contents{Decoders: s.decoderNames()}
	if d.Protocol != nil {
		contents.Protocol = d.Protocol.Name
		for _, target := range d.Protocol.Targets() {
			contents.Targets = append(contents.Targets, target.Name)
		}
	}
	for _, kind := range d.Kinds() {
		contents.Events = append(contents.Events, EventCount(kind))
	}
	if d.Ask(s.selection(s.people[0])) == nil {
		contents.Classes, contents.Window = d.Classes, Window(d.Window)
	}
	return contents, nil
}
