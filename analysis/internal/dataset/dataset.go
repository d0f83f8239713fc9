// Package dataset finds the trials in one person's recordings, cleans them, and
// cuts them into epochs as each decoder needs them:
//
//	d, err := dataset.Open(selection)
//	err = d.Clean(ctx)
//	in, err := d.Input(ctx, needs)
//
// Only the samples of a window are ever read, and they are brought down to the
// epoch's rate at once, so memory follows the epochs and not the files.
package dataset

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/evaluate"
	"paradigm/analysis/internal/kernel"
	"paradigm/eeg"
	"paradigm/eeg/formats"
	"paradigm/protocol"
)

// Selection names recordings, and what to decode in them. Only Paths is needed.
type Selection struct {
	// Paths are recordings of one person.
	Paths []string
	// Protocol is a built-in name or a file, and Target one of its things to decode.
	Protocol, Target string
	// Classes are names of the protocol's classes, event labels or event codes.
	// Several joined by "+" make one class.
	Classes []string
	Window  epoch.Window
}

// Trial is one trial of a recording.
type Trial struct {
	// Recording is an index into Dataset.Recordings, and Class into Dataset.Classes.
	Recording, Class int
	// Sample and Code are the anchoring event's. Number counts the run's trials
	// from 1, and is 0 where that is not known.
	Sample, Code, Number int
}

// Dataset is the trials of one person.
type Dataset struct {
	Recordings []*eeg.Recording
	// Protocol is nil where there is none.
	Protocol *protocol.Protocol
	// Amended says that it plans another analysis than the one that a run was recorded with.
	Amended bool
	Question
	// Trials are in order of time. Clean takes out those that it rejects.
	Trials []Trial
	// Channels names the EEG channels that all recordings have. Clean takes out the bad ones.
	Channels []string
	// Cleaning is filled in by Clean.
	Cleaning Cleaning
	Warnings []string
	// Progress, if set, is told of each trial that is read, from any goroutine.
	Progress func(stage string, done, total int)

	// referenced and plain clean the channels, with and without the average reference.
	referenced, plain kernel.Matrix
	// conformed is set in a view from Conform.
	conformed *conformity
}

// Open opens the recordings and finds their trials. Close the dataset after use.
func Open(s Selection) (*Dataset, error) {
	d, err := Browse(s)
	if err != nil {
		return nil, err
	}
	if err = d.Ask(s); err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

// Browse opens the recordings and finds their protocol, but no trials yet.
func Browse(s Selection) (*Dataset, error) {
	if len(s.Paths) == 0 {
		return nil, errors.New("no recording was named")
	}
	d := &Dataset{}
	err := d.open(s.Paths)
	if err == nil {
		err = d.findProtocol(s.Protocol)
	}
	if err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

func (d *Dataset) open(paths []string) error {
	var files []os.FileInfo
	for _, path := range paths {
		r, err := formats.Open(path)
		if err != nil {
			return err
		}
		d.Recordings = append(d.Recordings, r)
		if file, err := os.Stat(path); err == nil {
			if slices.ContainsFunc(files, func(f os.FileInfo) bool { return os.SameFile(f, file) }) {
				return fmt.Errorf("%s is named twice, so its trials would be tested on themselves; name it once", path)
			}
			files = append(files, file)
		}
		for _, w := range r.Warnings {
			d.warn("%s: %s", filepath.Base(path), w)
		}
	}
	d.Channels = d.Shared(eeg.EEG)
	if len(d.Channels) == 0 {
		var names []string
		for _, c := range d.Recordings[0].Channels {
			names = append(names, fmt.Sprintf("%s (%s)", c.Name, c.Type))
		}
		if len(paths) > 1 {
			return fmt.Errorf("the recordings have no EEG channel in common; the first has %s", abridge(names))
		}
		return fmt.Errorf("%s has no EEG channel, only %s", paths[0], abridge(names))
	}
	for _, r := range d.Recordings {
		if n := len(ofType(r, eeg.EEG)); n > len(d.Channels) {
			d.warn("%s has %d EEG channels; only the %d that all recordings share were used", filepath.Base(r.Path), n, len(d.Channels))
		}
	}
	return nil
}

// Close closes the recordings.
func (d *Dataset) Close() {
	for _, r := range d.Recordings {
		r.Close()
	}
}

// Shared names the channels of a type that every recording has.
func (d *Dataset) Shared(kind eeg.ChannelType) []string {
	names := ofType(d.Recordings[0], kind)
	for _, r := range d.Recordings[1:] {
		others := ofType(r, kind)
		names = slices.DeleteFunc(names, func(name string) bool { return indexOf(others, name) < 0 })
	}
	return names
}

func ofType(r *eeg.Recording, kind eeg.ChannelType) (names []string) {
	for _, c := range r.Channels {
		if c.Type == kind && indexOf(names, c.Name) < 0 {
			names = append(names, c.Name)
		}
	}
	return names
}

func indexOf(names []string, name string) int {
	return slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(n, name) })
}

// Training holds every trial, with its label.
func (d *Dataset) Training(seed uint64) decoder.Training {
	labels := make([]int, len(d.Trials))
	for i, t := range d.Trials {
		labels[i] = t.Class
	}
	return decoder.All(labels, d.Classes, seed)
}

// Arrangement says how the classes lie in time.
func (d *Dataset) Arrangement() evaluate.Arrangement {
	recordings := make([]int, len(d.Trials))
	for i, t := range d.Trials {
		recordings[i] = t.Recording
	}
	return evaluate.Arrange(d.Training(0).Labels, recordings, len(d.Classes))
}

// FewestTrials is the least that a class needs to be decoded.
const FewestTrials = 4

// DropRareClasses leaves out the classes with too few trials, with a warning. It
// fails unless two classes remain.
func (d *Dataset) DropRareClasses() error {
	var kept, rare, all []string
	var marks Marks
	index := make([]int, len(d.Classes))
	for class, n := range d.Training(0).Counts() {
		count := fmt.Sprintf("%q has %d", d.Classes[class], n)
		all = append(all, count)
		if index[class] = -1; n >= FewestTrials {
			index[class] = len(kept)
			kept, marks = append(kept, d.Classes[class]), append(marks, d.Marks[class])
		} else {
			rare = append(rare, count)
		}
	}
	if len(kept) < 2 {
		rejected := ""
		if n := len(d.Cleaning.Trials) - len(d.Trials); n > 0 {
			rejected = fmt.Sprintf(" after %d were rejected", n)
		}
		return fmt.Errorf("%s: too few trials to decode: %s%s. Two classes need at least %d each, and 20 each is a useful start; record more, or analyse several runs together",
			d.name(), abridge(all), rejected, FewestTrials)
	}
	if len(rare) > 0 {
		d.warn("classes with fewer than %d trials were left out: %s", FewestTrials, abridge(rare))
	}
	d.Classes, d.Marks = kept, marks
	for i := range d.Trials {
		d.Trials[i].Class = index[d.Trials[i].Class]
	}
	d.Trials = slices.DeleteFunc(d.Trials, func(t Trial) bool { return t.Class < 0 })
	return nil
}

func (d *Dataset) warn(format string, args ...any) {
	d.Warnings = append(d.Warnings, fmt.Sprintf(format, args...))
}

// name stands for the recordings in a message.
func (d *Dataset) name() string {
	if n := len(d.Recordings); n > 1 {
		return fmt.Sprintf("%s and %d more", d.Recordings[0].Path, n-1)
	}
	return d.Recordings[0].Path
}

// abridge lists items, but not too many.
func abridge(items []string) string {
	const most = 24
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}
