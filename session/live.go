package session

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"paradigm/eeg"
	"paradigm/recorder"
	"paradigm/session/internal/journal"
)

// predictionStream is the name under which predictions are offered over LSL.
const predictionStream = "Paradigm predictions"

// live feeds a Decoder on a goroutine of its own, so that it can delay nothing.
type live struct {
	outlet *recorder.Markers
	// first is the amplifier's sample at which the recording starts.
	first int
	// cues brings the events that no trigger line does.
	cues    chan eeg.Event
	deletes chan struct{}
	results chan liveNews
	// listening is false while a speller's participant is not spelling.
	listening atomic.Bool
	// stop ends the feeding once what has arrived is decoded; results then closes.
	stop func()
}

type liveNews struct {
	Decoded
	// arrived is when the block did.
	arrived time.Time
	err     error
}

// prepareLive refuses a model that does not fit the amplifier.
func (r *run) prepareLive() error {
	if r.Model == "" {
		return nil
	}
	if r.Decoder == nil {
		return errors.New("the run names a model, and was given no decoder for it")
	}
	warnings, err := r.Decoder.Start(r.layout.RateHz, r.layout.Channels)
	if err != nil {
		return err
	}
	r.live = new(live)
	if r.live.outlet, err = recorder.OpenMarkers(predictionStream); err != nil {
		warnings = append(warnings, fmt.Sprintf("predictions are not offered over LSL: %v", err))
	}
	r.layout.Warnings = slices.Concat(r.layout.Warnings, warnings)
	return nil
}

// record starts the amplifier's recording, and the decoding of it.
func (r *run) record() error {
	start := func() (int, error) {
		return r.amplifier.Record(r.folder.Run.RecordingPath(), r.folder.ClockPath(), header(r.folder))
	}
	l := r.live
	if l == nil {
		_, err := start()
		return err
	}
	if _, err := r.Decoder.Start(r.layout.RateHz, r.layout.Channels); err != nil {
		return err
	}
	blocks, cancel := r.amplifier.Subscribe()
	first, err := start()
	if err != nil {
		cancel()
		return err
	}
	l.first, l.stop = first, cancel
	l.cues, l.deletes, l.results = make(chan eeg.Event, 256), make(chan struct{}, 16), make(chan liveNews, 256)
	go func(results chan liveNews) {
		defer close(results)
		defer cancel()
		l.feed(r.Decoder, r.layout.Labels, blocks, results)
	}(l.results)
	return nil
}

func (l *live) feed(decoder Decoder, labels map[int]string, blocks <-chan recorder.Block, results chan<- liveNews) {
	// A fault in the decoding must not take the recording with it.
	defer func() {
		if fault := recover(); fault != nil {
			results <- liveNews{err: fmt.Errorf("%v", fault)}
		}
	}()
	for block := range blocks {
		if block.First < l.first {
			continue
		}
		news := liveNews{arrived: time.Now()}
		news.Decoded = decoder.Feed(l.samples(block, labels))
		if news.Spelling != nil || len(news.Decisions) > 0 {
			results <- news
		}
	}
	results <- liveNews{Decoded: decoder.Finish()}
}

func (l *live) samples(block recorder.Block, labels map[int]string) Samples {
	s := Samples{First: block.First - l.first, Data: block.Data, Break: block.Break, Events: slices.Clone(block.Triggers), Spelling: l.listening.Load()}
	for len(l.cues) > 0 {
		s.Events = append(s.Events, <-l.cues)
	}
	for i, e := range s.Events {
		s.Events[i].Sample, s.Events[i].Label = e.Sample-l.first, cmp.Or(labels[e.Code], e.Label)
	}
	select {
	case <-l.deletes:
		s.DeleteLetter = true
	default:
	}
	return s
}

// news is nil where nothing is being decoded.
func (l *live) news() <-chan liveNews {
	if l == nil {
		return nil
	}
	return l.results
}

func (l *live) deleteLetter() {
	if l != nil && len(l.deletes) < cap(l.deletes) {
		l.deletes <- struct{}{}
	}
}

// tellLive gives the decoder a cue whose code is not in the stream.
func (r *run) tellLive(cue journal.Entry) {
	if l := r.live; l != nil && cue.Unsent && !r.Rig.replays() && len(l.cues) < cap(l.cues) {
		l.cues <- eeg.Event{Sample: r.amplifier.SampleAt(r.epoch.Add(cue.Time)), Code: cue.Code, Label: cue.Text}
	}
}

// endLive takes in the last decisions of a recording.
func (r *run) endLive() {
	if l := r.live; l != nil && l.stop != nil {
		l.stop()
		l.stop = nil
		for l.results != nil {
			news, more := <-l.results
			r.decoded(news, more)
		}
	}
}
