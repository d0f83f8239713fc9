package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"paradigm/analysis/internal/epoch"
	"paradigm/eeg"
	"paradigm/protocol"
)

// Place is a window that counts from a trial's anchor or, if there are Codes,
// from the trial's last event up to the anchor that has one of them.
type Place struct {
	Codes []int
	epoch.Window
}

// Question is what is decoded.
type Question struct {
	// Target is the name of the protocol's target, if the classes are one's.
	Target  string
	Classes []string
	Marks   Marks
	Window  epoch.Window
	// Baseline is nil where the protocol has none. Control lies before the class is
	// known, and Cue round the last thing seen or heard.
	Baseline, Control, Cue *Place
	// main is the protocol's own window, when another is decoded.
	main *Place
}

// Marks has, for each class, the labels and codes that anchor its trials.
type Marks [][]string

// ClassOf is the class whose trial an event anchors, or -1.
func (m Marks) ClassOf(e eeg.Event) int {
	return slices.IndexFunc(m, func(marks []string) bool {
		return slices.ContainsFunc(marks, func(mark string) bool { return marked(e, mark) })
	})
}

func (q *Question) anchors(e eeg.Event) bool { return q.Marks.ClassOf(e) >= 0 }

func marked(e eeg.Event, mark string) bool {
	return mark == e.Label && mark != "" || e.Code != 0 && mark == strconv.Itoa(e.Code)
}

// The shortest and longest windows, in seconds.
const shortestWindow, longestWindow = 0.1, 600

// Ask settles the classes and windows of a dataset from Browse, and finds the trials.
func (d *Dataset) Ask(s Selection) error {
	if len(d.Kinds()) == 0 {
		r := d.Recordings[0]
		return fmt.Errorf("%s has no events, so there are no trials to decode. It holds %.0f s of %d channels at %g Hz; check that the triggers reached the amplifier",
			d.name(), float64(r.Samples)/r.RateHz, len(r.Channels), r.RateHz)
	}
	if err := d.chooseClasses(s); err != nil {
		return err
	}
	if s.Window != (epoch.Window{}) {
		if seconds := s.Window.Seconds(); !(seconds >= shortestWindow && seconds <= longestWindow && math.Abs(s.Window.From) <= longestWindow) {
			return fmt.Errorf("the window from %g to %g s must last from %g to %d s; give it in seconds, as in 0.5,3.5", s.Window.From, s.Window.To, shortestWindow, longestWindow)
		}
		d.Window = s.Window
	}
	if d.Window == (epoch.Window{}) {
		d.Window = epoch.Window{To: d.usualRoom()}
		d.warn("no window was given, so 0 to %g s after each event was decoded; choose another with --window", d.Window.To)
	}
	if d.Control == nil && d.Target == "" {
		end := min(d.Window.From, 0)
		d.Control = &Place{Window: epoch.Window{From: end - min(d.Window.Seconds(), 1.5), To: end}}
	}
	if d.Cue == nil {
		d.Cue = &Place{}
	}
	d.Cue.Window = epoch.Window{From: 0, To: 0.6}
	return d.findTrials()
}

// Pose finds, in a dataset from Browse, the trials of a question that was settled on
// other recordings. Some of its classes may have none.
func (d *Dataset) Pose(q Question) error {
	d.Question = q
	return d.findTrials()
}

func (d *Dataset) chooseClasses(s Selection) error {
	if d.Protocol != nil {
		if chosen, err := d.chooseTarget(s); chosen || err != nil {
			return err
		}
	} else if s.Target != "" {
		return fmt.Errorf("%s has no protocol, so there is no target %q; name the protocol with --protocol", d.name(), s.Target)
	}
	if d.Classes = s.Classes; len(d.Classes) == 0 {
		if d.Classes = d.evidentClasses(); d.Classes == nil {
			if len(d.Kinds()) == 1 {
				return d.checkClasses()
			}
			return fmt.Errorf("%s has no protocol, and its classes are not evident. Its events are %s; name two or more with --classes", d.name(), d.listKinds())
		}
		d.warn("no classes were given, so every kind of event is one: %s; choose others with --classes", abridge(d.Classes))
	}
	for _, class := range d.Classes {
		marks := []string{class}
		if !d.hasEvent(class) {
			marks = strings.Split(class, "+")
		}
		for _, mark := range marks {
			if !d.hasEvent(mark) {
				return fmt.Errorf("%s has no event %q. Its events are %s", d.name(), mark, d.listKinds())
			}
		}
		d.Marks = append(d.Marks, marks)
	}
	return d.checkClasses()
}

func (d *Dataset) checkClasses() error {
	if len(d.Classes) < 2 {
		return fmt.Errorf("decoding needs two classes or more, and the events of %s are %s", d.name(), d.listKinds())
	}
	for _, r := range d.Recordings {
		for _, e := range r.Events {
			if first := d.Marks.ClassOf(e); first >= 0 {
				if second := d.Marks[first+1:].ClassOf(e); second >= 0 {
					return fmt.Errorf("the classes %q and %q name the same events; name each once", d.Classes[first], d.Classes[first+1+second])
				}
			}
		}
	}
	return nil
}

