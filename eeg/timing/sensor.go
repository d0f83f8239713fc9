package timing

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"paradigm/eeg"
	"paradigm/eeg/timing/internal/onset"
)

func newAudit(r *eeg.Recording) *Audit {
	return &Audit{Version: version, RateHz: r.RateHz, Sensors: []Sensor{}, Events: []Event{}, Flagged: []Flag{}, Warnings: []string{}}
}

func (a *Audit) warnf(format string, args ...any) {
	a.Warnings = append(a.Warnings, fmt.Sprintf(format, args...))
}

func (a *Audit) milliseconds(samples float64) float64 { return 1000 * samples / a.RateHz }

// findOnsets returns the onset on a channel after each trigger, or onset.None.
// The edge of a gap is no onset.
func findOnsets(r *eeg.Recording, channel int, triggers []int) ([]int, error) {
	x, err := r.ReadChannel(channel, 0, r.Samples)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", r.Path, err)
	}
	onsets := onset.Find(x, r.RateHz, triggers)
	margin := int(0.05*r.RateHz) + 1
	for i, at := range onsets {
		if slices.ContainsFunc(r.Gaps, func(g eeg.Gap) bool { return at > g.Sample-margin && at < g.Sample+g.Length+margin }) {
			onsets[i] = onset.None
		}
	}
	return onsets, nil
}

// moveToOnset places an event, whose trigger left at that sample, where its sensor saw it.
func (a *Audit) moveToOnset(e *Event, trigger, at int) {
	e.OnsetSample, e.LagMs = &at, new(a.milliseconds(float64(at-trigger)))
	e.Sample, e.PlacedBy = at, eeg.BySensor
}

// summarize fills in the sensors' figures and the overall ones from the events.
func (a *Audit) summarize(sensors []string) {
	var all, deviations []float64
	for _, name := range sensors {
		s := Sensor{Channel: name}
		var lags []float64
		for _, e := range a.Events {
			if e.Sensor == name && e.Sample >= 0 {
				s.Cues++
				if e.LagMs != nil {
					lags = append(lags, *e.LagMs)
				}
			}
		}
		if s.Seen = len(lags); s.Seen > 0 {
			s.LagMs, s.JitterMs = stat.Mean(lags, nil), deviation(lags)
			s.MinMs, s.MaxMs = slices.Min(lags), slices.Max(lags)
		}
		for _, lag := range lags {
			all, deviations = append(all, lag), append(deviations, lag-s.LagMs)
		}
		switch {
		case s.Seen == 0 && s.Cues > 0:
			a.warnf("sensor %s saw none of its %d cues; check that it is plugged in, and lies on the patch or gets the sound", name, s.Cues)
		case s.Seen < s.Cues:
			a.warnf("sensor %s missed %d of its %d cues%s", name, s.Cues-s.Seen, s.Cues, a.fellOff(name))
		}
		a.Sensors = append(a.Sensors, s)
	}
	if len(all) > 0 {
		a.LagMs, a.JitterMs = new(stat.Mean(all, nil)), new(deviation(deviations))
	}
}

// fellOff remarks on a sensor that saw nothing from some moment on.
func (a *Audit) fellOff(sensor string) string {
	lastSeen, missedSince := 0, 0
	for _, e := range a.Events {
		switch {
		case e.Sensor != sensor || e.Sample < 0:
		case e.OnsetSample != nil:
			lastSeen, missedSince = e.Sample, 0
		default:
			missedSince++
		}
	}
	if missedSince < 3 {
		return ""
	}
	return fmt.Sprintf(", and saw none after %.0f s: it may have fallen off", math.Ceil(float64(lastSeen)/a.RateHz))
}

// deviation is the standard deviation, or 0 for a single value.
func deviation(x []float64) float64 {
	if len(x) < 2 {
		return 0
	}
	return stat.StdDev(x, nil)
}
