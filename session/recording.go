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
	if err := checkPlace(study, r.Subject, r.Session, r.bytesNeeded()); err != nil {
		return err
	}
	folder, log, err := archive.Create(study, facts, r.protocol, r.Rig.text())
	if err != nil {
		return fmt.Errorf("cannot start a run in %s: %w; choose another study folder", study, err)
	}
	r.folder, r.log = folder, log
	if r.amplifier != nil {
		if err := r.record(); err != nil {
			r.folder, r.log = nil, nil
			err = errors.Join(err, log.Close())
			folder.Discard()
			return err
		}
	}
	if r.outcome.Journal == "" {
		r.outcome.Earlier = facts.Earlier
	}
	r.outcome.Journal = folder.Dir()
	if r.earlier != nil {
		_ = r.earlier.HandOver(folder) // Its disk may be the one that failed.
	}
	r.mark(eeg.CodeStart)
	r.writeNotes()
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
	r.folder, r.log, r.shown, r.earlier = nil, nil, nil, folder
	defer folder.Release()
	folder.FreeReserve()
	trouble = errors.Join(trouble, log.Close())
	if r.amplifier != nil {
		finished, err := folder.Finish()
		r.outcome.add(finished)
		if err != nil {
			trouble = errors.Join(trouble, fmt.Errorf("the samples of %s are kept, but its events could not be written (%w); when that is mended, run 'paradigm recover' on %s",
				folder.Run.Stem(), err, folder.Run.Root))
		}
	}
	// The journal now knows which trials did not reach the file whole.
	if remaining, err := folder.Remaining(); err == nil {
		r.queue = remaining
	}
	if r.diskFailure == "" {
		r.fail(trouble)
	} else if trouble != nil {
		r.outcome.Warnings = append(r.outcome.Warnings, trouble.Error())
	}
}

// note adds an entry to the journal, at the present time unless it has one.
func (r *run) note(e journal.Entry) {
	if r.log == nil {
		return
	}
	if e.Time == 0 {
		e.Time = r.now()
	}
	r.log.Add(e)
}

// writeNotes journals the experimenter's notes, which wait while nothing is recorded.
func (r *run) writeNotes() {
	for ; r.log != nil && len(r.notes) > 0; r.notes = r.notes[1:] {
		r.note(journal.Entry{Kind: journal.Event, Text: eeg.NotePrefix + r.notes[0]})
	}
}

// pulse sends and journals a code outside a trial, clear of the codes before and after it.
func (r *run) pulse(code int, label string) {
	clearance := max(r.line.gap, r.scaled(20*time.Millisecond))
	time.Sleep(clearance)
	r.line.send(byte(code))
	r.note(journal.Entry{Kind: journal.Cue, Time: r.now(), Code: code, Text: label, Unsent: r.line.unsent()})
	time.Sleep(clearance)
}

// mark sends a code of the run itself, if it is recording.
func (r *run) mark(code int) {
	if r.log != nil {
		r.pulse(code, runCodeLabels[code])
	}
}
