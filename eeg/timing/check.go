package timing

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"paradigm/eeg"
	"paradigm/eeg/internal/robust"
	"paradigm/eeg/timing/internal/match"
	"paradigm/eeg/timing/internal/onset"
)

// Cue is a cue or a run marker as the presenting computer logged it.
type Cue struct {
	// Code is 0 for a cue that has none.
	Code  int
	Label string
	Trial int
	// Time is when its trigger left, or would have, by the host's clock.
	Time time.Duration
	// Unsent says that the code did not leave: there is no line, or the port failed.
	Unsent bool
	// Sensor names the channel that should see the cue, if there is one.
	Sensor string
	// Lag is the known time from trigger to onset. It is added if no sensor saw the cue.
	Lag time.Duration
}

// Log is what the presenting computer knows of a run.
type Log struct {
	Cues []Cue
	// Clock gives the sample at a host time. It is nil for a recording made by
	// another program, which the codes alone must then place.
	Clock func(time.Duration) float64
	// Speed is how many times faster than life the run was played; 0 means 1.
	Speed float64
	// Flags are doubts known already, such as late frames and underruns.
	Flags []Flag
}

// Check places each cue of a log in the recording, by its sensor, its trigger
// or the clock, whichever is the best at hand, and reports each code that was
// not recorded as sent. The audit's Events are the log's Cues, in their order.
// The recording's events must be those that its file holds.
//
// With no Clock, the recording may hold other runs, start late, end early or
// pause; Check fails if it does not hold this run.
func Check(r *eeg.Recording, log Log) (*Audit, error) {
	c := checker{Audit: newAudit(r), recording: r, log: log, speed: cmp.Or(log.Speed, 1), left: map[int]int{}}
	c.Flagged = append(c.Flagged, log.Flags...)
	if err := c.matchCodes(); err != nil {
		return nil, err
	}
	c.placeCues()
	if err := c.consultSensors(); err != nil {
		return nil, err
	}
	c.Flagged = slices.DeleteFunc(c.Flagged, func(f Flag) bool { return f.Trial == 0 })
	slices.SortFunc(c.Flagged, func(a, b Flag) int { return cmp.Or(cmp.Compare(a.Trial, b.Trial), cmp.Compare(a.Reason, b.Reason)) })
	c.Flagged = slices.Compact(c.Flagged)
	return c.Audit, nil
}

type checker struct {
	*Audit
	recording *eeg.Recording
	log       Log
	speed     float64

	sent     []int       // the cues whose codes left, in order of time
	recorded []eeg.Event // the events that have codes
	match    *match.Result
	left     map[int]int // for a cue whose code came late, the sample at which it was sent
}

// seconds converts a host time to one that passes as the recording's does.
func (c *checker) seconds(t time.Duration) float64 {
	if c.log.Clock != nil {
		return c.log.Clock(t) / c.RateHz
	}
	return t.Seconds() * c.speed
}

func (c *checker) matchCodes() (err error) {
	for i, cue := range c.log.Cues {
		if cue.Code != 0 && !cue.Unsent {
			c.sent = append(c.sent, i)
		}
	}
	slices.SortStableFunc(c.sent, func(a, b int) int { return cmp.Compare(c.log.Cues[a].Time, c.log.Cues[b].Time) })
	var sent, recorded []match.Mark
	for _, i := range c.sent {
		sent = append(sent, match.Mark{Time: c.seconds(c.log.Cues[i].Time), Code: c.log.Cues[i].Code})
	}
	for _, e := range c.recording.Events {
		if e.Code != 0 {
			c.recorded = append(c.recorded, e)
			recorded = append(recorded, match.Mark{Time: float64(e.Sample) / c.RateHz, Code: e.Code})
		}
	}
	c.match, err = match.Codes(sent, recorded, match.Options{Aligned: c.log.Clock != nil, Period: 1 / c.RateHz, Slack: max(1, c.speed)})
	if err != nil {
		return fmt.Errorf("%s does not hold this run: %w (%d recorded, %d sent); check that it is the right file, and that the triggers reached the amplifier",
			c.recording.Path, err, len(recorded), len(sent))
	}
	if c.match.Ambiguous {
		return fmt.Errorf("%s holds the same codes at the same intervals more than once, so this run's place in it is not known; export the run's own part",
			c.recording.Path)
	}
	return nil
}

// placeCues puts each cue at its trigger or, failing that, where the clock says that its trigger left.
func (c *checker) placeCues() {
	due := make([]float64, len(c.log.Cues))
	for i, cue := range c.log.Cues {
		e := Event{Code: cue.Code, Label: cue.Label, Trial: cue.Trial, Sensor: cue.Sensor, Sample: -1}
		at, sure := c.match.Due(c.seconds(cue.Time))
		if due[i] = at * c.RateHz; sure && due[i] > -0.5 && due[i] < float64(c.recording.Samples)-0.5 {
			e.Sample, e.PlacedBy = int(math.Round(due[i])), eeg.ByClock
		}
		c.Events = append(c.Events, e)
	}
	if len(c.sent) > 0 {
		c.compareCodes(due)
		c.reportUnsent()
	}
	outside := 0
	for _, e := range c.Events {
		if e.Sample < 0 {
			outside++
			c.Flagged = append(c.Flagged, Flag{e.Trial, "not all of it was recorded"})
		}
	}
	if outside > 0 {
		c.warnf("%d of %d cues lie outside the recording", outside, len(c.Events))
	}
}

