package analysis

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"paradigm/analysis/internal/dataset"
	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/evaluate"
	"paradigm/eeg"
	"paradigm/eeg/bids"
)

// What a fold can leave out.
const (
	byTrials     = "trials"
	byBlocks     = "blocks"
	byRecordings = "recordings"
	bySessions   = "sessions"
	byPeople     = "people"
)

// cohort is trials that are decoded together: one person's, or everyone's.
type cohort struct {
	*study
	subject string
	members []*dataset.Dataset
	classes []string
	heldOut string
	// confounded is set where no split can tell class from time, and transferOnly
	// where pooled people only add a check to their own results.
	confounded, transferOnly bool
	// base is the result but for the decoders' scores.
	base *Result
	// excuses is worked out when it is first needed. A pool of people has none.
	excuses func() map[eeg.ChannelType]string
}

// trialKeys has, for every trial of some datasets, its label and the number of
// what it belongs to.
type trialKeys struct {
	labels, recordings, sessions, people []int
}

func keysOf(members []*dataset.Dataset, classes []string) (k trialKeys) {
	recordings := 0
	for person, d := range members {
		var sessions []string
		for _, r := range d.Recordings {
			run, _ := bids.Locate(r.Path)
			sessions = append(sessions, run.Session)
		}
		for _, t := range d.Trials {
			k.labels = append(k.labels, slices.Index(classes, d.Classes[t.Class]))
			k.recordings = append(k.recordings, recordings+t.Recording)
			k.sessions = append(k.sessions, recordings+slices.Index(sessions, sessions[t.Recording]))
			k.people = append(k.people, person)
		}
		recordings += len(d.Recordings)
	}
	return k
}

func (k trialKeys) oneClassEach() bool { return evaluate.OneClassEach(k.labels, k.recordings) }

// training groups the trials by what is held out. Its units are the groups, where
// they hold one class, and otherwise the trials or the recordings of one class.
func (k trialKeys) training(classes []string, heldOut string, seed uint64) (t decoder.Training, units []int) {
	t = decoder.All(k.labels, classes, seed)
	t.Groups = map[string][]int{
		byBlocks: evaluate.Blocks(k.labels), byRecordings: k.recordings, bySessions: k.sessions, byPeople: k.people,
	}[heldOut]
	if heldOut == byBlocks {
		return t, t.Groups
	}
	if k.oneClassEach() {
		return t, k.recordings
	}
	return t, nil
}

// fewest is the least number of the things held out that any class is in.
func (k trialKeys) fewest(classes []string, heldOut string) int {
	t, _ := k.training(classes, heldOut, 0)
	return evaluate.Fewest(t)
}

var errOneRecording = errors.New("one recording a class: a decoder would tell the recordings apart, whatever the person did, so no honest accuracy exists. " +
	"Mix the classes within a recording, record each class several times, or analyse a study of several people")

// checkRecordings refuses a person whose classes cannot be told from their recordings.
func checkRecordings(d *dataset.Dataset) error {
	k := keysOf([]*dataset.Dataset{d}, d.Classes)
	if len(d.Recordings) > 1 && k.oneClassEach() && k.fewest(d.Classes, byRecordings) == 1 {
		return errOneRecording
	}
	return nil
}

// ownTrials is a copy of a person's dataset with the classes that can be decoded
// from that person alone. It fails if they can have no result of their own.
func ownTrials(all *dataset.Dataset) (*dataset.Dataset, error) {
	d := *all
	d.Trials, d.Warnings = slices.Clone(d.Trials), slices.Clone(d.Warnings)
	if err := checkRecordings(&d); err != nil {
		return nil, err
	}
	if err := d.DropRareClasses(); err != nil {
		return nil, err
	}
	// A class with no trial hid the others from the first check.
	return &d, checkRecordings(&d)
}

// personCohort decides how one person's trials can be held out.
func (s *study) personCohort(ctx context.Context, p *person) (*cohort, error) {
	if err := s.load(ctx, p); err != nil {
		return nil, err
	}
	d, err := ownTrials(p.data)
	if err != nil {
		return nil, err
	}
	c := &cohort{study: s, subject: p.subject, members: []*dataset.Dataset{d}, classes: d.Classes, heldOut: byTrials}
	c.excuses = sync.OnceValue(func() map[eeg.ChannelType]string { return excuses(ctx, *d) })
	c.base = c.newResult(p.paths)
	c.base.Warnings, c.base.Cleaning = append(c.base.Warnings, d.Warnings...), describeCleaning(d)
	for _, incident := range d.Incidents() {
		c.base.Incidents = append(c.base.Incidents, Incident(incident))
	}

	arranged := d.Arrangement()
	if arranged.OneClassEach {
		c.heldOut = byRecordings
		c.base.Warnings = append(c.base.Warnings, "each recording holds one class, so whole recordings were held out, and each counts as one observation")
	}
	c.base.Order = &Order{Tied: arranged.Tied, PValue: arranged.P}
	if arranged.Tied {
		const why = "the classes were recorded in blocks, so class is tied to time, and slow drift can pass for it; "
		if c.confounded = keysOf(c.members, c.classes).fewest(c.classes, byBlocks) < 2; c.confounded {
			c.base.trap("blocks", why+"with one block a class, nothing can tell the two apart. Shuffle the classes")
		} else {
			c.heldOut = byBlocks
			c.base.trap("blocks", why+"whole blocks were held out, and each counts as one observation")
		}
	}
	c.base.CueResponse, err = cueResponse(ctx, d)
	return c, err
}

