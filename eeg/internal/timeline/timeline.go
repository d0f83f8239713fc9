// Package timeline holds what the readers of all formats do with sample numbers.
package timeline

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"paradigm/eeg"
)

// Span checks the arguments of ReadSamples, and returns how many samples they ask for.
func Span(dst [][]float32, from, channels, samples int) (int, error) {
	if len(dst) != channels {
		return 0, fmt.Errorf("asked for %d channels of %d", len(dst), channels)
	}
	n := -1
	for _, d := range dst {
		if d == nil {
			continue
		}
		if n >= 0 && len(d) != n {
			return 0, fmt.Errorf("asked for %d samples of one channel and %d of another", n, len(d))
		}
		n = len(d)
	}
	n = max(n, 0)
	if from < 0 || from > samples-n {
		return 0, fmt.Errorf("asked for samples %d to %d of %d", from, from+n, samples)
	}
	return n, nil
}

// Nearest rounds a position to a sample; it is -1 for one that no recording reaches.
func Nearest(position float64) int {
	if !(position > -0.5 && position < 1e15) {
		return -1
	}
	return int(math.Round(position))
}

// Tidy puts events and gaps in order, and drops those outside the recording.
func Tidy(r *eeg.Recording) {
	all := len(r.Events)
	r.Events = slices.DeleteFunc(r.Events, func(e eeg.Event) bool { return e.Sample < 0 || e.Sample >= r.Samples })
	if lost := all - len(r.Events); lost > 0 {
		r.Warnf("%d of %d events lie outside the recorded samples and are left out", lost, all)
	}
	slices.SortStableFunc(r.Events, func(a, b eeg.Event) int { return cmp.Compare(a.Sample, b.Sample) })

	r.Gaps = slices.DeleteFunc(r.Gaps, func(g eeg.Gap) bool { return g.Sample < 0 || g.Sample >= r.Samples })
	for i, g := range r.Gaps {
		r.Gaps[i].Length = min(max(g.Length, 0), r.Samples-g.Sample)
	}
	slices.SortStableFunc(r.Gaps, func(a, b eeg.Gap) int { return cmp.Compare(a.Sample, b.Sample) })
	r.Gaps = slices.Compact(r.Gaps)
}

// AddJumps adds a gap before each of the samples, and warns of them.
func AddJumps(r *eeg.Recording, samples []int) {
	for _, sample := range samples {
		r.Gaps = append(r.Gaps, eeg.Gap{Sample: sample})
	}
	if len(samples) > 0 {
		r.Warnf("time jumps before %d of the samples, first at %.4g s; no trial or filter will span a jump",
			len(samples), float64(samples[0])/r.RateHz)
	}
}

// CheckRate warns if the time stamps, that far apart, contradict the rate that the file states.
func CheckRate(r *eeg.Recording, period float64) {
	if period > 0 && r.Samples > int(10*r.RateHz) && math.Abs(period*r.RateHz-1) > 0.01 {
		r.Warnf("the file states %g Hz, which is used, but its time stamps show %.4g Hz", r.RateHz, 1/period)
	}
}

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

// addCodes adds the codes in a trigger channel's words to the events, but
// for those that the file also holds as markers.
func addCodes(r *eeg.Recording, channel int, words []int32) {
	events := eeg.StatusEvents(words, r.RateHz)
	if len(events) > eeg.MaxEvents || len(events) > 1000 && len(events) > len(words)/3 {
		r.Warnf("channel %s changes at nearly every sample, so it holds no trigger codes", r.Channels[channel].Name)
		return
	}
	marked := make(map[eeg.Event]bool, len(r.Events))
	for _, e := range r.Events {
		marked[eeg.Event{Sample: e.Sample, Code: e.Code}] = true
	}
	r.Events = append(r.Events, slices.DeleteFunc(events, func(e eeg.Event) bool { return marked[e] })...)
}
