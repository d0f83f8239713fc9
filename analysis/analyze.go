package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"paradigm/analysis/internal/catalog"
	"paradigm/analysis/internal/dataset"
	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/parallel"
	"paradigm/eeg/bids"
	"paradigm/eeg/formats"
	"paradigm/protocol"
)

// Analyze runs the analysis that req describes. It writes nothing, and gives the
// same result on any number of cores. When ctx ends it returns ctx's error.
func Analyze(ctx context.Context, req Request) (*Result, error) {
	shard, err := AnalyzeShard(ctx, req, 1, 1)
	if err != nil {
		return nil, err
	}
	return Merge([]*Shard{shard})
}

// person is one participant's recordings.
type person struct {
	subject string
	paths   []string
	// data is opened and cleaned when it is first needed.
	data    *dataset.Dataset
	cleaned bool
	err     error
}

// study is one analysis under way.
type study struct {
	Request
	people   []*person
	decoders []decoder.Decoder
	// planned is whether the decoders are the protocol's own.
	planned bool

	reporting sync.Mutex
}

const mostPermutations = 1_000_000

func newStudy(req Request) (*study, error) {
	if req.Permutations < QuickOnly || req.Permutations > mostPermutations {
		return nil, fmt.Errorf("the number of permutations must be from 0 to %d", mostPermutations)
	}
	s := &study{Request: req}
	for _, name := range req.Decoders {
		if err := s.addDecoder(name); err != nil {
			return nil, err
		}
	}
	var err error
	if s.people, err = findPeople(req); err != nil {
		return nil, err
	}
	// The first person whose files open gives the protocol.
	first := slices.IndexFunc(s.people, func(p *person) bool {
		p.data, p.err = dataset.Browse(s.selection(p))
		return p.err == nil
	})
	if first < 0 {
		return nil, s.people[0].err
	}
	names := []string{"tangent"}
	if p := s.people[first].data.Protocol; p != nil && len(p.Decoders) > 0 {
		names = p.Decoders
	}
	s.planned = len(req.Decoders) == 0 || slices.Equal(req.Decoders, names)
	if len(req.Decoders) == 0 {
		for _, name := range names {
			if err := s.addDecoder(name); err != nil {
				s.close()
				return nil, fmt.Errorf("the protocol's decoders: %w", err)
			}
		}
	}
	return s, nil
}

func (s *study) addDecoder(name string) error {
	d, err := catalog.Find(name)
	if err == nil && !slices.Contains(s.decoderNames(), name) {
		s.decoders = append(s.decoders, d)
	}
	return err
}

func (s *study) decoderNames() (names []string) {
	for _, d := range s.decoders {
		names = append(names, d.Name)
	}
	return names
}

func (s *study) close() {
	for _, p := range s.people {
		if p.data != nil {
			p.data.Close()
		}
	}
}

func (s *study) selection(p *person) dataset.Selection {
	return dataset.Selection{Paths: p.paths, Protocol: s.Protocol, Target: s.Target, Classes: s.Classes, Window: epoch.Window(s.Window)}
}

// load opens and cleans a person's recordings, once.
func (s *study) load(ctx context.Context, p *person) error {
	if p.cleaned || p.err != nil {
		return p.err
	}
	p.cleaned = true
	if p.data == nil {
		if p.data, p.err = dataset.Browse(s.selection(p)); p.err != nil {
			return p.err
		}
	}
	p.data.Progress = func(stage string, done, total int) { s.report(p.subject, stage, done, total) }
	p.err = p.data.Ask(s.selection(p))
	// In a group, a person with few trials of each class still counts in the pool.
	if p.err == nil && len(s.people) == 1 {
		p.err = cmp.Or(checkRecordings(p.data), p.data.DropRareClasses())
	}
	if p.err == nil {
		p.err = p.data.Clean(ctx)
	}
	return p.err
}

func (s *study) report(subject, stage string, done, total int) {
	if s.Progress == nil {
		return
	}
	if len(s.people) > 1 && subject != "" {
		stage = subject + ": " + stage
	}
	s.reporting.Lock()
	defer s.reporting.Unlock()
	s.Progress(Progress{stage, done, total})
}

// yielding runs work at the priority that the request asks for.
func (s *study) yielding(ctx context.Context, work func(context.Context)) {
	if s.Yield {
		parallel.Yielding(ctx, work)
	} else {
		work(ctx)
	}
}

// findPeople sorts the recordings by person. Files that are named one by one are
// one person's; those in a study are their subject's.
func findPeople(req Request) ([]*person, error) {
	if len(req.Paths) == 0 {
		return nil, errors.New("no recording was named")
	}
	var paths []string
	folders := false
	for _, path := range req.Paths {
		found, err := formats.Recordings(path)
		if err != nil {
			return nil, err
		}
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			if found, err = oneTask(path, found, req); err != nil {
				return nil, err
			}
			folders = true
		}
		paths = append(paths, found...)
	}
	var people []*person
	for _, path := range paths {
		run, _ := bids.Locate(path)
		at := slices.IndexFunc(people, func(p *person) bool { return !folders || p.subject == run.Subject })
		if at < 0 {
			at, people = len(people), append(people, &person{subject: run.Subject})
		}
		if people[at].subject != run.Subject {
			people[at].subject = ""
		}
		absolute, err := filepath.Abs(path)
		if err != nil {
			return nil, err
		}
		people[at].paths = append(people[at].paths, absolute)
	}
	return people, nil
}

// oneTask keeps the recordings of the task that was asked for, or of the only one.
func oneTask(folder string, paths []string, req Request) ([]string, error) {
	byTask := map[string][]string{}
	var tasks []string
	for _, path := range paths {
		run, _ := bids.Locate(path)
		if byTask[run.Task] == nil {
			tasks = append(tasks, run.Task)
		}
		byTask[run.Task] = append(byTask[run.Task], path)
	}
	task := bids.Label(req.Task)
	if task == "" && len(tasks) <= 1 {
		return paths, nil
	}
	if task == "" && req.Protocol != "" {
		p, err := protocol.Load(req.Protocol)
		if err != nil {
			return nil, err
		}
		task = p.Task()
	}
	if task == "" || byTask[task] == nil {
		return nil, fmt.Errorf("%s holds runs of the tasks %s; pick one with --task, or name the recordings", folder, strings.Join(tasks, ", "))
	}
	return byTask[task], nil
}