// pooledCohort holds out whole people.
func (s *study) pooledCohort(ctx context.Context) (*cohort, error) {
	c := &cohort{study: s, heldOut: byPeople}
	var paths, warnings []string
	for _, p := range s.people {
		err := s.load(ctx, p)
		if err == nil && len(p.data.Trials) == 0 {
			err = errors.New("every trial was rejected")
		}
		if err != nil {
			warnings = append(warnings, leftOut(p.subject, err))
			continue
		}
		for _, w := range p.data.Warnings {
			warnings = append(warnings, p.subject+": "+w)
		}
		if len(c.members) > 0 && p.data.Window != c.members[0].Window {
			return nil, errors.New("the people's windows differ; give one for all with --window")
		}
		c.members, paths = append(c.members, p.data), append(paths, p.paths...)
		for _, t := range p.data.Trials {
			if class := p.data.Classes[t.Class]; !slices.Contains(c.classes, class) {
				c.classes = append(c.classes, class)
			}
		}
	}
	if len(c.members) < 2 {
		return nil, errors.New("fewer than two people have usable trials")
	}
	slices.SortStableFunc(c.classes, func(a, b string) int {
		return slices.Index(c.members[0].Classes, a) - slices.Index(c.members[0].Classes, b)
	})
	if len(c.classes) < 2 || keysOf(c.members, c.classes).fewest(c.classes, byPeople) < 2 {
		return nil, fmt.Errorf("each of the classes %q must have been recorded from two people or more", c.classes)
	}
	var err error
	if c.members, err = dataset.Conform(c.members); err != nil {
		return nil, err
	}
	c.base = c.newResult(paths)
	if err = markCopies(c.base, c.members); err != nil {
		return nil, err
	}
	if c.transferOnly = !c.oneRecordingAClass(); !c.transferOnly {
		c.base.trap("one-recording-a-class", "each person has one recording a class, which a decoder could tell apart whatever the person did; "+
			"so whole people were held out, and nobody has a result of their own")
		c.base.Warnings = append(c.base.Warnings, warnings...)
	}
	return c, nil
}

// oneRecordingAClass reports whether that is how the people were recorded, though
// some may lack a class, so that only their pool can be judged.
func (c *cohort) oneRecordingAClass() (found bool) {
	for _, d := range c.members {
		_, err := ownTrials(d)
		if err == nil {
			return false
		}
		found = found || errors.Is(err, errOneRecording)
	}
	return found && keysOf(c.members, c.classes).oneClassEach()
}

func leftOut(subject string, why error) string {
	return fmt.Sprintf("%s was left out: %v", subject, why)
}

func (c *cohort) newResult(paths []string) *Result {
	d := c.members[0]
	settings := Settings{
		Paths: paths, Target: d.Target, Decoders: c.decoderNames(), Classes: c.classes, Window: Window(d.Window),
		Permutations: c.Permutations, AsPublished: c.AsPublished, NoControls: c.NoControls, Seed: c.Seed,
	}
	if d.Protocol != nil {
		own := d.Protocol.Targets()[0]
		settings.Protocol = d.Protocol.Name
		settings.Planned = c.planned && !d.Amended && d.Target == own.Name && len(c.Classes) == 0 &&
			settings.Window == Window{own.From.Seconds(), own.To.Seconds()}
	}
	r := &Result{Version: version, Subject: c.subject, Settings: settings, Warnings: []string{}, Traps: []Trap{}, Advice: []string{}}
	markSimulated(r, paths, dataset.Simulated)
	return r
}

// markSimulated says whether any of a result's sources is simulated. Among real
// ones that is a trap: a rehearsal would lend them its planted effect.
func markSimulated[T any](r *Result, sources []T, simulated func(T) bool) {
	r.Simulated = slices.ContainsFunc(sources, simulated)
	if r.Simulated && slices.ContainsFunc(sources, func(source T) bool { return !simulated(source) }) {
		r.trap("simulated", "simulated and real recordings are analysed together, so this figure speaks for neither; leave the simulated ones out")
	}
}

func (r *Result) trap(name, message string) {
	r.Traps, r.Warnings = append(r.Traps, Trap{name, message}), append(r.Warnings, message)
}

// design splits the trials of some views of the members, for a decoder.
func (c *cohort) design(members []*dataset.Dataset, heldOut string, d decoder.Decoder) (evaluate.Design, error) {
	t, units := keysOf(members, c.classes).training(c.classes, heldOut, c.Seed)
	if evaluate.Fewest(t) < 2 {
		return evaluate.Design{}, fmt.Errorf("a class is in fewer than two %s", heldOut)
	}
	return evaluate.NewDesign(t, units, d.Folds), nil
}
