package recorder

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"paradigm/recorder/internal/source"
	"paradigm/recorder/sim"
)

// simulator is the source sim: a generator, paced by a clock of its own.
type simulator struct {
	*source.Pace
	info     source.Info
	config   Simulation
	delays   *rand.Rand
	frames   []int32
	sent     int
	lastSent time.Time

	// cues wait for the generator, so that a trigger never does. cueMu is never held long.
	cueMu sync.Mutex
	cues  []sim.Cue

	mu        sync.Mutex
	generator *sim.Generator
}

const maxWaitingCues = 1 << 14

var (
	errNotSimulated = errors.New("the source is not sim")
	errCuesWaiting  = errors.New("the simulator cannot keep up; lower the speed")
)

func parseSim(address string, o *Options) (source.Dial, error) {
	if address != "" {
		return nil, errors.New("the simulator takes no address; write sim")
	}
	return func(context.Context) (source.Source, error) {
		c := o.Simulation
		g, info, err := newGenerator(c)
		if err != nil {
			return nil, err
		}
		return &simulator{
			Pace: source.NewPace(info.RateHz * o.Speed * (1 + c.ClockErrorPPM/1e6)), info: info, config: c, generator: g,
			delays: rand.New(rand.NewPCG(c.Seed, 0)), cues: make([]sim.Cue, 0, maxWaitingCues),
		}, nil
	}, nil
}

// Trigger sends a code to the source sim, whose participant gets the cue even if
// it has no trigger line. It neither allocates nor waits.
func (a *Amplifier) Trigger(code byte) error {
	s := a.simulator
	if s == nil {
		return errNotSimulated
	}
	s.cueMu.Lock()
	defer s.cueMu.Unlock()
	if len(s.cues) == cap(s.cues) {
		return errCuesWaiting
	}
	s.cues = append(s.cues, sim.Cue{At: s.own(Now()), Code: int(code)})
	return nil
}

// Imagine makes the participant of the source sim hold classes with no code. Their
// times count from start, on the simulator's clock, which runs at Options.Speed.
func (a *Amplifier) Imagine(start time.Time, holds []sim.Hold) error {
	s := a.simulator
	if s == nil {
		return errNotSimulated
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, h := range holds {
		h.From, h.To = h.From+s.own(start), h.To+s.own(start)
		if err := s.generator.Hold(h); err != nil {
			return err
		}
	}
	return nil
}

// Truth returns what became of each code sent to the source sim, in the
// amplifier's samples; nil for any other source.
func (a *Amplifier) Truth() []sim.Truth {
	s := a.simulator
	if s == nil {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.takeCues()
	return s.generator.Truth()
}

// own converts the host's time to the simulator's.
func (s *simulator) own(t time.Time) time.Duration {
	return time.Duration(float64(t.Sub(s.Start)) * s.Hz / s.info.RateHz)
}

func (s *simulator) takeCues() {
	s.cueMu.Lock()
	cues := slices.Clone(s.cues)
	s.cues = s.cues[:0]
	s.cueMu.Unlock()
	for _, cue := range cues {
		s.generator.Cue(cue)
	}
}

func (s *simulator) Info() source.Info { return s.info }

// Read makes a packet only once its last sample's time is past, so every code sent
// until then is known. If it falls behind, codes still land on their own samples.
func (s *simulator) Read() (source.Chunk, error) {
	n := s.Packet(s.info.RateHz)
	if s.frames == nil {
		s.frames = make([]int32, n*len(s.info.Channels))
	}
	for lost := 0; ; lost += n {
		s.sent += n
		taken := s.Time(s.sent - 1)
		delay := time.Duration(s.delays.Float64() * float64(s.config.MaxDelay) * s.info.RateHz / s.Hz)
		if at := taken.Add(max(0, delay)); at.After(s.lastSent) {
			s.lastSent = at
		}
		if err := s.Wait(s.lastSent); err != nil {
			return source.Chunk{}, err
		}
		s.mu.Lock()
		s.takeCues()
		s.generator.Read(s.frames)
		s.mu.Unlock()
		own := s.own(taken)
		if !slices.ContainsFunc(s.config.Outages, func(o sim.Outage) bool { return o.From <= own && own < o.To }) {
			return source.Chunk{Frames: s.frames, At: s.lastSent, Lost: lost}, nil
		}
	}
}
