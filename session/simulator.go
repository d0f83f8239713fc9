package session

import (
	"cmp"
	"hash/fnv"
	"slices"
	"time"

	"paradigm/assets"
	"paradigm/eeg"
	"paradigm/protocol"
	"paradigm/recorder/sim"
)

// The simulated amplifier of a protocol that asks for no other.
const (
	simulatedCap      = "biosemi64"
	simulatedRateHz   = 2048
	simulatedDriftPPM = 30
	// simulatedLag is from a cue's drawing or playing to its reaching a simulated sensor.
	simulatedLag    = 18 * time.Millisecond
	simulatedJitter = time.Millisecond
)

// spellerProtocol has the tasks that a simulated participant spells with.
const spellerProtocol = "mental-tasks"

// simulation describes the simulated participant and amplifier of a seeded Config.
func simulation(c Config, s script) (sim.Config, error) {
	p := s.protocol
	if p == nil {
		var err error
		if p, err = protocol.Load(cmp.Or(c.Protocol, spellerProtocol)); err != nil {
			return sim.Config{}, err
		}
	}
	channels, err := simulatedChannels(p.Simulation)
	if err != nil {
		return sim.Config{}, err
	}
	config := sim.Config{
		RateHz: cmp.Or(p.Simulation.RateHz, simulatedRateHz), Channels: channels, MainsHz: c.Rig.MainsHz,
		// One code is one person. Two people given one seed still differ in their noise.
		Person: hash(c.Subject), Seed: c.Seed ^ hash(c.Subject, c.Session),
		Effect: sim.Effect(p.Simulation.Effect), Strength: c.Effect, Tasks: tasks(p),
		NoTriggerLine: c.Rig.output() == none || c.Rig.output() == markers, ClockErrorPPM: simulatedDriftPPM,
		Photodiode: sensor(c.Rig.Photodiode, c.Rig.ScreenLagMs), Microphone: sensor(c.Rig.AudioSensor, c.Rig.SoundLagMs),
	}
	for _, trial := range s.plan.Trials {
		for _, cue := range trial.Cues {
			var codes *[]int
			switch {
			case cue.Play == nil:
				codes = &config.Seen
			case slices.ContainsFunc(cue.Play.Samples, func(v float32) bool { return v != 0 }):
				codes = &config.Heard
			default:
				codes = &config.Silent
			}
			if cue.Code != 0 && !slices.Contains(*codes, cue.Code) {
				*codes = append(*codes, cue.Code)
			}
		}
	}
	return config, nil
}

func hash(parts ...string) uint64 {
	h := fnv.New64a()
	for _, part := range parts {
		h.Write(append([]byte(part), 0))
	}
	return h.Sum64()
}

// sensor lags its code by what the rig's own measured lag leaves over.
func sensor(name string, knownLagMs float64) *sim.Sensor {
	if name == "" {
		return nil
	}
	return &sim.Sensor{Name: name, Lag: max(0, simulatedLag-milliseconds(knownLagMs)), Jitter: simulatedJitter}
}

// simulatedChannels are a cap's electrodes, with two for the eyes and two for the jaw.
func simulatedChannels(s protocol.Simulation) ([]sim.Channel, error) {
	names := s.Channels
	if len(names) == 0 {
		layout, err := assets.CapNamed(cmp.Or(s.Cap, simulatedCap))
		if err != nil {
			return nil, err
		}
		names = layout.Channels
	}
	places := assets.Locate(names)
	var channels []sim.Channel
	for _, name := range names {
		at := places[name]
		channels = append(channels, sim.Channel{Name: name, Type: eeg.EEG, Position: [3]float64{at.X, at.Y, at.Z}})
	}
	return append(channels,
		sim.Channel{Name: "EOG1", Type: eeg.EOG}, sim.Channel{Name: "EOG2", Type: eeg.EOG},
		sim.Channel{Name: "EMG1", Type: eeg.EMG}, sim.Channel{Name: "EMG2", Type: eeg.EMG}), nil
}

// tasks has the simulated participant imagine each class during the window that
// the protocol decodes first, in the rhythm last heard.
func tasks(p *protocol.Protocol) []sim.Task {
	if len(p.Decode) == 0 {
		return nil
	}
	window := p.Decode[0].Window
	anchor := slices.IndexFunc(p.Phases, func(phase protocol.Phase) bool { return phase.Name == window.Phase })
	var all []sim.Task
	for class := range p.Classes {
		task := sim.Task{Code: p.Content(class, anchor).Code, Class: class, Lasts: time.Duration(window.To)}
		if anchor > 0 {
			heard := p.Content(class, anchor-1)
			for bar := time.Duration(0); len(heard.Beats) > 0 && bar < task.Lasts; bar += heard.Lasts.Max {
				for _, beat := range heard.Beats {
					task.Beats = append(task.Beats, bar+time.Duration(beat))
				}
			}
		}
		if task.Code != 0 && !slices.ContainsFunc(all, func(t sim.Task) bool { return t.Code == task.Code }) {
			all = append(all, task)
		}
	}
	return all
}
