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
	if info, err := os.Stat(path); errors.Is(err, os.ErrNotExist) || err == nil && info.Size() == 0 {
		return f.finishEmpty()
	}
	if samples, err := recorder.Repair(path); err != nil {
		return Finished{}, err
	} else if samples == 0 {
		return f.finishEmpty()
	}
	rec, err := formats.OpenAsRecorded(path)
	if err != nil {
		return Finished{}, err
	}
	defer rec.Close()

	clock := func(t time.Duration) float64 { return t.Seconds() * rec.RateHz }
	var warnings []string
	if f.Facts.Origin != Computed {
		clock = nil
		if fit, err := recorder.ReadClock(f.ClockPath()); err != nil {
			warnings = append(warnings, fmt.Sprintf("events can be placed by their triggers alone: %v", err))
		} else {
			clock = func(t time.Duration) float64 { return float64(fit.Sample(t)) }
			rec.Gaps = within(fit.Gaps(), rec.Samples)
		}
	}
	if len(f.Facts.Channels) == len(rec.Channels) {
		for i, c := range f.Facts.Channels {
			rec.Channels[i].Type = c.Type
		}
	}
	placed, err := f.place(rec, clock)
	if err != nil {
		return Finished{Recording: path}, err
	}
	return Finished{path, append(warnings, placed.warnings...)}, f.write(rec, placed)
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
	f.removeRunFiles()
	return Finished{Warnings: []string{f.Run.Stem() + " ended before any sample was recorded"}}, f.markFinished()
}

// ErrNoMatch says that a recording does not hold the codes that a run sent.
var ErrNoMatch = errors.New("its codes are not those that the run sent")

// Join makes a vendor's recording the recording of a locked run, if the codes
// that the run sent are in it.
func (f *Folder) Join(rec *eeg.Recording) (Finished, error) {
	if _, err := f.place(rec, nil); err != nil {
		return Finished{}, fmt.Errorf("%w: %w", ErrNoMatch, err)
	}
	f.FreeReserve()
	stored, err := store(rec, &f.Run)
	if err != nil {
		return Finished{}, err
	}
	defer stored.Close()
	placed, err := f.place(stored, nil)
	if err != nil {
		return Finished{}, err
	}
	return Finished{stored.Path, placed.warnings}, f.write(stored, placed)
}

// Import adds a recording that has no journal to a study, as the next run.
func Import(rec *eeg.Recording, run bids.Run, software string) (Finished, error) {
	run, err := run.Reserve()
	if err != nil {
		return Finished{}, err
	}
	stored, err := store(rec, &run)
	if err != nil {
		return Finished{}, err
	}
	defer stored.Close()
	events := make([]bids.Event, len(rec.Events))
	for i, e := range rec.Events {
		events[i].Event = e
	}
	return Finished{stored.Path, rec.Warnings}, errors.Join(
		run.WriteStudy(software),
		run.WriteSidecars(stored, bids.Acquisition{}),
		run.WriteEvents(stored.RateHz, events, rec.Gaps))
}

// store copies a recording into the study, and opens the copy with the
// original's events, gaps and channel types.
func store(rec *eeg.Recording, run *bids.Run) (*eeg.Recording, error) {
	imported, err := formats.Import(rec, *run)
	if err != nil {
		return nil, err
	}
	*run = imported
	stored, err := formats.OpenAsRecorded(run.RecordingPath())
	if err != nil {
		return nil, err
	}
	stored.Events, stored.Gaps = rec.Events, rec.Gaps
	for i := range min(len(rec.Channels), len(stored.Channels)) {
		stored.Channels[i].Type = rec.Channels[i].Type
	}
	return stored, nil
}

func (f *Folder) write(rec *eeg.Recording, placed placement) error {
	if err := errors.Join(
		f.Run.WriteEvents(rec.RateHz, placed.events, rec.Gaps),
		f.writeSidecars(rec),
		placed.audit.Save(filepath.Join(f.Run.ResultsDir(), timing.FileName)),
	); err != nil {
		return err
	}
	return f.markFinished()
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
