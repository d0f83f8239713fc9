// Package xdf reads the Extensible Data Format that LabRecorder writes.
//
// The recording is the file's EEG stream or, if it has none, its largest
// regular one. Every marker stream gives events. They are brought onto the
// recorder's clock by the file's clock offsets, and placed by the EEG's time
// stamps once those are rid of jitter.
package xdf

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"paradigm/eeg"
	"paradigm/eeg/internal/label"
	"paradigm/eeg/internal/source"
	"paradigm/eeg/internal/text"
	"paradigm/eeg/internal/timeline"
)

const magic = "XDF:"

// Detect reports whether a file that starts with head is XDF.
func Detect(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }

// Open opens an XDF file. One that was cut off or is damaged in places is read
// as far as it can be, with a warning.
func Open(path string) (*eeg.Recording, error) { return source.Open(path, read) }

func read(f source.File, size int64) (*eeg.Recording, error) {
	r := &eeg.Recording{Format: "XDF"}
	streams, err := scan(r, f, size)
	if err != nil {
		return nil, err
	}
	signal, err := chooseSignal(r, streams)
	if err != nil {
		return nil, err
	}
	r.RateHz, r.Samples = signal.rateHz, len(signal.stamps)
	r.SampleReader = &sampleReader{File: f, number: signal.number, factors: signal.describeChannels(r), blocks: signal.blocks, samples: r.Samples}

	signal.synchronize()
	jumps, period := timeline.Jumps(signal.stamps)
	timeline.AddJumps(r, jumps)
	timeline.CheckRate(r, period)
	stretches := smooth(signal.stamps, jumps, r.RateHz)
	for _, s := range streams {
		if !s.isMarkers() {
			continue
		}
		s.synchronize()
		if len(s.stamps) > 0 && (len(s.offsets) == 0) != (len(signal.offsets) == 0) {
			r.Warnf("only one of the streams %q and %q has clock offsets, so the markers may be misplaced", s.Name, signal.Name)
		}
		for i, marker := range s.markers {
			if marker != "" {
				r.Events = append(r.Events, label.Event(locate(stretches, s.stamps[i]), marker))
			}
		}
	}
	err = timeline.AddTriggers(r, nil)
	timeline.Tidy(r)
	return r, err
}

func chooseSignal(r *eeg.Recording, streams []*stream) (*stream, error) {
	var best *stream
	better := func(a, b *stream) bool {
		if isA, isB := strings.EqualFold(a.Type, "EEG"), strings.EqualFold(b.Type, "EEG"); isA != isB {
			return isA
		}
		return a.channels*len(a.stamps) > b.channels*len(b.stamps)
	}
	for _, s := range streams {
		if !s.isMarkers() && s.rateHz > 0 && len(s.stamps) > 0 && (best == nil || better(s, best)) {
			best = s
		}
	}
	var all, empty, unused []string
	for _, s := range streams {
		all = append(all, fmt.Sprintf("%.60q (%d channels at %g Hz, %d samples)", s.Name, s.channels, s.rateHz, len(s.stamps)))
		if len(s.stamps) == 0 {
			empty = append(empty, fmt.Sprintf("%.60q", s.Name))
		} else if s != best && !s.isMarkers() {
			unused = append(unused, all[len(all)-1])
		}
	}
	switch {
	case len(streams) == 0:
		return nil, errors.New("it holds no streams: the recorder stopped before any began, or the file is damaged")
	case best == nil:
		return nil, fmt.Errorf("it holds no regularly sampled signal, only %s; tick the EEG stream in the recorder", text.List(all))
	}
	if empty != nil {
		r.Warnf("these streams are empty: %s", text.List(empty))
	}
	if unused != nil {
		r.Warnf("stream %.60q is read, and these are left out: %s", best.Name, text.List(unused))
	}
	if slices.ContainsFunc(streams, func(s *stream) bool { return !s.closed }) {
		r.Warnf("a stream's footer is missing or broken, as after a crash of the recorder; its samples are read without it")
	}
	return best, nil
}
