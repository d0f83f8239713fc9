package figure

import (
	"cmp"
	"fmt"
	"strings"

	"paradigm/analysis"
	"paradigm/analysis/chart"
	"paradigm/analysis/figure/internal/paint"
	"paradigm/analysis/internal/phrase"
)

func cleaning(c *analysis.Cleaning) []Figure {
	var channels, trials amplitudes
	var channelNames []string
	for i, channel := range c.Channels {
		channels.add(channel.Name, i+1, channel.Amplitude, channel.Judgement)
		channelNames = append(channelNames, channel.Name)
	}
	trialAxis := "Trial"
	for i, trial := range c.Trials {
		place := c.TrialNumber(i)
		if severalRecordings(c) {
			place, trialAxis = i+1, "Trials of all recordings, in order"
		}
		trials.add(trialName(c, i), place, trial.Amplitude, trial.Judgement)
	}
	var all []Figure
	if len(c.Channels) > 0 {
		all = append(all, channels.figure("channels", "Channels", "The usual size of each EEG channel's signal.",
			paint.Points{XLabel: "Channel", Names: channelNames, YLabel: "Standard deviation (µV)"}))
	}
	if len(c.Trials) > 0 {
		all = append(all, trials.figure("trials", "Trials", "The largest swing of each trial, after cleaning.",
			paint.Points{XLabel: trialAxis, YLabel: "Peak to peak (µV)"}))
	}
	removed := chart.Scalps{Signed: true}
	for i, component := range c.Components {
		if component.Dropped {
			removed.Channels = component.Channels
			removed.Maps = append(removed.Maps, chart.Series{Name: fmt.Sprintf("%d: %s", i+1, cmp.Or(component.Proposed, "in review")), Values: component.Map})
		}
	}
	if len(removed.Maps) > 0 {
		f := scalps(removed)
		f.ID, f.Title, f.Group = "removed-components", "Components removed", Quality
		f.Caption = fmt.Sprintf("%d of %d independent components, seen from above with the nose at the top.", len(removed.Maps), len(c.Components))
		all = append(all, f)
	}
	return all
}

// amplitudes sorts channels or trials into those kept and those removed.
type amplitudes struct {
	kept, removed paint.PointSet
	data          Table
}

func (a *amplitudes) add(name string, place int, size float64, j analysis.Judgement) {
	a.data.add(name, number(size), j.Proposed, yesNo(j.Dropped))
	set := &a.kept
	if j.Dropped {
		set = &a.removed
	}
	set.Add(float64(place), size)
}

func (a *amplitudes) figure(id, title, caption string, points paint.Points) Figure {
	a.kept.Name, a.removed.Name, a.removed.Alarming = "kept", "removed", true
	points.Sets, points.FromZero = []paint.PointSet{a.kept, a.removed}, true
	a.data.Header = []string{points.XLabel, points.YLabel, "proposed because", "removed"}
	return Figure{
		ID: id, Title: title, Group: Quality, Width: 720, Height: 260, Data: a.data, drawing: points,
		Caption: fmt.Sprintf("%s Removed: %d of %d.", caption, len(a.removed.X), len(a.data.Rows)),
	}
}

// Component draws an independent component for review: its map, spectrum and
// time course. The index counts from 0, and is shown from 1.
func Component(c analysis.Component, index int) Figure {
	spectrum := chart.Lines{XLabel: "Frequency (Hz)", YLabel: "Power (dB)", Series: []chart.Series{{Values: c.Spectrum}}}
	for i := range c.Spectrum {
		spectrum.X = append(spectrum.X, float64(i+1))
	}
	course := chart.Lines{XLabel: "Time, over successive trials (s)", Series: make([]chart.Series, 1)}
	for i, x := range c.Course {
		course.X = append(course.X, float64(i)/cmp.Or(c.CourseRateHz, 1))
		course.Series[0].Values = append(course.Series[0].Values, float64(x))
	}
	pattern := chart.Scalps{Channels: c.Channels, Maps: []chart.Series{{Name: phrase.Percent(c.Variance) + " of the variance", Values: c.Map}}, Signed: true}
	f := scalps(pattern)
	f.ID, f.Title, f.Group = fmt.Sprint("component-", index+1), fmt.Sprint("Component ", index+1), Quality
	f.Caption = "Not proposed for removal."
	if c.Proposed != "" {
		f.Caption = "Proposed for removal: " + c.Proposed + "."
	}
	f.Caption = strings.TrimSpace(f.Caption + " " + c.Evidence)
	f.Width, f.Height = 640, 380
	f.drawing = paint.Panels{Left: paint.Scalps(pattern), Right: paint.Lines(spectrum), Below: paint.Lines(course)}
	return identify([]Figure{f})[0]
}
