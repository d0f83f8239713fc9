package archive

import (
	"errors"
	"fmt"
	"slices"

	"paradigm/eeg"
	"paradigm/eeg/bids"
	"paradigm/eeg/formats"
)

// Fit says where in a vendor's recording a run lies.
type Fit struct {
	// First and Last are the samples of its outermost events.
	First, Last int
	// Faults counts the codes that were not recorded as the run sent them.
	Faults int
}

// Fit finds a run in a recording, or says why it is not there.
func (f *Folder) Fit(rec *eeg.Recording) (Fit, error) {
	placed, err := f.place(rec, nil)
	if err != nil {
		return Fit{}, err
	}
	fit := Fit{First: rec.Samples}
	for _, e := range placed.audit.Events {
		if e.Sample >= 0 {
			fit.First, fit.Last = min(fit.First, e.Sample), max(fit.Last, e.Sample)
		}
	}
	if codes := placed.audit.Codes; codes != nil {
		fit.Faults = len(codes.Faults)
	}
	return fit, nil
}

// Join makes a vendor's recording that fits the recording of a locked run. A
// join that was cut off goes on from the copy that it made.
func (f *Folder) Join(rec *eeg.Recording) (Finished, error) {
	f.FreeReserve()
	var stored *eeg.Recording
	var err error
	copies, _ := bids.Runs(f.Run.Dir()) // A folder that cannot be read fails the import below.
	if at := slices.IndexFunc(copies, func(r bids.Run) bool { return r.Stem() == f.Run.Stem() }); at >= 0 {
		f.Run = copies[at]
		if stored, err = openCopy(rec, f.Run); err == nil && !sameSamples(rec, stored) {
			err = errors.Join(fmt.Errorf("%s is there already, and is no copy of %s; move it away", stored.Path, rec.Path), stored.Close())
		}
	} else if f.Run, err = formats.Import(rec, f.Run); err == nil {
		stored, err = openCopy(rec, f.Run)
	}
	if err != nil {
		return Finished{}, err
	}
	defer stored.Close()
	return f.complete(stored, nil)
}

// sameSamples compares a second from the middle of two recordings, to within
// what converting to BDF rounds off.
func sameSamples(a, b *eeg.Recording) bool {
	if a.RateHz != b.RateHz || b.Samples < a.Samples {
		return false
	}
	from, n := a.Samples/2, min(int(a.RateHz), a.Samples/2)
	original, errOriginal := a.ReadChannel(0, from, n)
	copied, errCopied := b.ReadChannel(0, from, n)
	return errOriginal == nil && errCopied == nil &&
		slices.EqualFunc(original, copied, func(x, y float32) bool { return x-y < 1 && y-x < 1 })
}

// Import adds a recording that has no journal to a study, as the next run.
func Import(rec *eeg.Recording, run bids.Run, software string) (Finished, error) {
	run, err := run.Reserve()
	if err == nil {
		run, err = formats.Import(rec, run)
	}
	if err != nil {
		return Finished{}, err
	}
	stored, err := openCopy(rec, run)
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

// openCopy opens a study's copy of a recording, with the original's events, gaps and channel types.
func openCopy(original *eeg.Recording, run bids.Run) (*eeg.Recording, error) {
	stored, err := formats.OpenAsRecorded(run.RecordingPath())
	if err != nil {
		return nil, err
	}
	stored.Events, stored.Gaps = original.Events, original.Gaps
	for i := range min(len(original.Channels), len(stored.Channels)) {
		stored.Channels[i].Type = original.Channels[i].Type
	}
	return stored, nil
}
