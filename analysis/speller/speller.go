// Package speller turns two mental tasks into text: the thought-to-speech converter that
// Nicolaou, Georgiou and Polycarpou propose. One task held briefly is a dot and held
// long a dash; the other is the pause.
//
// The paper would trust the decision on each half second, and then one wrong segment
// spoils a letter. Here the evidence is weighed over time, and the paper's way runs
// beside it for comparison.
package speller

import (
	"fmt"
	"time"

	"paradigm/analysis/model"
	"paradigm/eeg"
)

// Options set up a Speller.
type Options struct {
	// Dot is the length of a dot, from which all others follow; 3 s if zero. A shorter
	// one is faster, and needs a better model.
	Dot time.Duration
	// Target is the text that the participant is asked to copy, if there is one.
	Target string
	// AnyLanguage stops the decoder from favouring the spelling of English, which
	// otherwise settles letters that are in doubt.
	AnyLanguage bool
}

// Speller decodes a stream of EEG into text. It is not safe for concurrent use.
type Speller struct {
	segments   *model.Segments
	transcript *transcript
}

// New starts a speller on a stream with those channels, or says why the model or the
// options will not do.
func New(m *model.Model, rateHz float64, channels []eeg.Channel, o Options) (*Speller, error) {
	if o.Dot != 0 && (o.Dot < shortestDot || o.Dot > longestDot) {
		return nil, fmt.Errorf("a dot of %v will not do; choose from %v to %v", o.Dot, shortestDot, longestDot)
	}
	var err error
	if o.Target, err = spellable(o.Target); err != nil {
		return nil, err
	}
	segments, err := m.Segments(rateHz, channels)
	if err != nil {
		return nil, err
	}
	return &Speller{segments, newTranscript(o, model.SegmentLength)}, nil
}

// Push takes the samples from first on, with one slice for each of the stream's channels.
// A jump in first is a gap. There is a new State whenever they complete a segment.
func (s *Speller) Push(first int, data [][]float32) (state State, changed bool) {
	evidence := s.segments.Push(first, data)
	if evidence == nil {
		return State{}, false
	}
	for _, ratio := range evidence {
		s.transcript.step(ratio)
	}
	return s.transcript.state(false), true
}

// Delete drops the unfinished letter, or if there is none the last letter of the text.
func (s *Speller) Delete() State {
	s.transcript.erase()
	return s.transcript.state(false)
}

// Finish ends the last word, and holds the text against the whole target.
func (s *Speller) Finish() State {
	s.transcript.finish()
	return s.transcript.state(true)
}
