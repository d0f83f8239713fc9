package model

import (
	"math"
	"reflect"
	"slices"

	"paradigm/analysis/internal/dataset"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/kernel"
	"paradigm/eeg"
)

// Limits that no trained model comes near.
const (
	longestSeconds = 10 * 60 * 60
	mostValues     = 1 << 30
	largestSize    = 1 << 24
	lowestEdgeHz   = 0.1
)

// sound tries the model out, so that a file that was edited and given a new checksum
// fails here and not in the middle of a session. Most faults then show as a panic. Running
// out of memory cannot be recovered from, so every size is looked at first.
func (m *Model) sound() (ok bool) {
	defer func() { ok = recover() == nil && ok }()
	a := m.About
	distinct := slices.Compact(slices.Sorted(slices.Values(a.Classes)))
	if len(a.Classes) < 2 || len(distinct) != len(a.Classes) || len(m.Marks) != len(a.Classes) ||
		m.Trial.Recipe.Window != epoch.Window(a.Window) || !m.Trial.works(a, len(a.Classes), m.Baseline) {
		return false
	}
	if a.Speller == nil || m.Segment == nil {
		return a.Speller == nil && m.Segment == nil
	}
	return a.Speller.Signal != a.Speller.Pause && slices.Contains(a.Classes, a.Speller.Signal) && slices.Contains(a.Classes, a.Speller.Pause) &&
		math.Abs(m.Segment.Recipe.Window.Seconds()-SegmentLength.Seconds()) < 1e-6 && m.Segment.works(a, 2, nil)
}

func (c *classifier) works(a Info, classes int, baseline *dataset.Place) bool {
	r := c.Recipe
	if c.Fitted.Decoder != a.Decoder || r.SourceHz != a.RateHz || !slices.Equal(r.Channels, a.Channels) ||
		!plausible(r, r.Window) || baseline != nil && !plausible(r, baseline.Window) || !wellSized(reflect.ValueOf(c), r.RateHz) {
		return false
	}
	var before epoch.Epoch
	if baseline != nil {
		before = probe(r, baseline.Window)
	}
	scores := c.scores(probe(r, r.Window), before)
	return len(scores) == classes && !slices.ContainsFunc(probabilities(scores), math.IsNaN)
}

// plausible reports whether a recipe can cut a window in a sensible time and memory.
func plausible(r dataset.Recipe, w epoch.Window) bool {
	reach := math.Abs(w.From) + math.Abs(w.To) + lateSeconds
	return len(r.Channels) > 0 && r.RateHz >= 1 && r.RateHz <= r.SourceHz && r.SourceHz <= eeg.MaxRateHz &&
		(r.LowHz == 0 || r.LowHz >= lowestEdgeHz) && (r.Spatial.Rows == 0 || r.Spatial.Rows == len(r.Channels)) &&
		w.To > w.From && reach < longestSeconds && reach*r.SourceHz*float64(len(r.Channels)) < mostValues
}

// wellSized looks through any decoder's stored fields for what decides its memory and time:
// matrices must hold their values, tables have no empty row, sizes are modest, and each
// RateHz is that of the epochs.
func wellSized(v reflect.Value, rateHz float64) bool {
	switch v.Kind() {
	case reflect.Int:
		return v.Int() <= largestSize
	case reflect.Pointer, reflect.Interface:
		return v.IsNil() || wellSized(v.Elem(), rateHz)
	case reflect.Slice, reflect.Array:
		if table, ok := v.Interface().([][]float32); ok {
			return !slices.ContainsFunc(table, func(row []float32) bool { return len(row) == 0 })
		}
		for i := range v.Len() {
			if !wellSized(v.Index(i), rateHz) {
				return false
			}
		}
	case reflect.Struct:
		if m, ok := v.Interface().(kernel.Matrix); ok {
			return min(m.Rows, m.Cols) >= 0 && max(m.Rows, m.Cols) <= largestSize && m.Rows*m.Cols <= len(m.Data)
		}
		for field, value := range v.Fields() {
			if field.IsExported() && (field.Name == "RateHz" && value.Float() != rateHz || !wellSized(value, rateHz)) {
				return false
			}
		}
	}
	return true
}

// probe is an epoch of something like noise.
func probe(r dataset.Recipe, w epoch.Window) epoch.Epoch {
	r.Window = w
	_, length := r.Span()
	raw := make([][]float32, len(r.Channels))
	for i := range raw {
		raw[i] = make([]float32, length)
		for t := range length {
			raw[i][t] = float32(10 * math.Sin(float64(t+i)*float64(t+1)))
		}
	}
	return r.Cut(raw)
}
