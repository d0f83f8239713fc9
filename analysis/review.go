package analysis

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"paradigm/analysis/internal/dataset"
	"paradigm/analysis/internal/review"
)

// Reviewable is a kind of thing that a reviewer can keep or drop.
type Reviewable string

// The kinds, each with its list in a Cleaning.
const (
	AChannel   Reviewable = "channel"
	ATrial     Reviewable = "trial"
	AComponent Reviewable = "component"
)

// Decision accepts or overrules what the automatic cleaning proposed.
type Decision struct {
	Kind Reviewable
	// Index is into the Channels, Trials or Components of a result's Cleaning.
	Index int
	Drop  bool
}

// Decide stores decisions beside the results of the recordings that r was made
// from. Every later analysis of them honours those; r itself does not change.
func Decide(r *Result, decisions ...Decision) error {
	if r.Cleaning == nil {
		return errors.New("a group cannot be reviewed; review each person")
	}
	for i, path := range r.Settings.Paths {
		stored, err := review.Load(path)
		for _, d := range decisions {
			if err == nil {
				err = r.Cleaning.record(&stored, i, d)
			}
		}
		if err == nil {
			err = stored.Save(path)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// record puts a decision in one recording's review, in place of any on the same thing.
func (c *Cleaning) record(stored *review.Review, recording int, d Decision) error {
	switch i := d.Index; {
	case d.Kind == AChannel && i >= 0 && i < len(c.Channels):
		own := review.Channel{Name: c.Channels[i].Name, Drop: d.Drop}
		stored.Channels = append(slices.DeleteFunc(stored.Channels, func(old review.Channel) bool { return strings.EqualFold(old.Name, own.Name) }), own)
	case d.Kind == ATrial && i >= 0 && i < len(c.Trials):
		if t := c.Trials[i]; t.Recording == recording {
			own := review.Trial{Number: t.Number, Sample: t.Sample, Drop: d.Drop}
			stored.Trials = append(slices.DeleteFunc(stored.Trials, own.Is), own)
		}
	case d.Kind == AComponent && i >= 0 && i < len(c.Components):
		own := review.Component{Channels: c.Components[i].Channels, Map: c.Components[i].Map, Drop: d.Drop}
		stored.Components = append(slices.DeleteFunc(stored.Components, func(old review.Component) bool { return old.Likeness(own) > 0.999 }), own)
	default:
		return fmt.Errorf("there is no %s %d to decide on", d.Kind, i)
	}
	return nil
}

// describeCleaning gives a reviewer what the cleaning found.
func describeCleaning(d *dataset.Dataset) *Cleaning {
	c := &Cleaning{RateHz: d.Recordings[0].RateHz, MainsHz: d.Cleaning.MainsHz, AverageReference: d.Cleaning.AverageReference, Components: []Component{}}
	count := func(j dataset.Judgement) Judgement {
		if j.Reviewed && j.Dropped == (j.Proposed != "") {
			c.Accepted++
		} else if j.Reviewed {
			c.Overruled++
		}
		return Judgement(j)
	}
	for _, channel := range d.Cleaning.Channels {
		c.Channels = append(c.Channels, Channel{channel.Name, brief(channel.Amplitude), count(channel.Judgement)})
	}
	for _, t := range d.Cleaning.Trials {
		c.Trials = append(c.Trials, Trial{t.Recording, t.Sample, t.Number, t.ClassName, brief(t.Amplitude), count(t.Judgement)})
	}
	for _, found := range d.Cleaning.Components {
		component := Component{
			Channels: d.Channels, Evidence: found.Reason, Variance: brief(found.Variance),
			CourseRateHz: found.RateHz, Judgement: count(found.Judgement),
		}
		for _, v := range found.Map {
			component.Map = append(component.Map, brief(v))
		}
		for hz := 1.0; int(math.Round(hz/found.SpectrumStepHz)) < len(found.SpectrumDB) && hz < 0.45*found.RateHz; hz++ {
			component.Spectrum = append(component.Spectrum, brief(found.SpectrumDB[int(math.Round(hz/found.SpectrumStepHz))]))
		}
		for _, v := range found.TimeCourse {
			component.Course = append(component.Course, float32(math.Round(float64(v)*100)/100))
		}
		c.Components = append(c.Components, component)
	}
	return c
}

// brief keeps four digits, which is all that a figure needs.
func brief(x float64) float64 {
	if x == 0 || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0
	}
	scale := math.Pow(10, 3-math.Floor(math.Log10(math.Abs(x))))
	return math.Round(x*scale) / scale
}
