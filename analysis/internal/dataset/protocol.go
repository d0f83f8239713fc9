package dataset

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"

	"paradigm/analysis/internal/epoch"
	"paradigm/eeg"
	"paradigm/eeg/bids"
	"paradigm/protocol"
)

// findProtocol takes the protocol that was named, or the one stored with the
// runs, or the built-in one whose codes the recording has.
func (d *Dataset) findProtocol(name string) (err error) {
	if name != "" {
		if d.Protocol, err = protocol.Load(name); err != nil {
			return err
		}
		d.Amended = slices.ContainsFunc(d.Recordings, func(r *eeg.Recording) bool {
			// Naming a protocol is the way round a stored one that cannot be read.
			own, _ := storedProtocol(r)
			return own != nil && !samePlan(own, d.Protocol)
		})
		return nil
	}
	for _, r := range d.Recordings {
		p, err := storedProtocol(r)
		if err != nil {
			return err
		}
		if p == nil {
			continue
		}
		if d.Protocol == nil {
			d.Protocol = p
		} else if !slices.EqualFunc(p.Targets()[0].Classes, d.Protocol.Targets()[0].Classes, sameClass) {
			return fmt.Errorf("%s was recorded with other classes or codes than %s; analyse them apart, or name one protocol for both with --protocol",
				r.Path, d.Recordings[0].Path)
		}
	}
	if d.Protocol == nil {
		d.recogniseProtocol()
	}
	return nil
}

// storedProtocol is the one that a run of a study was recorded with, or nil.
func storedProtocol(r *eeg.Recording) (*protocol.Protocol, error) {
	run, ok := bids.Locate(r.Path)
	if !ok {
		return nil, nil
	}
	if _, err := os.Stat(filepath.Join(run.SourceDir(), protocol.FileName)); err != nil {
		return nil, nil
	}
	return protocol.Load(run.SourceDir())
}

// samePlan reports whether two protocols name the same analysis.
func samePlan(a, b *protocol.Protocol) bool {
	return slices.Equal(a.Decoders, b.Decoders) && reflect.DeepEqual(a.Targets()[0], b.Targets()[0])
}

func sameClass(a, b protocol.TargetClass) bool {
	return a.Name == b.Name && slices.Equal(a.Codes, b.Codes)
}

// recogniseProtocol serves a run of ours that was copied out of its study.
func (d *Dataset) recogniseProtocol() {
	codes := map[int]bool{}
	for _, e := range d.Recordings[0].Events {
		if e.Code > 0 && e.Code < eeg.CodeStart {
			codes[e.Code] = true
		}
	}
	if !markedByUs(d.Recordings[0]) {
		return
	}
	for _, name := range protocol.Builtins() {
		p, err := protocol.Load(name)
		if err != nil {
			continue
		}
		own := map[int]bool{}
		for _, cues := range codedCues(p) {
			for _, cue := range cues {
				own[cue.Code] = true
			}
		}
		if maps.Equal(own, codes) {
			d.Protocol = p
			d.warn("no protocol is stored with the recording, but its codes are those of %q, which was used", name)
			return
		}
	}
}

// markedByUs reports whether the codes from eeg.CodeStart up mean what they do in our runs.
func markedByUs(r *eeg.Recording) bool {
	starts := 0
	for _, e := range r.Events {
		if e.Code == eeg.CodeStart {
			starts++
		}
	}
	return starts == 1
}

// codedCues gives the cues with a code, for one trial of each class.
func codedCues(p *protocol.Protocol) (trials [][]protocol.Cue) {
	plan, err := p.Plan(protocol.PlanOptions{Trials: 1})
	if err != nil {
		return nil
	}
	for _, t := range plan.Trials {
		trials = append(trials, slices.DeleteFunc(t.Cues, func(c protocol.Cue) bool { return c.Code == 0 }))
	}
	return trials
}

// cueCodes are the codes of the cues that should evoke a response: the last thing seen
// or heard up to a target's anchor. Of a run of sounds it is the first,
// since the response to the later ones is far smaller.
func cueCodes(p *protocol.Protocol, target protocol.Target) (codes []int) {
	for _, cues := range codedCues(p) {
		last, hearing := 0, false
		for _, cue := range cues {
			anchor := slices.ContainsFunc(target.Classes, func(c protocol.TargetClass) bool { return slices.Contains(c.Codes, cue.Code) })
			heard := cue.Play != nil && slices.Max(cue.Play.Samples) > 0
			if heard && !hearing || cue.Show != nil && *cue.Show != (protocol.Visual{}) {
				last, hearing = cue.Code, heard
			}
			if anchor {
				if last != 0 {
					codes = append(codes, last)
				}
				break
			}
		}
	}
	return codes
}

func place(w *protocol.Window) *Place {
	if w == nil {
		return nil
	}
	return &Place{w.Codes, epoch.Window{From: w.From.Seconds(), To: w.To.Seconds()}}
}

// events returns a recording's events, with those of practice and void trials
// marked. A study's events.tsv says which they are; in a bare recording of ours
// they are told from the run's own codes.
func (d *Dataset) events(r *eeg.Recording) []eeg.Event {
	if slices.ContainsFunc(r.Events, func(e eeg.Event) bool { return e.Trial > 0 }) || d.Protocol == nil && !markedByUs(r) {
		return r.Events
	}
	opens := d.anchors
	if d.Protocol != nil {
		trials := codedCues(d.Protocol)
		opens = func(e eeg.Event) bool {
			return slices.ContainsFunc(trials, func(cues []protocol.Cue) bool { return len(cues) > 0 && cues[0].Code == e.Code })
		}
	}
	events := slices.Clone(r.Events)
	void := map[int]bool{}
	trial, counted, practice := 0, 0, 0
	for i, e := range events {
		switch {
		case opens(e):
			trial++
			counted++
		case e.Code == eeg.CodeVoid && trial > 0 && !void[trial]:
			void[trial] = true
			counted--
		case e.Code == eeg.CodePause && practice == 0 && d.Protocol != nil && counted == d.Protocol.Practice:
			// The practice ends in a break.
			practice = trial
		}
		events[i].Trial = trial
	}
	for i, e := range events {
		events[i].Void, events[i].Practice = void[e.Trial], e.Trial > 0 && e.Trial <= practice
		if d.Protocol == nil {
			events[i].Trial = 0
		}
	}
	return events
}