// chooseTarget takes the first target that has the name and the classes asked for.
func (d *Dataset) chooseTarget(s Selection) (chosen bool, err error) {
	targets := d.Protocol.Targets()
	var names []string
	for i, target := range targets {
		names = append(names, target.Name)
		if s.Target != "" && target.Name != s.Target {
			continue
		}
		q, ok := askOf(target, s.Classes)
		if !ok {
			continue
		}
		if codes := cueCodes(d.Protocol, target); codes != nil {
			q.Cue = &Place{Codes: codes}
		}
		if own, _ := askOf(targets[0], nil); i > 0 && own.Window != q.Window {
			q.main = &Place{Window: own.Window}
			for _, class := range targets[0].Classes {
				q.main.Codes = append(q.main.Codes, class.Codes...)
			}
		}
		d.Question = q
		return true, d.checkClasses()
	}
	if s.Target != "" && !slices.Contains(names, s.Target) {
		return false, fmt.Errorf("the protocol %q has no target %q; choose from %s", d.Protocol.Name, s.Target, abridge(names))
	}
	return false, nil
}

// askOf poses a target's question, for those of its classes that are named by
// their name or by one of their codes, or for all.
func askOf(target protocol.Target, classes []string) (q Question, ok bool) {
	q = Question{
		Target: target.Name, Window: epoch.Window{From: target.From.Seconds(), To: target.To.Seconds()},
		Baseline: place(target.Baseline), Control: place(target.Control),
	}
	marksOf := map[string][]string{}
	for _, class := range target.Classes {
		q.Classes = append(q.Classes, class.Name)
		for _, code := range class.Codes {
			marksOf[strconv.Itoa(code)] = []string{strconv.Itoa(code)}
		}
	}
	for _, class := range target.Classes {
		marksOf[class.Name] = nil
		for _, code := range class.Codes {
			marksOf[class.Name] = append(marksOf[class.Name], strconv.Itoa(code))
		}
	}
	if len(classes) > 0 {
		q.Classes = classes
	}
	for _, class := range q.Classes {
		marks := marksOf[class]
		if marks == nil {
			for part := range strings.SplitSeq(class, "+") {
				if marksOf[part] == nil {
					return q, false
				}
				marks = append(marks, marksOf[part]...)
			}
		}
		q.Marks = append(q.Marks, marks)
	}
	return q, true
}

// Kind is one kind of event.
type Kind struct {
	// Name is its label or, with none, its code.
	Name        string
	Code, Count int
}

// Kinds counts the events that could be classes.
func (d *Dataset) Kinds() (kinds []Kind) {
	index := map[string]int{}
	for _, r := range d.Recordings {
		ours := markedByUs(r)
		for _, e := range r.Events {
			if e.Practice || e.Void || ours && e.Code >= eeg.CodeStart && e.Code <= eeg.CodeEnd || ours && e.Code == 0 && strings.HasPrefix(e.Label, eeg.NotePrefix) {
				continue
			}
			name := cmp.Or(e.Label, strconv.Itoa(e.Code))
			if _, ok := index[name]; !ok {
				index[name] = len(kinds)
				kinds = append(kinds, Kind{Name: name, Code: e.Code})
			}
			kinds[index[name]].Count++
		}
	}
	slices.SortFunc(kinds, func(a, b Kind) int { return cmp.Or(a.Code-b.Code, strings.Compare(a.Name, b.Name)) })
	return kinds
}

func (d *Dataset) listKinds() string {
	var items []string
	for _, k := range d.Kinds() {
		code := ""
		if k.Code != 0 && k.Name != strconv.Itoa(k.Code) {
			code = fmt.Sprintf("code %d, ", k.Code)
		}
		times := fmt.Sprintf("%d times", k.Count)
		if k.Count == 1 {
			times = "once"
		}
		items = append(items, fmt.Sprintf("%.60q (%s%s)", k.Name, code, times))
	}
	return abridge(items)
}

func (d *Dataset) hasEvent(mark string) bool {
	return slices.ContainsFunc(d.Recordings, func(r *eeg.Recording) bool {
		return slices.ContainsFunc(r.Events, func(e eeg.Event) bool { return marked(e, mark) })
	})
}

// evidentClasses are the kinds of event that recur, if there are just two of them
// or if all are about as frequent. Otherwise some are likely to mark the phases of a trial.
func (d *Dataset) evidentClasses() (classes []string) {
	var counts []int
	for _, k := range d.Kinds() {
		if k.Count >= FewestTrials {
			classes, counts = append(classes, k.Name), append(counts, k.Count)
		}
	}
	if len(classes) < 2 || len(classes) > 2 && 2*slices.Max(counts) > 3*slices.Min(counts) {
		return nil
	}
	return classes
}
