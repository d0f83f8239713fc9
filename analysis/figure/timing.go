package figure

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"paradigm/analysis/figure/internal/paint"
	"paradigm/eeg"
	"paradigm/eeg/timing"
)

const runTime = "Time in the recording (s)"

// OfAudit gives the figures of a timing audit: the lag of every cue that a
// sensor saw, and every code with what placed it and what went wrong.
func OfAudit(a *timing.Audit) []Figure {
	var all []Figure
	if a.LagMs != nil && a.JitterMs != nil {
		all = append(all, lags(a))
	}
	if len(a.Events) > 0 {
		all = append(all, codes(a))
	}
	return identify(all)
}

func seconds(a *timing.Audit, sample int) float64 { return float64(sample) / cmp.Or(a.RateHz, 1) }

func lags(a *timing.Audit) Figure {
	points := paint.Points{XLabel: runTime, YLabel: "Trigger to onset (ms)"}
	data := Table{Header: []string{"time (s)", "code", "label", "sensor", "lag (ms)"}}
	for _, e := range a.Events {
		if e.LagMs == nil {
			continue
		}
		at := slices.IndexFunc(points.Sets, func(s paint.PointSet) bool { return s.Name == e.Sensor })
		if at < 0 {
			at, points.Sets = len(points.Sets), append(points.Sets, paint.PointSet{Name: e.Sensor})
		}
		points.Sets[at].Add(seconds(a, e.Sample), *e.LagMs)
		data.add(fmt.Sprintf("%.4f", seconds(a, e.Sample)), strconv.Itoa(e.Code), e.Label, e.Sensor, number(*e.LagMs))
	}
	return Figure{
		ID: "cue-lags", Title: "The lag of every cue", Group: Timing, Width: 720, Height: 280, Data: data, drawing: points,
		Caption: fmt.Sprintf("From each trigger to the onset that a sensor saw: lag %.2f ms, jitter %.2f ms (SD). One sample is %.2f ms.",
			*a.LagMs, *a.JitterMs, 1000*seconds(a, 1)),
	}
}

func codes(a *timing.Audit) Figure {
	var faults []timing.Fault
	caption := "Each cue's code, and what placed it on its sample."
	if c := a.Codes; c != nil {
		faults = c.Faults
		caption += fmt.Sprintf(" Of %d codes sent, %d were recorded as sent and on time.", c.Sent, c.Matched)
	}
	var used []int
	cues := slices.DeleteFunc(slices.Clone(a.Events), func(e timing.Event) bool { return e.Code == 0 })
	for _, e := range cues {
		used = append(used, e.Code)
	}
	for _, f := range faults {
		used = append(used, cmp.Or(f.Sent, f.Recorded))
	}
	slices.Sort(used)
	used = slices.Compact(used)
	row := func(code int) float64 {
		at, _ := slices.BinarySearch(used, code)
		return float64(at + 1)
	}

	points := paint.Points{XLabel: runTime, YLabel: "Code"}
	for _, code := range used {
		points.RowNames = append(points.RowNames, strconv.Itoa(code))
	}
	data := Table{Header: []string{"sample", "code", "label", "trial", "placed by"}}
	placements := []eeg.Placement{eeg.ByTrigger, eeg.BySensor, eeg.ByClock}
	for _, by := range placements {
		points.Sets = append(points.Sets, paint.PointSet{Name: "by the " + string(by)})
	}
	for _, e := range cues {
		data.add(strconv.Itoa(e.Sample), strconv.Itoa(e.Code), e.Label, strconv.Itoa(e.Trial), string(e.PlacedBy))
		if at := slices.Index(placements, e.PlacedBy); at >= 0 {
			points.Sets[at].Add(seconds(a, e.Sample), row(e.Code))
		}
	}
	wrong := paint.PointSet{Name: "missing, extra, changed or late", Alarming: true}
	for _, f := range faults {
		wrong.Add(seconds(a, f.Sample), row(cmp.Or(f.Sent, f.Recorded)))
	}
	points.Sets = append(points.Sets, wrong)
	return Figure{
		ID: "cue-codes", Title: "Every cue", Caption: caption, Group: Timing,
		Width: 720, Height: min(520, max(220, 90+16*len(used))), Data: data, drawing: points,
	}
}

// TablesOfAudit gives the tables of a timing audit; those with no rows are left out.
func TablesOfAudit(a *timing.Audit) []Table {
	sensors := Table{ID: "sensors", Title: "Sensors", Header: []string{"channel", "cues", "seen", "lag (ms)", "jitter (ms)", "least (ms)", "most (ms)"}}
	for _, s := range a.Sensors {
		ms := func(x float64) string {
			if s.Seen == 0 {
				return "n/a"
			}
			return fmt.Sprintf("%.2f", x)
		}
		sensors.add(s.Channel, strconv.Itoa(s.Cues), strconv.Itoa(s.Seen), ms(s.LagMs), ms(s.JitterMs), ms(s.MinMs), ms(s.MaxMs))
	}
	sent := Table{ID: "codes", Title: "Codes sent against codes recorded", Header: []string{"sent", "recorded", "as sent and on time", "jitter, sent to recorded (ms)", "drift (ppm)"}}
	faults := Table{ID: "code-faults", Title: "Codes that were not recorded as sent", Header: []string{"trial", "time (s)", "fault"}}
	if c := a.Codes; c != nil {
		sent.add(strconv.Itoa(c.Sent), strconv.Itoa(c.Recorded), strconv.Itoa(c.Matched), fmt.Sprintf("%.2f", c.JitterMs), fmt.Sprintf("%.1f", c.DriftPPM))
		for _, f := range c.Faults {
			trial := "n/a"
			if f.Trial > 0 {
				trial = strconv.Itoa(f.Trial)
			}
			faults.add(trial, fmt.Sprintf("%.3f", seconds(a, f.Sample)), f.String())
		}
	}
	flagged := Table{ID: "flagged-trials", Title: "Trials whose timing is in doubt", Header: []string{"trial", "reason"}}
	for _, flag := range a.Flagged {
		flagged.add(strconv.Itoa(flag.Trial), flag.Reason)
	}
	var all []Table
	for _, t := range []Table{sensors, sent, faults, flagged} {
		if t.Group = Timing; len(t.Rows) > 0 {
			all = append(all, t)
		}
	}
	return all
}
