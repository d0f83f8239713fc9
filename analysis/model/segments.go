package model

import (
	"fmt"
	"math"
	"time"

	"paradigm/analysis/internal/epoch"
	"paradigm/eeg"
)

// SegmentLength is the stretch of EEG behind each piece of the speller's evidence.
const SegmentLength = 500 * time.Millisecond

// Segments weighs the two tasks of the speller in a stream, segment after segment. It is
// not safe for concurrent use.
type Segments struct {
	classifier *classifier
	history    *history
	window     *window
	// next is where the next segment begins; -1 before the first sample.
	next int
}

// Segments starts on a stream with those channels, or says why the model cannot.
func (m *Model) Segments(rateHz float64, channels []eeg.Channel) (*Segments, error) {
	if m.Segment == nil {
		return nil, fmt.Errorf("a model of the decoder %s cannot spell; train one on a mental-tasks session, or on other held tasks with --decoder ar-svm", m.About.Decoder)
	}
	picks, err := m.pick(rateHz, channels)
	if err != nil {
		return nil, err
	}
	seconds := SegmentLength.Seconds()
	return &Segments{m.Segment, newHistory(picks, rateHz, seconds), newWindow(m.Segment.Recipe, epoch.Window{To: seconds}), -1}, nil
}

// Push takes samples as Live.Push does. For each segment that they complete, it returns the
// log-likelihood ratio of the signal task against the pause. A segment with a gap or a
// dead channel tells nothing, and gives 0.
func (s *Segments) Push(first int, data [][]float32) (evidence []float64) {
	if s.next < 0 || first < s.history.to {
		s.next = first
	}
	s.history.add(first, data, func() {
		for ; s.window.end(s.next) <= s.history.to; s.next += s.window.length {
			ratio := 0.0
			if e, dead, ok := s.window.cut(s.history, s.next); ok && dead == nil {
				scores := s.classifier.scores(e, epoch.Epoch{})
				ratio = scores[0] - scores[1]
			}
			if math.IsNaN(ratio) {
				ratio = 0 // or it would spoil every sum that it joins
			}
			evidence = append(evidence, ratio)
		}
	})
	return evidence
}
