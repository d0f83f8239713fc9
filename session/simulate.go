package session

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"time"

	"paradigm/eeg"
	"paradigm/eeg/bids"
	"paradigm/recorder"
	"paradigm/recorder/sim"
	"paradigm/session/internal/archive"
	"paradigm/session/internal/journal"
)

// Simulate writes the run that the simulator would record, with no clock and no
// window. Of the rig it takes the sensors and the mains. Without a fixed seed,
// the seed follows from the participant and the number of runs in the study.
// progress, if set, is told the fraction done.
func Simulate(ctx context.Context, c Config, progress func(float64)) (Outcome, error) {
	c.Rig = Rig{Source: simulated, Trigger: simulated, Photodiode: c.Rig.Photodiode, AudioSensor: c.Rig.AudioSensor, MainsHz: c.Rig.MainsHz}
	c.Speed = 1
	if err := c.Check(); err != nil {
		return Outcome{}, err
	}
	if !c.FixedSeed {
		earlier, _ := bids.Runs(c.Study) // A study that is not there yet has none.
		c.Seed, c.FixedSeed = hash(c.Subject, strconv.Itoa(len(earlier)))>>32, true
	}
	s, err := c.script()
	if err != nil {
		return Outcome{}, err
	}
	config, err := simulation(c, s)
	if err != nil {
		return Outcome{}, err
	}
	generator, err := sim.New(config)
	if err != nil {
		return Outcome{}, err
	}
	layout := recorder.Layout{RateHz: config.RateHz, Channels: generator.Channels()}
	entries, events := timeline(s)
	if err := checkPlace(c.Study, c.Subject, c.Session, layout.Bytes(events.Length)); err != nil {
		return Outcome{}, err
	}

	facts := c.facts(s)
	facts.Origin, facts.Device, facts.RateHz, facts.Channels = archive.Computed, "Simulator", layout.RateHz, layout.Channels
	folder, log, err := archive.Create(c.Study, facts, s.protocol, c.Rig.text())
	if err != nil {
		return Outcome{}, fmt.Errorf("cannot start a run in %s: %w", c.Study, err)
	}
	defer folder.Release()
	for _, e := range entries {
		log.Add(e)
	}
	stop := watchGrowth(folder.Run.RecordingPath(), layout.Bytes(events.Length), progress)
	_, err = recorder.Simulate(ctx, folder.Run.RecordingPath(), header(folder), config, events)
	stop()
	logErr := log.Close()
	if err == nil && logErr != nil {
		_ = os.Remove(folder.Run.RecordingPath()) // Unlike a real one, it can be made again.
	}
	if err := errors.Join(err, logErr); err != nil {
		folder.Discard()
		return Outcome{}, err
	}
	finished, err := folder.Finish()
	total := s.count(s.order)
	outcome := Outcome{Journal: folder.Dir(), Done: total, Total: total}
	outcome.add(finished)
	return outcome, err
}

// timeline lays a script out as a run that waits for no key would.
func timeline(s script) (entries []journal.Entry, events sim.Script) {
	add := func(e journal.Entry) {
		entries = append(entries, e)
		if e.Code != 0 {
			events.Cues = append(events.Cues, sim.Cue{At: e.Time, Code: e.Code})
		}
	}
	now := rest
	mark := func(code int) {
		add(journal.Entry{Kind: journal.Cue, Time: now, Code: code, Text: runCodeLabels[code]})
		now += rest
	}
	mark(eeg.CodeStart)
	for i, index := range s.order {
		trial, number := s.plan.Trials[index], i+1
		if trial.BreakBefore && i > 0 {
			mark(eeg.CodePause)
			mark(eeg.CodeResume)
		}
		add(trialEntry(trial, number, index, now))
		for _, cue := range trial.Cues {
			// The simulated sensors see only the cues that have a code.
			if cue.Code != 0 {
				add(cueEntry(cue, number, now+cue.At))
			}
		}
		now += trial.Length
		add(journal.Entry{Kind: journal.Done, Time: now, Trial: number})
	}
	now += rest
	mark(eeg.CodeEnd)
	events.Length = now.Round(time.Second)
	return entries, events
}

// watchGrowth tells progress how near a file is to its full size, until stop.
func watchGrowth(path string, full int64, progress func(float64)) (stop func()) {
	if progress == nil {
		return func() {}
	}
	quit := make(chan struct{})
	go func() {
		for size := int64(0); ; {
			progress(min(1, float64(size)/float64(full)))
			select {
			case <-quit:
				return
			case <-time.After(100 * time.Millisecond):
			}
			if info, err := os.Stat(path); err == nil {
				size = info.Size()
			}
		}
	}()
	return func() { quit <- struct{}{} }
}
