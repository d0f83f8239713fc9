package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"paradigm/analysis"
	"paradigm/eeg"
	"paradigm/eeg/edf"
	"paradigm/eeg/formats"
)

// recorded is a set of real recordings of one person. Its files are relative to the data folder.
type recorded struct {
	name, title string
	files       []string
	classes     []string
	window      analysis.Window
}

var recordings = []recorded{
	{"fists-feet", "Fists, feet", motorImagery(6, 10, 14), []string{"T1", "T2"}, analysis.Window{From: 0.5, To: 3.5}},
	{"left-right", "Left, right", motorImagery(4, 8, 12), []string{"T1", "T2"}, analysis.Window{From: 0.5, To: 3.5}},
	{"ssvep", "SSVEP", muse("ssvep"), []string{"1", "2"}, analysis.Window{From: 0.5, To: 3}},
	{"p300", "P300", muse("p300"), []string{"1", "2"}, analysis.Window{To: 0.8}},
	{"feis-01", "FEIS 01", []string{"feis/01-articulators.zip"}, nil, analysis.Window{To: 1}},
	{"feis-04", "FEIS 04", []string{"feis/04-articulators.zip"}, nil, analysis.Window{To: 1}},
}

func motorImagery(runs ...int) (files []string) {
	for _, run := range runs {
		files = append(files, fmt.Sprintf("motor-imagery/S001R%02d.edf", run))
	}
	return files
}

func muse(task string) (files []string) {
	for run := 1; run <= 3; run++ {
		files = append(files, fmt.Sprintf("muse/%s/run%d.csv", task, run))
	}
	return files
}

func (b *bench) checkData() error {
	if b.data == "" {
		return errors.New("the real recordings are needed; name their folder with -data or PARADIGM_TESTDATA")
	}
	for _, r := range recordings {
		for _, file := range r.files {
			if _, err := os.Stat(filepath.Join(b.data, file)); err != nil {
				return fmt.Errorf("%w; docs/validation.md says where to get it", err)
			}
		}
	}
	return nil
}

func (b *bench) realSession(r recorded) job {
	return job{name: r.name, write: func(context.Context, string) (analysis.Request, error) {
		req := analysis.Request{Classes: r.classes, Window: r.window}
		for _, file := range r.files {
			req.Paths = append(req.Paths, filepath.Join(b.data, file))
		}
		return req, nil
	}}
}

// The size of a session with shuffled labels.
const (
	shuffledChannels = 8
	shuffledTrials   = 45
	shuffledSeconds  = 1
)

// shuffledSession is the nth small session of real EEG whose labels are dealt at random.
// By turns it is cut from each of the two-class recordings, starting at another run.
func (b *bench) shuffledSession(n int) job {
	const twoClass = 4
	r := recordings[n%twoClass]
	return job{name: fmt.Sprint("shuffled-", n), write: func(_ context.Context, dir string) (analysis.Request, error) {
		rng := rand.New(rand.NewPCG(uint64(n), 0))
		req := analysis.Request{Classes: r.classes, Window: r.window, Seed: uint64(n)}
		req.Window.To = min(r.window.To, r.window.From+shuffledSeconds)
		for run, left := 0, shuffledTrials; run < len(r.files) && left > 0; run++ {
			from, to := r.files[(run+n/twoClass)%len(r.files)], filepath.Join(dir, fmt.Sprint(run, ".bdf"))
			written, err := writeShuffled(to, filepath.Join(b.data, from), r.classes, left, n/twoClass, rng)
			if err != nil {
				return req, err
			}
			req.Paths, left = append(req.Paths, to), left-written
		}
		return req, nil
	}}
}

// writeShuffled copies a few channels of a recording with at most that many trials, whose
// labels are drawn without replacement from all of its own. turn moves the channels on.
func writeShuffled(to, from string, classes []string, most, turn int, rng *rand.Rand) (trials int, err error) {
	source, err := formats.Open(from)
	if err != nil {
		return 0, err
	}
	defer source.Close()
	short := *source
	short.Events = slices.DeleteFunc(slices.Clone(source.Events), func(e eeg.Event) bool {
		return !slices.Contains(classes, e.Label) && !slices.Contains(classes, fmt.Sprint(e.Code))
	})
	deal(short.Events, most, rng)
	if len(short.Events) > most {
		short.Samples = min(short.Samples, short.Events[most].Sample+int(2*shuffledSeconds*short.RateHz))
		short.Events = short.Events[:most]
	}

	picked := someChannels{SampleReader: source.SampleReader, all: len(source.Channels)}
	short.Channels = nil
	step := max(1, len(source.Channels)/shuffledChannels)
	for c := turn % step; c < len(source.Channels); c += step {
		if source.Channels[c].Type == eeg.EEG {
			picked.kept, short.Channels = append(picked.kept, c), append(short.Channels, source.Channels[c])
		}
	}
	short.SampleReader = picked

	file, err := os.Create(to)
	if err != nil {
		return 0, err
	}
	return len(short.Events), errors.Join(edf.Write(file, &short, "X"), file.Close())
}

// deal shuffles the labels of events of two classes. It deals again while either class has
// under a seventh of the first kept, since a class of a few trials cannot be analysed.
func deal(events []eeg.Event, kept int, rng *rand.Rand) {
	kept = min(kept, len(events))
	for range 100 {
		rng.Shuffle(len(events), func(i, j int) {
			a, b := &events[i], &events[j]
			a.Code, a.Label, b.Code, b.Label = b.Code, b.Label, a.Code, a.Label
		})
		alike := 0
		for _, e := range events[:kept] {
			if e.Code == events[0].Code && e.Label == events[0].Label {
				alike++
			}
		}
		if min(alike, kept-alike) >= kept/7 {
			return
		}
	}
}

// someChannels reads the kept channels of a recording.
type someChannels struct {
	eeg.SampleReader
	all  int
	kept []int
}

func (s someChannels) ReadSamples(dst [][]float32, from int) error {
	wide := make([][]float32, s.all)
	for i, c := range s.kept {
		wide[c] = dst[i]
	}
	return s.SampleReader.ReadSamples(wide, from)
}
