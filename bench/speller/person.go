package main

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"time"

	"paradigm/analysis"
	"paradigm/analysis/model"
	"paradigm/analysis/speller"
	"paradigm/assets"
	"paradigm/eeg"
	"paradigm/eeg/formats"
	"paradigm/protocol"
	"paradigm/recorder"
	"paradigm/recorder/sim"
)

// Each session of a person has a seed of its own.
const (
	trainingSeed = iota
	practiceSeed
	spellingSeed
	sessions
)

// person is a simulated participant, with the model of their last training.
type person struct {
	path     string
	protocol *protocol.Protocol
	config   sim.Config
	model    *model.Model
}

func newPerson(folder string, id uint64) (*person, error) {
	tasks, err := protocol.Load("mental-tasks")
	if err != nil {
		return nil, err
	}
	config := sim.Config{Person: id, RateHz: tasks.Simulation.RateHz, Effect: sim.Effect(tasks.Simulation.Effect)}
	for _, name := range tasks.Simulation.Channels {
		at, _ := assets.Electrode(name)
		config.Channels = append(config.Channels, sim.Channel{Name: name, Type: eeg.EEG, Position: [3]float64{at.X, at.Y, at.Z}})
	}
	target := tasks.Targets()[0]
	for class, c := range target.Classes {
		config.Tasks = append(config.Tasks, sim.Task{Code: c.Codes[0], Class: class, Lasts: target.To})
	}
	return &person{path: filepath.Join(folder, "session.bdf"), protocol: tasks, config: config}, nil
}

func (p *person) seed(session uint64) uint64 { return p.config.Person*sessions + session }

// record replaces the person's recording.
func (p *person) record(ctx context.Context, script sim.Script, session uint64) error {
	_ = os.Remove(p.path) // Simulate reports a file that is still there
	p.config.Seed = p.seed(session)
	_, err := recorder.Simulate(ctx, p.path, recorder.Header{}, p.config, script)
	return err
}

// train runs the protocol as it is built in, less its practice.
func (p *person) train(ctx context.Context) error {
	plan, err := p.protocol.Plan(protocol.PlanOptions{Seed: p.seed(trainingSeed), Trials: p.protocol.Trials})
	if err != nil {
		return err
	}
	script := sim.Script{Length: time.Second}
	for _, trial := range plan.Trials {
		for _, cue := range trial.Cues {
			if cue.Code != 0 {
				script.Cues = append(script.Cues, sim.Cue{At: script.Length + cue.At, Code: cue.Code})
			}
		}
		script.Length += trial.Length
	}
	if err := p.record(ctx, script, trainingSeed); err != nil {
		return err
	}
	p.model, err = model.Train(ctx, analysis.Request{Paths: []string{p.path}, Protocol: p.protocol.Name, Permutations: analysis.QuickOnly, NoControls: true})
	return err
}

// spell has the person spell the target. It also gives the share of the segments,
// among those that lie within one hold, on which the model's decision was right.
func (p *person) spell(ctx context.Context, o speller.Options, session uint64) (state speller.State, right float64, err error) {
	holds, length, err := speller.Perform(o.Target, o.Timing(), p.seed(session))
	if err != nil {
		return state, 0, err
	}
	script, pair := sim.Script{Length: length}, p.model.Info().Speller
	for _, h := range holds {
		task := pair.Pause
		if h.Signal {
			task = pair.Signal
		}
		class := slices.IndexFunc(p.protocol.Classes, func(c protocol.Class) bool { return c.Name == task })
		script.Holds = append(script.Holds, sim.Hold{From: h.From, To: h.To, Class: class})
	}
	if err := p.record(ctx, script, session); err != nil {
		return state, 0, err
	}
	r, err := formats.Open(p.path)
	if err != nil {
		return state, 0, err
	}
	defer r.Close()
	s, err := speller.New(p.model, r.RateHz, r.Channels, o)
	if err != nil {
		return state, 0, err
	}

	block := make([][]float32, len(r.Channels))
	for c := range block {
		block[c] = make([]float32, int(model.SegmentLength.Seconds()*r.RateHz))
	}
	var hits, segments float64
	for k := 0; time.Duration(k+1)*model.SegmentLength <= length; k++ {
		from, first := time.Duration(k)*model.SegmentLength, k*len(block[0])
		if err := r.ReadSamples(block, first); err != nil {
			return state, 0, err
		}
		state, _ = s.Push(first, block)
		for holds[0].To <= from {
			holds = holds[1:]
		}
		if from+model.SegmentLength <= holds[0].To {
			if segments++; state.Evidence[len(state.Evidence)-1] > 0.5 == holds[0].Signal {
				hits++
			}
		}
	}
	return s.Finish(), hits / segments, nil
}
