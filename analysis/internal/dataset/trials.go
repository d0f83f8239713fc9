package dataset

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"paradigm/analysis/internal/epoch"
	"paradigm/eeg"
)

// findTrials lists the trials whose windows lie whole within a recording.
func (d *Dataset) findTrials() error {
	var broken, overlapping int
	for i, r := range d.Recordings {
		found, end := 0, math.MinInt
		r.Events = d.events(r)
		for _, e := range r.Events {
			t := Trial{Recording: i, Class: d.Marks.ClassOf(e), Sample: e.Sample, Code: e.Code, Number: e.Trial}
			if t.Class < 0 || e.Practice || e.Void {
				continue
			}
			found++
			from, to, ok := d.locate(t, Place{Window: d.Window})
			if !ok {
				broken++
				continue
			}
			if from < end {
				overlapping++
			}
			d.Trials, end = append(d.Trials, t), to
		}
		if found == 0 && len(d.Recordings) > 1 {
			d.warn("%s has no trial of these classes", r.Path)
		}
	}
	if d.Baseline != nil {
		if whole := d.Having(*d.Baseline).Trials; 2*len(whole) < len(d.Trials) {
			d.Baseline = nil
			d.warn("the protocol's baseline was not recorded for most trials, so none was used")
		} else {
			d.Trials, broken = whole, broken+len(d.Trials)-len(whole)
		}
	}
	if len(d.Trials) == 0 && broken > 0 {
		return fmt.Errorf("%s: the window from %g to %g s of every trial runs into a gap or off the recording; choose a shorter one with --window",
			d.name(), d.Window.From, d.Window.To)
	}
	if len(d.Trials) == 0 {
		return fmt.Errorf("%s has no trials of %s. Its events are %s", d.name(), abridge(d.Classes), d.listKinds())
	}
	if broken > 0 {
		d.warn("%d of %d trials were left out, since they run into a gap or off the recording", broken, broken+len(d.Trials))
	}
	if overlapping > len(d.Trials)/10 {
		d.warn("the windows of %d trials overlap the one before, so the trials are not quite independent; a shorter window avoids that", overlapping)
	}
	return nil
}

// Has reports whether a trial has that place, whole and with no gap in it.
func (d *Dataset) Has(t Trial, p Place) bool {
	_, _, ok := d.locate(t, p)
	return ok
}

// locate gives the samples of a trial's place.
func (d *Dataset) locate(t Trial, p Place) (from, to int, ok bool) {
	r := d.Recordings[t.Recording]
	anchor, ok := d.anchorOf(t, p.Codes)
	offset, length := Recipe{SourceHz: r.RateHz, Window: p.Window}.Span()
	from, to = anchor+offset, anchor+offset+length
	// Time is unknown across a gap, so none may lie between the event and its window.
	first, last := stretch(r, anchor)
	return from, to, ok && from >= first && to <= last
}

// anchorOf is the sample of the trial's event that has one of the codes: the last
// up to its anchor, or failing that the first after it.
func (d *Dataset) anchorOf(t Trial, codes []int) (sample int, ok bool) {
	if codes == nil || slices.Contains(codes, t.Code) {
		return t.Sample, true
	}
	events := d.Recordings[t.Recording].Events
	at := sort.Search(len(events), func(i int) bool { return events[i].Sample > t.Sample })
	for i := at - 1; i >= 0 && (events[i].Trial == t.Number || events[i].Trial == 0); i-- {
		if slices.Contains(codes, events[i].Code) {
			return events[i].Sample, true
		}
	}
	for i := at; i < len(events) && (events[i].Trial == t.Number || events[i].Trial == 0); i++ {
		if slices.Contains(codes, events[i].Code) {
			return events[i].Sample, true
		}
	}
	return 0, false
}

// stretch gives the unbroken samples round one sample; none, if it lies in a gap.
func stretch(r *eeg.Recording, sample int) (from, to int) {
	to = r.Samples
	next := sort.Search(len(r.Gaps), func(i int) bool { return r.Gaps[i].Sample > sample })
	if next < len(r.Gaps) {
		to = min(r.Gaps[next].Sample, to)
	}
	if next > 0 {
		from = r.Gaps[next-1].Sample + r.Gaps[next-1].Length
	}
	if sample < from {
		return sample, sample
	}
	return from, to
}

// usualRoom is how many seconds nine trials in ten have before the next trial or
// gap, to a tenth, and from 0.5 to 3.
func (d *Dataset) usualRoom() float64 {
	var rooms []float64
	for _, r := range d.Recordings {
		next := r.Samples
		for _, e := range slices.Backward(r.Events) {
			if d.anchors(e) {
				_, end := stretch(r, e.Sample)
				rooms, next = append(rooms, float64(min(next, end)-e.Sample)/r.RateHz), e.Sample
			}
		}
	}
	if len(rooms) == 0 {
		return 1
	}
	slices.Sort(rooms)
	return min(max(math.Floor(rooms[len(rooms)/10]*10+1e-6)/10, 0.5), 3)
}

// segment is a stretch of a recording.
type segment struct {
	recording, from int
	window          epoch.Window
}

// segments picks the stretches that cleaning learns from: 2 s before to 8 s after
// each trial's event, or to the end of its window, with no overlap, and about
// budget seconds in all, spread evenly over the session.
func (d *Dataset) segments(budget float64) []segment {
	var all []segment
	var total float64
	recording, end := -1, 0
	for _, t := range d.Trials {
		r := d.Recordings[t.Recording]
		if t.Recording != recording {
			recording, end = t.Recording, 0
		}
		if t.Sample < end {
			continue
		}
		from, to := stretch(r, t.Sample)
		from = max(from, end, t.Sample+int(min(d.Window.From, -2)*r.RateHz))
		end = min(to, t.Sample+int(math.Ceil(max(min(d.Window.To, 20), 8)*r.RateHz)))
		if seconds := float64(end-from) / r.RateHz; seconds > 0 {
			all, total = append(all, segment{recording, from, epoch.Window{To: seconds}}), total+seconds
		}
	}
	picked := make([]segment, min(int(math.Ceil(float64(len(all))*budget/total)), len(all)))
	for i := range picked {
		picked[i] = all[i*len(all)/len(picked)]
	}
	return picked
}
