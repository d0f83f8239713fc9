package timeline

import (
	"cmp"
	"slices"

	"paradigm/eeg"
)

// sameEvent is how far apart, in seconds, a code and a marker of that code are one event.
const sameEvent = 0.05

// AddTriggers adds the codes in each trigger channel to the events. If inspect
// is not nil, it sees each such channel's words.
func AddTriggers(r *eeg.Recording, inspect func(name string, words []int32)) error {
	for c, channel := range r.Channels {
		if channel.Type != eeg.Trigger {
			continue
		}
		words, err := readWords(r, c)
		if err != nil {
			return err
		}
		addCodes(r, c, words)
		if inspect != nil {
			inspect(channel.Name, words)
		}
	}
	return nil
}

func readWords(r *eeg.Recording, channel int) ([]int32, error) {
	words := make([]int32, r.Samples)
	dst := make([][]float32, len(r.Channels))
	block := make([]float32, 1<<15)
	for from := 0; from < r.Samples; from += len(block) {
		dst[channel] = block[:min(len(block), r.Samples-from)]
		if err := r.ReadSamples(dst, from); err != nil {
			return nil, err
		}
		for i, x := range dst[channel] {
			if x > -1<<30 && x < 1<<30 {
				words[from+i] = int32(x)
			}
		}
	}
	return words, nil
}

// addCodes adds the codes in a trigger channel's words to the events. A code that
// the file also holds as a marker counts once, at the channel's more exact sample.
func addCodes(r *eeg.Recording, channel int, words []int32) {
	name, codes := r.Channels[channel].Name, eeg.StatusEvents(words, r.RateHz)
	if len(codes) > eeg.MaxEvents || len(codes) > 1000 && len(codes) > len(words)/3 {
		r.Warnf("channel %s changes at nearly every sample, so it holds no trigger codes", name)
		return
	}
	sortEvents(r.Events)
	byCode := map[int][]eeg.Event{}
	for _, e := range codes {
		byCode[e.Code] = append(byCode[e.Code], e)
	}
	marked, moved := map[eeg.Event]bool{}, 0
	for i, marker := range r.Events {
		code, ok := nearestEvent(byCode[marker.Code], marker.Sample)
		if !ok || marker.Sample < 0 || marked[code] || float64(distance(code, marker.Sample)) > sameEvent*r.RateHz {
			continue
		}
		if code.Sample != marker.Sample {
			moved++
		}
		marked[code], r.Events[i].Sample = true, code.Sample
	}
	if moved > 0 {
		r.Warnf("%d markers lie within %g ms of the same code in channel %s; each counts once, at the code's sample", moved, 1000*sameEvent, name)
	}
	r.Events = append(r.Events, slices.DeleteFunc(codes, func(e eeg.Event) bool { return marked[e] })...)
}

// nearestEvent returns the event closest to a sample, of events in order, if there are any.
func nearestEvent(events []eeg.Event, sample int) (eeg.Event, bool) {
	if len(events) == 0 {
		return eeg.Event{}, false
	}
	i, _ := slices.BinarySearchFunc(events, sample, func(e eeg.Event, sample int) int { return cmp.Compare(e.Sample, sample) })
	neighbours := events[max(0, i-1):min(len(events), i+1)]
	return slices.MinFunc(neighbours, func(a, b eeg.Event) int { return cmp.Compare(distance(a, sample), distance(b, sample)) }), true
}

func distance(e eeg.Event, sample int) int { return max(e.Sample-sample, sample-e.Sample) }
