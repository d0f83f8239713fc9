package timing

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"paradigm/eeg"
	"paradigm/eeg/internal/text"
	"paradigm/eeg/timing/internal/onset"
)

// Options choose what Measure looks at.
type Options struct {
	// Sensor names the sensor's channel. If it is empty, every Misc channel that
	// responds to the triggers is one.
	Sensor string
	// Codes lists the codes or labels of the cues. If it is empty, they are those
	// that a sensor responds to.
	Codes []string
}

// Measure audits any recording that has triggers and a sensor channel, with no
// knowledge of what was sent.
func Measure(r *eeg.Recording, options Options) (*Audit, error) {
	cues, err := chooseCues(r, options.Codes)
	if err != nil {
		return nil, err
	}
	channels, err := chooseSensors(r, options.Sensor)
	if err != nil {
		return nil, err
	}
	a := newAudit(r)
	triggers := make([]int, len(cues))
	for i, c := range cues {
		triggers[i] = c.Sample
		a.Events = append(a.Events, Event{Code: c.Code, Label: c.Label, Trial: c.Trial,
			TriggerSample: &triggers[i], Sample: c.Sample, PlacedBy: eeg.ByTrigger})
	}
	var sensors, tried []string
	for _, channel := range channels {
		name := r.Channels[channel].Name
		tried = append(tried, name)
		onsets, err := findOnsets(r, channel, triggers)
		if err != nil {
			return nil, err
		}
		seen := respondsTo(cues, onsets)
		everyCue := options.Sensor != "" && (len(options.Codes) > 0 || len(seen) == 0)
		for i := range a.Events {
			if e := &a.Events[i]; e.OnsetSample == nil && (everyCue || seen[kindOf(cues[i])]) {
				if e.Sensor = name; onsets[i] != onset.None {
					a.moveToOnset(e, triggers[i], onsets[i])
				}
			}
		}
		if slices.ContainsFunc(a.Events, func(e Event) bool { return e.Sensor == name }) {
			sensors = append(sensors, name)
		}
	}
	if len(sensors) == 0 {
		return nil, fmt.Errorf("no sensor in %s responds to its triggers (tried %s); name the photodiode's or the audio channel with --sensor",
			r.Path, text.List(tried))
	}
	if len(options.Codes) == 0 {
		a.Events = slices.DeleteFunc(a.Events, func(e Event) bool { return e.Sensor == "" })
	}
	a.summarize(sensors)
	return a, nil
}

func kindOf(e eeg.Event) string {
	if e.Code != 0 {
		return strconv.Itoa(e.Code)
	}
	return e.Label
}

// respondsTo returns the kinds of cue that a sensor saw at least half as
// reliably as it saw the cues of the kind that it saw most often.
func respondsTo(cues []eeg.Event, onsets []int) map[string]bool {
	count, seen := map[string]float64{}, map[string]float64{}
	commonest := ""
	for i, c := range cues {
		kind := kindOf(c)
		if count[kind]++; onsets[i] != onset.None {
			if seen[kind]++; seen[kind] > seen[commonest] {
				commonest = kind
			}
		}
	}
	kinds := map[string]bool{}
	for kind, n := range seen {
		if n/count[kind] >= seen[commonest]/count[commonest]/2 {
			kinds[kind] = true
		}
	}
	return kinds
}

func chooseCues(r *eeg.Recording, codes []string) ([]eeg.Event, error) {
	if len(r.Events) == 0 {
		return nil, fmt.Errorf("%s holds %d channels and %.4g s but no trigger codes, so there is nothing to time cues against",
			r.Path, len(r.Channels), float64(r.Samples)/r.RateHz)
	}
	if len(codes) == 0 {
		return r.Events, nil
	}
	names := func(e eeg.Event, code string) bool { return code == kindOf(e) || code == e.Label && code != "" }
	for _, code := range codes {
		if !slices.ContainsFunc(r.Events, func(e eeg.Event) bool { return names(e, code) }) {
			var kinds []string
			for _, e := range r.Events {
				kinds = append(kinds, kindOf(e))
			}
			slices.SortFunc(kinds, func(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) })
			return nil, fmt.Errorf("%s has no code %q; it has %s", r.Path, code, text.List(slices.Compact(kinds)))
		}
	}
	return slices.DeleteFunc(slices.Clone(r.Events), func(e eeg.Event) bool {
		return !slices.ContainsFunc(codes, func(code string) bool { return names(e, code) })
	}), nil
}

func chooseSensors(r *eeg.Recording, name string) ([]int, error) {
	if c := r.FindChannel(name); c >= 0 {
		return []int{c}, nil
	}
	var misc []int
	var names []string
	for c, channel := range slices.Backward(r.Channels) { // sensors are usually last
		names = append(names, channel.Name)
		if channel.Type == eeg.Misc {
			misc = slices.Insert(misc, 0, c)
		}
	}
	switch {
	case name != "":
		return nil, fmt.Errorf("%s has no channel %q; from the last, it has %s", r.Path, name, text.List(names))
	case len(misc) == 0:
		return nil, fmt.Errorf("%s has no channel that is named like a sensor; choose one with --sensor (from the last, it has %s)", r.Path, text.List(names))
	}
	return misc, nil
}