func (c *checker) compareCodes(due []float64) {
	c.Codes = &Codes{Sent: len(c.sent), Recorded: len(c.match.Extra), Faults: []Fault{}}
	var hostTimes, offsets, errorsMs []float64
	for k, i := range c.sent {
		e := &c.Events[i]
		fault := Fault{Sent: e.Code, Sample: e.Sample, Trial: e.Trial}
		if j := c.match.Partners[k]; j >= 0 {
			c.Codes.Recorded++
			fault.Recorded, fault.Sample = c.recorded[j].Code, c.recorded[j].Sample
			e.TriggerSample = new(fault.Sample)
		}
		errorMs := c.milliseconds(float64(fault.Sample) - due[i])
		switch c.match.Outcomes[k] {
		case match.OnTime:
			e.Sample, e.PlacedBy = fault.Sample, eeg.ByTrigger
			host := c.log.Cues[i].Time.Seconds() * c.speed
			hostTimes, offsets, errorsMs = append(hostTimes, host), append(offsets, float64(e.Sample)/c.RateHz-host), append(errorsMs, errorMs)
			continue
		case match.Changed:
			e.Sample, e.PlacedBy, fault.Kind = fault.Sample, eeg.ByTrigger, Changed
		case match.Late:
			e.Sample, e.PlacedBy, fault.Kind, fault.LateMs = fault.Sample, eeg.ByTrigger, Late, errorMs
			c.left[i] = max(0, int(math.Round(due[i])))
		case match.Missing:
			if fault.Kind = Missing; e.Sample < 0 {
				continue
			}
		}
		c.Codes.Faults = append(c.Codes.Faults, fault)
	}
	for _, j := range c.match.Extra {
		e := c.recorded[j]
		c.Codes.Faults = append(c.Codes.Faults, Fault{Kind: Extra, Recorded: e.Code, Sample: e.Sample, Trial: c.trialAt(e.Sample)})
	}
	slices.SortStableFunc(c.Codes.Faults, func(a, b Fault) int { return cmp.Compare(a.Sample, b.Sample) })
	c.Codes.Matched, c.Codes.JitterMs = len(errorsMs), deviation(errorsMs)
	c.Codes.DriftPPM = 1e6 * drift(hostTimes, offsets)

	if c.Codes.Recorded == 0 {
		c.warnf("none of the %d codes sent was recorded, so the clock places every cue; check the trigger cable", len(c.sent))
		return
	}
	for _, f := range c.Codes.Faults {
		c.Flagged = append(c.Flagged, Flag{f.Trial, f.String()})
	}
	if n := len(c.Codes.Faults); n > 0 {
		c.warnf("codes not recorded as sent: %d, of which the first at %.1f s (%s)", n, float64(c.Codes.Faults[0].Sample)/c.RateHz, c.Codes.Faults[0])
	}
}

// reportUnsent warns of a port that failed in the run, which the count of codes sent does not show.
func (c *checker) reportUnsent() {
	unsent := 0
	for _, cue := range c.log.Cues {
		if cue.Code != 0 && cue.Unsent {
			unsent++
		}
	}
	if unsent > 0 {
		c.warnf("the trigger port failed after %d of %d codes; later cues are placed by the clock, or by their sensors", len(c.sent), len(c.sent)+unsent)
	}
}

// drift is the slope of the offset between the clocks, once the steps that a
// pause in the recording leaves are taken out.
func drift(times, offsets []float64) float64 {
	const pause = 0.1
	for i := len(offsets) - 1; i > 0; i-- {
		if step := offsets[i] - offsets[i-1]; math.Abs(step) > pause {
			for k := i; k < len(offsets); k++ {
				offsets[k] -= step
			}
		}
	}
	return robust.FitLine(times, offsets).Slope
}

// trialAt returns the trial of the last cue before a sample.
func (c *checker) trialAt(sample int) int {
	last := Event{Sample: -1}
	for _, e := range c.Events {
		if e.Sample >= max(last.Sample, 0) && e.Sample <= sample {
			last = e
		}
	}
	return last.Trial
}

// consultSensors moves each cue to its onset. A cue that its sensor missed moves
// by that sensor's usual lag, so that all lie on one footing; any other, by its known lag.
func (c *checker) consultSensors() error {
	var sensors []string
	for _, e := range c.Events {
		if e.Sensor != "" && !slices.Contains(sensors, e.Sensor) {
			sensors = append(sensors, e.Sensor)
		}
	}
	for _, name := range sensors {
		if err := c.consultSensor(name); err != nil {
			return err
		}
	}
	c.summarize(sensors)
	for i := range c.Events {
		e := &c.Events[i]
		if e.Sample < 0 || e.OnsetSample != nil {
			continue
		}
		lag := c.log.Cues[i].Lag.Seconds()
		if k := slices.Index(sensors, e.Sensor); k >= 0 && c.Sensors[k].Seen > 0 {
			lag = c.Sensors[k].LagMs / 1000
			c.Flagged = append(c.Flagged, Flag{e.Trial, fmt.Sprintf("sensor %s missed a cue", e.Sensor)})
		}
		e.Sample = min(max(e.Sample+int(math.Round(lag*c.RateHz)), 0), c.recording.Samples-1)
	}
	return nil
}

func (c *checker) consultSensor(name string) error {
	channel := c.recording.FindChannel(name)
	if channel < 0 {
		c.warnf("the recording has no channel %q, which the rig names as a sensor", name)
		return nil
	}
	var cues, triggers []int
	for i, e := range c.Events {
		if e.Sensor == name && e.Sample >= 0 {
			cues, triggers = append(cues, i), append(triggers, cmp.Or(c.left[i], e.Sample))
		}
	}
	onsets, err := findOnsets(c.recording, channel, triggers)
	for k, at := range onsets {
		if at != onset.None {
			c.moveToOnset(&c.Events[cues[k]], triggers[k], at)
		}
	}
	return err
}
