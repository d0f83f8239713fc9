package formats

import (
	"fmt"
	"math"
	"slices"

	"paradigm/eeg"
	"paradigm/eeg/internal/text"
	"paradigm/eeg/internal/timeline"
)

// Summary says what a recording holds.
type Summary struct {
	Path     string           `json:"path"`
	Format   string           `json:"format"`
	RateHz   float64          `json:"rate"`
	Samples  int              `json:"samples"`
	Channels []ChannelSummary `json:"channels"`
	Events   []eeg.Event      `json:"events"`
	Gaps     []eeg.Gap        `json:"gaps"`
	Warnings []string         `json:"warnings"`
}

// ChannelSummary is a channel with the range and mean of its values, in its
// unit. They leave out what is not a number, and are 0 if nothing is left.
type ChannelSummary struct {
	eeg.Channel
	Min  float32 `json:"min"`
	Max  float32 `json:"max"`
	Mean float64 `json:"mean"`
}

// Summarize reads the recording at path once, a block at a time.
func Summarize(path string) (*Summary, error) {
	r, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	tallies := slices.Repeat([]tally{{low: math.MaxFloat32, high: -math.MaxFloat32}}, len(r.Channels))
	err = timeline.EachBlock(r, max(256, (1<<18)/len(r.Channels)), func(_ int, block [][]float32) error {
		for c := range block {
			tallies[c].add(block[c])
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}

	s := &Summary{Path: r.Path, Format: r.Format, RateHz: r.RateHz, Samples: r.Samples,
		Events: append([]eeg.Event{}, r.Events...), Gaps: append([]eeg.Gap{}, r.Gaps...)}
	var flat []string
	for c, t := range tallies {
		channel := ChannelSummary{Channel: r.Channels[c]}
		if t.count > 0 {
			channel.Min, channel.Max, channel.Mean = t.low, t.high, t.sum/float64(t.count)
		}
		if channel.Type == eeg.EEG && channel.Min == channel.Max {
			flat = append(flat, channel.Name)
		}
		s.Channels = append(s.Channels, channel)
	}
	if r.Samples == 0 {
		r.Warnf("the file holds a header but no samples")
	} else if flat != nil {
		r.Warnf("these EEG channels are flat: %s", text.List(flat))
	}
	s.Warnings = append([]string{}, r.Warnings...)
	return s, nil
}

type tally struct {
	low, high float32
	sum       float64
	count     int
}

func (t *tally) add(values []float32) {
	low, high, sum, count := t.low, t.high, 0.0, len(values)
	for _, v := range values {
		if !(v >= low && v <= high) {
			if v-v != 0 {
				count--
				continue
			}
			low, high = min(low, v), max(high, v)
		}
		sum += float64(v)
	}
	*t = tally{low, high, t.sum + sum, t.count + count}
}
