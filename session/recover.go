package session

import (
	"errors"
	"fmt"

	"paradigm/session/internal/archive"
)

// RunState says what Recover found a run to be.
type RunState string

// The states of a run that was not finished.
const (
	// Recovered was cut off, and is now finished.
	Recovered RunState = "recovered"
	// InProgress is still going on in another process, and was left alone.
	InProgress RunState = "in-progress"
	// AwaitingFile was recorded by the vendor's program; Import joins its file.
	AwaitingFile RunState = "awaiting-file"
)

// Recovery describes a run that was not finished.
type Recovery struct {
	// Name is the stem of the run's files, as sub-01_task-flash_run-01.
	Name  string   `json:"name"`
	State RunState `json:"state"`
	// Outcome's Journal is what Continue takes, if Done is less than Total.
	Outcome
}

// Recover finishes the runs of a study that were cut off. It changes no sample,
// and a run that it cannot finish does not stop it finishing the others.
func Recover(study string) ([]Recovery, error) {
	folders, err := archive.List(study)
	found := []Recovery{}
	for _, folder := range folders {
		recovery, failed := recoverRun(folder)
		if failed != nil {
			err = errors.Join(err, fmt.Errorf("cannot finish %s: %w", folder.Run.Stem(), failed))
			continue
		}
		found = append(found, recovery)
	}
	return found, err
}

func recoverRun(folder *archive.Folder) (Recovery, error) {
	recovery := Recovery{Name: folder.Run.Stem(), State: Recovered}
	var finished archive.Finished
	err := folder.Lock()
	defer folder.Release()
	switch {
	case errors.Is(err, archive.ErrBusy):
		recovery.State, err = InProgress, nil
	case err != nil:
	case folder.Facts.Origin == archive.Vendor:
		recovery.State = AwaitingFile
	default:
		finished, err = folder.Finish()
	}
	if err == nil {
		recovery.Outcome, err = outcomeOf(folder, finished)
	}
	return recovery, err
}

// outcomeOf counts a run's trials from its journal.
func outcomeOf(folder *archive.Folder, finished archive.Finished) (Outcome, error) {
	outcome := Outcome{Journal: folder.Dir(), Earlier: folder.Facts.Earlier}
	outcome.add(finished)
	whole, err := scriptOf(folder)
	if err != nil {
		return outcome, err
	}
	remaining, err := folder.Remaining()
	outcome.Total = whole.count(whole.order)
	outcome.Done = outcome.Total - whole.count(remaining)
	if folder.Successor() != "" {
		outcome.Total = outcome.Done // The rest became the next run's.
	}
	return outcome, err
}

// Continue gives the Config that shows the trials which an earlier run did not
// complete, as a new run of the same participant, in the same study, on the same rig.
// journal is that run's Outcome.Journal.
func Continue(journal string) (Config, error) {
	folder, err := archive.Open(journal)
	if err != nil {
		return Config{}, err
	}
	if _, err := remainder(folder); err != nil {
		return Config{}, err
	}
	c := Config{
		Continue: folder.Dir(), Subject: folder.Run.Subject, Session: folder.Run.Session, Study: folder.Run.Root,
		Model: folder.Facts.Model, Speed: folder.Facts.Speed, Effect: 1,
	}
	if folder.Facts.Effect != nil {
		c.Effect = *folder.Facts.Effect
	}
	c.Rig, err = LoadRig(folder.RigPath())
	return c, err
}

// Earlier gives the recordings of the runs that a run continues, from its
// Outcome.Journal; none if that cannot be read.
func Earlier(journal string) []string {
	folder, err := archive.Open(journal)
	if err != nil {
		return nil
	}
	return folder.Facts.Earlier
}
