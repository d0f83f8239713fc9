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

// EachBlock reads all channels n samples at a time. The last block may be shorter,
// and each is valid only until use returns.
func EachBlock(r *eeg.Recording, n int, use func(from int, block [][]float32) error) error {
	block := make([][]float32, len(r.Channels))
	for from := 0; from < r.Samples; from += n {
		for c := range block {
			block[c] = slices.Grow(block[c][:0], n)[:min(n, r.Samples-from)]
		}
		if err := r.ReadSamples(block, from); err != nil {
			return err
		}
		if err := use(from, block); err != nil {
			return err
		}
	}
	return nil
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
	sortEvents(r.Events)

	r.Gaps = slices.DeleteFunc(r.Gaps, func(g eeg.Gap) bool { return g.Sample < 0 || g.Sample >= r.Samples })
	for i, g := range r.Gaps {
		r.Gaps[i].Length = min(max(g.Length, 0), r.Samples-g.Sample)
	}
	slices.SortStableFunc(r.Gaps, func(a, b eeg.Gap) int { return cmp.Compare(a.Sample, b.Sample) })
	r.Gaps = slices.Compact(r.Gaps)
}

func sortEvents(events []eeg.Event) {
	slices.SortStableFunc(events, func(a, b eeg.Event) int { return cmp.Compare(a.Sample, b.Sample) })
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
