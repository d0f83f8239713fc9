package session

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"paradigm/eeg"
	"paradigm/eeg/bids"
	"paradigm/eeg/formats"
	"paradigm/session/internal/archive"
)

// Destination says where Import puts a recording.
type Destination struct {
	Study string
	// Subject and Session narrow the runs that the recording may be joined to.
	// Subject is needed where no run awaits a file.
	Subject, Session string
	// Task, if set, makes the recording a run of its own, even if others await a file.
	Task string
}

// Import copies a recording made by another program into a study. Each run that
// awaits a file, and whose codes are in this one, is joined to it and finished.
// Where none awaits one, the recording becomes a run of its own.
func Import(path string, to Destination) ([]Outcome, error) {
	rec, err := formats.Open(path)
	if err != nil {
		return nil, err
	}
	defer rec.Close()
	if err := checkPlace(to.Study, to.Subject, to.Session, int64(rec.Samples)*int64(len(rec.Channels))*3); err != nil {
		return nil, err
	}
	waiting, _ := archive.List(to.Study) // A study that is not there yet has none; Recover reports the damaged.
	waiting = slices.DeleteFunc(waiting, func(f *archive.Folder) bool {
		return f.Facts.Origin != archive.Vendor || to.Task != "" ||
			cmp.Or(to.Subject, f.Run.Subject) != f.Run.Subject || cmp.Or(to.Session, f.Run.Session) != f.Run.Session
	})
	if len(waiting) > 0 {
		return join(rec, waiting)
	}
	if to.Subject == "" {
		return nil, fmt.Errorf("no run in %s awaits a file; give a participant code to add %s as a run of its own", to.Study, path)
	}
	run := bids.Run{Root: to.Study, Subject: to.Subject, Session: to.Session, Task: cmp.Or(to.Task, "imported")}
	finished, err := archive.Import(rec, run, Software)
	if err != nil {
		return nil, err
	}
	var outcome Outcome
	outcome.add(finished)
	return []Outcome{outcome}, nil
}

// fitting is a run that a recording holds.
type fitting struct {
	*archive.Folder
	archive.Fit
}

func join(rec *eeg.Recording, waiting []*archive.Folder) (joined []Outcome, err error) {
	runs, err := runsIn(rec, waiting)
	for _, run := range runs {
		outcome, failed := joinRun(rec, run.Folder)
		if failed != nil {
			err = errors.Join(err, fmt.Errorf("cannot join %s to %s: %w", rec.Path, run.Run.Stem(), failed))
			continue
		}
		joined = append(joined, outcome)
	}
	return joined, err
}

// runsIn finds the waiting runs that a recording holds. Runs with one seed send
// the same codes, so each stretch goes only to the run that fits it best.
func runsIn(rec *eeg.Recording, waiting []*archive.Folder) (runs []fitting, err error) {
	var fits []fitting
	var refusals error
	for _, folder := range waiting {
		fit, err := folder.Fit(rec)
		if err != nil {
			refusals = errors.Join(refusals, fmt.Errorf("%s: %w", folder.Run.Stem(), err))
			continue
		}
		fits = append(fits, fitting{folder, fit})
		if first := fits[0].Run; first.Subject != folder.Run.Subject || first.Session != folder.Run.Session {
			return nil, fmt.Errorf("%s fits both %s and %s; say whose it is, with the participant's code and the session", rec.Path, first.Stem(), folder.Run.Stem())
		}
	}
	if len(fits) == 0 {
		return nil, fmt.Errorf("%s fits no run that awaits a file; choose the file recorded during the run, or name a task to add this one as a run of its own\n%w", rec.Path, refusals)
	}
	slices.SortStableFunc(fits, func(a, b fitting) int { return cmp.Compare(a.Faults, b.Faults) })
	for _, fit := range fits {
		if !slices.ContainsFunc(runs, func(r fitting) bool { return r.First <= fit.Last && fit.First <= r.Last }) {
			runs = append(runs, fit)
		}
	}
	return runs, nil
}

func joinRun(rec *eeg.Recording, folder *archive.Folder) (Outcome, error) {
	if err := folder.Lock(); err != nil {
		return Outcome{}, err
	}
	defer folder.Release()
	rig, err := LoadRig(folder.RigPath())
	if err != nil {
		return Outcome{}, err
	}
	typed := *rec
	typed.Channels = slices.Clone(rec.Channels)
	mismatch := rig.applyTypes(typed.Channels)
	finished, err := folder.Join(&typed)
	if err != nil {
		return Outcome{}, err
	}
	if mismatch != nil {
		finished.Warnings = append(finished.Warnings, mismatch.Error())
	}
	return outcomeOf(folder, finished)
}
