package archive

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"paradigm/eeg"
	"paradigm/eeg/bids"
	"paradigm/eeg/formats"
	"paradigm/eeg/timing"
	"paradigm/recorder"
	"paradigm/session/internal/journal"
)

// Finished is what became of a run's files.
type Finished struct {
	// Recording is empty if no sample reached the disk.
	Recording string
	Warnings  []string
}

// Finish writes the events, sidecars and timing audit of a locked run whose
// recording has stopped, whether it ended or was cut off. It can be repeated.
func (f *Folder) Finish() (Finished, error) {
	f.FreeReserve()
	path := f.Run.RecordingPath()
	switch info, err := os.Stat(path); {
	case errors.Is(err, os.ErrNotExist):
		if entries, _, _ := f.entries(); len(entries) > 0 {
			return Finished{}, fmt.Errorf("%s is missing; put it back under that name", path)
		}
		return f.finishEmpty()
	case err == nil && info.Size() == 0:
		return f.finishEmpty()
	}
	if samples, err := recorder.Repair(path); err != nil {
		return Finished{Recording: path}, err
	} else if samples == 0 {
		return f.finishEmpty()
	}
	rec, err := formats.OpenAsRecorded(path)
	if err != nil {
		return Finished{Recording: path}, err
	}
	defer rec.Close()

	clock := func(t time.Duration) float64 { return t.Seconds() * rec.RateHz }
	var warnings []string
	if f.Facts.Origin != Computed {
		clock = nil
		if fit, err := recorder.ReadClock(f.ClockPath()); err != nil {
			warnings = append(warnings, fmt.Sprintf("gaps cannot be marked, and events are placed by their triggers alone: %v", err))
		} else {
			clock = func(t time.Duration) float64 { return float64(fit.Sample(t)) }
			rec.Gaps = within(fit.Gaps(), rec.Samples)
			if n := fit.Damaged(); n > 0 {
				warnings = append(warnings, fmt.Sprintf("%s is damaged in %d of its lines, so a gap may be unmarked; look through the recording", f.ClockPath(), n))
			}
		}
	}
	if len(f.Facts.Channels) == len(rec.Channels) {
		for i, c := range f.Facts.Channels {
			rec.Channels[i].Type = c.Type
		}
	}
	finished, err := f.complete(rec, clock)
	finished.Warnings = append(warnings, finished.Warnings...)
	return finished, err
}

// within cuts gaps to a recording's length, which the clock file may outrun by a kill.
func within(gaps []eeg.Gap, samples int) (kept []eeg.Gap) {
	for _, g := range gaps {
		if g.Sample < samples {
			kept = append(kept, eeg.Gap{Sample: g.Sample, Length: min(g.Length, samples-g.Sample)})
		}
	}
	return kept
}

// finishEmpty keeps the journal, and takes the empty files out of the study.
func (f *Folder) finishEmpty() (Finished, error) {
	_ = os.Remove(f.Run.RecordingPath())
	f.removeSidecars()
	return Finished{Warnings: []string{f.Run.Stem() + " ended before any sample was recorded"}}, f.markFinished()
}

// complete places the journal on the recording, and writes what follows from that.
func (f *Folder) complete(rec *eeg.Recording, clock func(time.Duration) float64) (Finished, error) {
	finished := Finished{Recording: rec.Path}
	placed, err := f.place(rec, clock)
	if err != nil {
		return finished, err
	}
	finished.Warnings = placed.warnings
	if err := errors.Join(
		journal.Append(f.path(journalFile), placed.spoiled...),
		f.Run.WriteEvents(rec.RateHz, placed.events, rec.Gaps),
		f.writeSidecars(rec),
		placed.audit.Save(filepath.Join(f.Run.ResultsDir(), timing.FileName)),
	); err != nil {
		return finished, err
	}
	return finished, f.markFinished()
}

func (f *Folder) writeSidecars(rec *eeg.Recording) error {
	about := bids.Acquisition{Manufacturer: f.Facts.Device, MainsHz: f.Facts.MainsHz, Software: "Paradigm " + f.Facts.Software}
	if f.Protocol != nil {
		about.TaskDescription, about.Instructions = f.Protocol.Description, f.Protocol.Instructions
	}
	return f.Run.WriteSidecars(rec, about)
}

// markFinished unlocks first, as Windows removes no open file.
func (f *Folder) markFinished() error {
	f.Release()
	if err := os.Remove(f.path(unfinishedFile)); !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return nil
}

func (f *Folder) entries() ([]journal.Entry, []string, error) {
	return journal.Read(f.path(journalFile))
}
