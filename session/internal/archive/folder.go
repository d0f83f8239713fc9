// Package archive keeps a run's place in a study: it claims the run's files,
// stores what is needed to finish them after a crash, and finishes them.
package archive

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/gofrs/flock"

	"paradigm/eeg"
	"paradigm/eeg/bids"
	"paradigm/protocol"
	"paradigm/session/internal/journal"
)

// The files in a run's folder under sourcedata, beside the protocol's.
const (
	rigFile     = "rig.toml"
	factsFile   = "run.json"
	journalFile = "journal.jsonl"
	clockFile   = "clock.jsonl"
	// unfinishedFile exists until the run has been finished, and is locked while a
	// process works on it.
	unfinishedFile = "unfinished"
	// reserveFile holds disk space back, so that a run can be finished on a full disk.
	reserveFile = "reserve"
)

// ReserveBytes is the size of reserveFile.
const ReserveBytes = 4 << 20

// version is that of run.json and of the journal beside it.
const version = 1

// Origin says where a run's samples come from.
type Origin string

// The origins.
const (
	Amplifier Origin = "amplifier"
	// Replay is an earlier recording, which brings events of its own.
	Replay Origin = "replay"
	// Computed is a simulation with no clock: journal times are recording times.
	Computed Origin = "computed"
	// Vendor is another program's file, which is joined later.
	Vendor Origin = "vendor"
)

// Facts is run.json: all that is known of a run when it begins.
type Facts struct {
	Version  int       `json:"version"`
	Software string    `json:"software"`
	Started  time.Time `json:"started"`
	Subject  string    `json:"subject"`
	Session  string    `json:"session,omitempty"`
	Task     string    `json:"task"`
	Number   int       `json:"run"`

	// Seed and Trials are the options of the Plan. Order lists the trials of the
	// Plan that this run was to show.
	Seed   uint64  `json:"seed,string"`
	Trials int     `json:"trials_option"`
	Order  []int   `json:"order"`
	Speed  float64 `json:"speed"`
	// Earlier lists the recordings of the runs that this one continues.
	Earlier []string `json:"earlier,omitempty"`
	Model   string   `json:"model,omitempty"`
	// Effect is the strength of the effect planted in simulated EEG.
	Effect *float64 `json:"simulated_effect,omitempty"`

	Origin   Origin        `json:"origin"`
	Device   string        `json:"device,omitempty"`
	RateHz   float64       `json:"rate,omitempty"`
	Channels []eeg.Channel `json:"channels,omitempty"`
	// Labels names the codes of a replayed recording.
	Labels      map[int]string `json:"labels,omitempty"`
	Photodiode  string         `json:"photodiode,omitempty"`
	AudioSensor string         `json:"audio_sensor,omitempty"`
	MainsHz     float64        `json:"mains,omitempty"`
}

// Folder is one run of a study.
type Folder struct {
	Run   bids.Run
	Facts Facts
	// Protocol is nil for a run without one.
	Protocol *protocol.Protocol

	// targets are the protocol's, once events are being placed.
	targets []protocol.Target
	lock    *flock.Flock
}

// ErrBusy says that another process is working on a run.
var ErrBusy = errors.New("the run is still going on")

// Create claims the next run number in a study, and stores facts, protocol and
// rig there. The folder stays locked until Release.
func Create(study string, facts Facts, p *protocol.Protocol, rig []byte) (*Folder, *journal.Writer, error) {
	run, err := bids.Run{Root: study, Subject: facts.Subject, Session: facts.Session, Task: facts.Task}.Reserve()
	if err != nil {
		return nil, nil, err
	}
	facts.Version, facts.Number, facts.Started = version, run.Number, time.Now().Truncate(time.Second)
	f := &Folder{Run: run, Facts: facts, Protocol: p}
	log, err := f.fill(rig)
	if err != nil {
		f.Discard()
		return nil, nil, err
	}
	return f, log, nil
}

// fill writes run.json last: a folder without it holds no run.
func (f *Folder) fill(rig []byte) (*journal.Writer, error) {
	if err := f.Lock(); err != nil {
		return nil, err
	}
	if f.Protocol != nil {
		if err := f.Protocol.Save(f.Dir()); err != nil {
			return nil, err
		}
	}
	if err := errors.Join(
		f.Run.WriteStudy(f.Facts.Software),
		bids.WriteFile(f.RigPath(), rig),
		f.reserve(),
	); err != nil {
		return nil, err
	}
	if f.Facts.Origin != Vendor {
		// With its channel types beside it, a file that is cut off is of use as it lies.
		if err := f.writeSidecars(&eeg.Recording{RateHz: f.Facts.RateHz, Channels: f.Facts.Channels}); err != nil {
			return nil, err
		}
	}
	log, err := journal.Create(f.path(journalFile))
	if err != nil {
		return nil, err
	}
	if err := bids.WriteJSON(f.path(factsFile), f.Facts); err != nil {
		return nil, errors.Join(err, log.Close())
	}
	return log, nil
}

