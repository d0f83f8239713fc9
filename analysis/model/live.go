package model

import (
	"math"
	"slices"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/epoch"
	"paradigm/eeg"
)

// lateSeconds is how long after its window's end a trial can still be judged.
const lateSeconds = 30

// Decision is the verdict on one trial.
type Decision struct {
	// Sample is the anchoring event's, and End the first after those that were used.
	Sample int `json:"sample"`
	End    int `json:"end"`
	// Class is the one that was cued, which plays no part in Predicted.
	Class     string `json:"class"`
	Predicted string `json:"predicted"`
	// Probabilities has one entry for each of the model's classes. They are the decoder's
	// own, and most decoders are surer than they should be.
	Probabilities []float64 `json:"probabilities"`
	// Dead names the model's channels that had no signal, and counted as zeros.
	Dead []string `json:"dead,omitempty"`
}

// Live judges each trial of a stream as its window ends. It is not safe for concurrent use.
type Live struct {
	model            *Model
	history          *history
	window, baseline *window
	// waiting holds the anchors that are yet to be judged. landmarks holds all
	// anchors and the events that place a baseline, in order of sample.
	waiting, landmarks []eeg.Event
}

// Live starts decoding a stream with those channels, or says why the model does not fit.
func (m *Model) Live(rateHz float64, channels []eeg.Channel) (*Live, error) {
	picks, err := m.pick(rateHz, channels)
	if err != nil {
		return nil, err
	}
	recipe := m.Trial.Recipe
	l, seconds := &Live{model: m, window: newWindow(recipe, recipe.Window)}, lateSeconds+recipe.Window.Seconds()
	if b := m.Baseline; b != nil {
		l.baseline = newWindow(recipe, b.Window)
		// The baseline's event may come long before the anchor.
		seconds += lateSeconds + math.Abs(recipe.Window.From) + math.Abs(b.From) + math.Abs(b.To)
	}
	l.history = newHistory(picks, rateHz, seconds)
	return l, nil
}

func (l *Live) classOf(e eeg.Event) int { return l.model.Marks.ClassOf(e) }

// Mark takes an event, before or after its samples. Those that mean nothing to the model are ignored.
func (l *Live) Mark(e eeg.Event) {
	insert := func(events []eeg.Event) []eeg.Event {
		at, _ := slices.BinarySearchFunc(events, e.Sample+1, func(e eeg.Event, sample int) int { return e.Sample - sample })
		return slices.Insert(events, at, e)
	}
	anchors := l.classOf(e) >= 0
	if anchors {
		l.waiting = insert(l.waiting)
	}
	if b := l.model.Baseline; b != nil && (anchors || slices.Contains(b.Codes, e.Code)) {
		l.landmarks = insert(l.landmarks)
	}
}

// Break says that the next samples do not continue the last, though their numbers may.
func (l *Live) Break() { l.history.from = l.history.to }

// Push takes the samples from first on, with one slice for each of the stream's channels,
// and returns the decisions that they complete. A jump in first is a gap, and a trial
// across one gets no decision.
func (l *Live) Push(first int, data [][]float32) (decisions []Decision) {
	l.history.add(first, data, func() {
		for len(l.waiting) > 0 {
			anchor := l.waiting[0]
			end := l.window.end(anchor.Sample)
			before, placed := l.baselineOf(anchor)
			if l.baseline != nil && placed {
				end = max(end, l.baseline.end(before))
			}
			if end > l.history.to {
				return
			}
			l.waiting = l.waiting[1:]
			if !placed {
				continue
			}
			if d, ok := l.decide(anchor, before); ok {
				d.End = end
				decisions = append(decisions, d)
			}
		}
	})
	return decisions
}

// baselineOf finds the event from which a trial's baseline counts: the anchor itself, or
// the last with one of its codes since the anchor before.
func (l *Live) baselineOf(anchor eeg.Event) (sample int, ok bool) {
	b := l.model.Baseline
	if b == nil || b.Codes == nil || slices.Contains(b.Codes, anchor.Code) {
		return anchor.Sample, true
	}
	for _, e := range slices.Backward(l.landmarks) {
		if e.Sample <= anchor.Sample && e != anchor {
			return e.Sample, l.classOf(e) < 0
		}
	}
	return anchor.Sample, false
}

func (l *Live) decide(anchor eeg.Event, baselineAt int) (Decision, bool) {
	var baseline epoch.Epoch
	e, dead, ok := l.window.cut(l.history, anchor.Sample)
	if ok && l.baseline != nil {
		baseline, _, ok = l.baseline.cut(l.history, baselineAt)
	}
	if !ok {
		return Decision{}, false
	}
	about, scores := l.model.About, l.model.Trial.scores(e, baseline)
	d := Decision{
		Sample: anchor.Sample, Class: about.Classes[l.classOf(anchor)],
		Predicted: about.Classes[decoder.Best(scores)], Probabilities: probabilities(scores),
	}
	for _, c := range dead {
		d.Dead = append(d.Dead, about.Channels[c])
	}
	return d, !slices.ContainsFunc(d.Probabilities, math.IsNaN)
}
