package session

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"paradigm/eeg"
	"paradigm/recorder"
	"paradigm/session/internal/archive"
	"paradigm/session/internal/journal"
)

// rest is the quiet time around the codes of the run itself, which gives the
// filters of the first and the last trial samples to work on.
const rest = 2 * time.Second

// bytesNeeded allows for instructions, breaks and void trials.
func (r *run) bytesNeeded() int64 {
	length := r.length(r.queue) * 5 / 4
	if !r.Autostart || r.Speak {
		length += 10 * time.Minute
	}
	return r.layout.Bytes(length)
}

func header(folder *archive.Folder) recorder.Header {
	return recorder.Header{Subject: folder.Run.Subject}
}

// beginRecording claims a run in a study for the trials in the queue, and starts it.
func (r *run) beginRecording(study string) error {
	facts := r.facts(r.script)
	facts.Order = slices.Clone(r.queue)
	facts.Device, facts.RateHz, facts.Channels, facts.Labels = r.layout.Device, r.layout.RateHz, r.layout.Channels, r.layout.Labels
	if r.Rig.replays() {
		facts.Photodiode, facts.AudioSensor = "", ""
	}
	if err := checkStudy(study, r.bytesNeeded()); err != nil {
		return err
	}
	folder, log, err := archive.Create(study, facts, r.protocol, r.Rig.text())
	if err != nil {
		return fmt.Errorf("cannot start a run in %s: %w; choose another study folder", study, err)
	}
	r.folder, r.log, r.shown = folder, log, nil
	if r.amplifier != nil {
		if err := r.record(); err != nil {
			r.folder, r.log = nil, nil
			err = errors.Join(err, log.Close())
			folder.Discard()
			return err
		}
	}
	r.outcome.Journal = folder.Dir()
	r.mark(eeg.CodeStart)
	return nil
}

// endRecording stops the recording, if there is one, and finishes its files.
func (r *run) endRecording() {
	if r.folder == nil {
		return
	}
	r.settle(context.Background())
	r.markVoid()
	r.mark(eeg.CodeEnd)
	var trouble error
	if r.amplifier != nil {
		_, trouble = r.amplifier.Finish()
		r.endLive()
	}
	folder, log := r.folder, r.log
	r.folder, r.log = nil, nil
	defer folder.Release()
	folder.FreeReserve()
	if r.diskFailure != "" {
		r.outcome.Warnings = append(r.outcome.Warnings, r.diskFailure)
	} else {
		r.fail(trouble)
	}
	err := log.Close()
	if r.amplifier != nil {
		finished, failed := folder.Finish()
		r.outcome.add(finished)
		err = errors.Join(err, failed)
	}
	if err != nil {
		r.outcome.Warnings = append(r.outcome.Warnings, fmt.Sprintf(
			"the samples of %s are kept, but its events could not be written (%v); when that is mended, run 'paradigm recover' on %s",
			folder.Run.Stem(), err, folder.Run.Root))
	}
}

// note adds an entry to the journal, at the present time unless it has one.
func (r *run) note(e journal.Entry) {
	if r.log == nil {
		return
	}
	if e.Time == 0 {
		e.Time = time.Since(r.epoch)
	}
	r.log.Add(e)
}

// pulse sends a code outside a trial, clear of the codes before and after it.
func (r *run) pulse(code int) (at time.Duration, unsent bool) {
	clearance := max(r.line.gap, r.scaled(20*time.Millisecond))
	time.Sleep(clearance)
	r.line.send(byte(code))
	at = time.Since(r.epoch)
	time.Sleep(clearance)
	return at, r.line.unsent()
}

// mark sends and journals a code of the run itself.
func (r *run) mark(code int) {
	if r.log == nil {
		return
	}
	at, unsent := r.pulse(code)
	entry := runCode(code, at)
	entry.Unsent = unsent
	r.note(entry)
}