// Open reads a run from its folder under sourcedata.
func Open(dir string) (*Folder, error) {
	path := filepath.Join(dir, factsFile)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s holds no run (%w); name a folder such as STUDY/sourcedata/sub-01/sub-01_task-flash_run-01", dir, fs.ErrNotExist)
	} else if err != nil {
		return nil, err
	}
	f := new(Folder)
	err = json.Unmarshal(data, &f.Facts)
	if f.Facts.Version > version {
		return nil, fmt.Errorf("%s has format version %d, and this Paradigm reads %d; install a newer one", path, f.Facts.Version, version)
	} else if err != nil {
		return nil, fmt.Errorf("%s is damaged (%w); restore it from a backup. The recording itself can still be opened", path, err)
	}
	if dir, err = filepath.Abs(dir); err != nil {
		return nil, err
	}
	f.Run = bids.Run{
		Root:    filepath.Join(dir, "..", "..", ".."),
		Subject: f.Facts.Subject, Session: f.Facts.Session, Task: f.Facts.Task, Number: f.Facts.Number,
	}
	if f.Dir() != dir {
		return nil, fmt.Errorf("%s describes the run %s; give the folder that name again, under sourcedata/sub-%s", path, f.Run.Stem(), f.Run.Subject)
	}
	if exists(f.path(protocol.FileName)) {
		f.Protocol, err = protocol.Load(f.path(protocol.FileName))
	}
	return f, err
}

// List opens the unfinished runs of a study, oldest first. One that cannot be
// read does not hide the others.
func List(study string) ([]*Folder, error) {
	if _, err := os.ReadDir(study); err != nil {
		return nil, fmt.Errorf("cannot read the study: %w", err)
	}
	marks, err := fs.Glob(os.DirFS(study), "sourcedata/sub-*/*/"+unfinishedFile)
	var folders []*Folder
	for _, mark := range marks {
		switch f, failed := Open(filepath.Join(study, filepath.Dir(mark))); {
		case failed == nil:
			folders = append(folders, f)
		case !errors.Is(failed, fs.ErrNotExist):
			err = errors.Join(err, failed)
		}
	}
	slices.SortStableFunc(folders, func(a, b *Folder) int { return a.Facts.Started.Compare(b.Facts.Started) })
	return folders, err
}

// Dir is the run's folder under sourcedata.
func (f *Folder) Dir() string { return f.Run.SourceDir() }

// RigPath is the rig that the run used.
func (f *Folder) RigPath() string { return f.path(rigFile) }

// ClockPath is where the recorder notes when samples arrived.
func (f *Folder) ClockPath() string { return f.path(clockFile) }

func (f *Folder) path(name string) string { return filepath.Join(f.Dir(), name) }

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// Lock takes an unfinished run for this process, or returns ErrBusy. The system
// lets go of the lock when its process dies.
func (f *Folder) Lock() error {
	lock := flock.New(f.path(unfinishedFile), flock.SetPermissions(0o666))
	if locked, err := lock.TryLock(); err != nil {
		return err
	} else if !locked {
		return ErrBusy
	}
	f.lock = lock
	return nil
}

// Release lets go of the lock.
func (f *Folder) Release() {
	if f.lock != nil {
		_ = f.lock.Unlock()
		f.lock = nil
	}
}

func (f *Folder) reserve() error {
	filling := make([]byte, ReserveBytes)
	rand.Read(filling) // Zeros would take no room on a disk that compresses.
	return os.WriteFile(f.path(reserveFile), filling, 0o666)
}

// FreeReserve gives the reserved space back to the disk.
func (f *Folder) FreeReserve() { _ = os.Remove(f.path(reserveFile)) }

// Discard removes what Create made, for a run in which nothing was shown or recorded.
func (f *Folder) Discard() {
	f.Release()
	_ = os.RemoveAll(f.Dir())
	f.removeSidecars()
}

func (f *Folder) removeSidecars() {
	for _, suffix := range []string{"_eeg.json", "_channels.tsv"} {
		_ = os.Remove(filepath.Join(f.Run.Dir(), f.Run.Stem()+suffix))
	}
}
