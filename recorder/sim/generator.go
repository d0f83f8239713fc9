package sim

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"paradigm/eeg"
	"paradigm/recorder/internal/source"
)

const (
	// The head is modelled at no more than this rate, and interpolated to the
	// amplifier's, which adds its own noise and the mains.
	maxModelHz = 512
	// Amplitudes change at about this rate.
	modulationHz = 64

	pulseSeconds = 0.008

	// steadyStatus is the Status of a BioSemi Mk2 in speed mode 4 with CMS in range.
	steadyStatus      = -1<<23 | 1<<20 | 4<<17
	stepsPerMicrovolt = 32
)

// Generator makes the samples of one session, in order. It is not safe for concurrent use.
type Generator struct {
	config    Config
	mixer     *mixer
	brain     *brain
	artifacts *artifacts
	senses    *senses
	imagery   *imagery

	photodiode, microphone *sensor
	sensors                []*sensor
	electrodes             []electrode
	noise                  noise
	// before and after are the model's two latest steps, in µV for each electrode.
	before, after []float32
	// perStep samples make a step, and perModulation steps a change of amplitudes.
	perStep, perModulation int
	sample                 int

	truth  []Truth
	pulses *source.Pulses
}

// electrode is what one contact with the skin adds.
type electrode struct {
	offset          int32
	mains, noiseRMS float32
	pink            [3]float32
}

// New checks c and returns a generator at sample 0.
func New(c Config) (*Generator, error) {
	c.Effect, c.MainsHz = cmp.Or(c.Effect, NarrowBand), cmp.Or(c.MainsHz, 50)
	if err := c.check(); err != nil {
		return nil, fmt.Errorf("cannot simulate: %w", err)
	}
	g := &Generator{
		config: c, perStep: int(math.Ceil(c.RateHz / maxModelHz)),
		pulses: source.NewPulses(c.RateHz, pulseSeconds),
		before: make([]float32, len(c.Channels)), after: make([]float32, len(c.Channels)),
	}
	g.mixer = &mixer{rateHz: c.RateHz / float64(g.perStep)}
	g.perModulation = max(1, int(g.mixer.rateHz/modulationHz))
	h := newHead(c.Channels, c.Person)
	g.brain = newBrain(&c, h, g.mixer)
	g.artifacts = newArtifacts(c.Seed, h, g.mixer)
	g.senses = newSenses(c.Strength, h, g.mixer)
	g.imagery = newImagery(&c, h, g.mixer, g.brain, g.artifacts)

	rng := newStream(c.Seed, amplifierStream)
	g.noise = noise(rng.Uint64())
	for range c.Channels {
		e := electrode{
			offset: int32(uniform(rng, -20000, 20000) * stepsPerMicrovolt),
			mains:  float32(uniform(rng, 3, 9)), noiseRMS: float32(uniform(rng, 1.5, 3)),
		}
		if c.MainsHz >= c.RateHz/2 {
			e.mains = 0
		}
		g.electrodes = append(g.electrodes, e)
	}
	rng = newStream(c.Seed, sensorStream)
	if c.Photodiode != nil {
		g.photodiode = newSensor(*c.Photodiode, false, c.RateHz, rng)
		g.photodiode.Name = cmp.Or(g.photodiode.Name, "Photo")
		g.sensors = append(g.sensors, g.photodiode)
	}
	if c.Microphone != nil {
		g.microphone = newSensor(*c.Microphone, true, c.RateHz, rng)
		g.microphone.Name = cmp.Or(g.microphone.Name, "Audio")
		g.sensors = append(g.sensors, g.microphone)
	}
	return g, nil
}

// Channels lists the electrodes, then the sensors, then Status.
func (g *Generator) Channels() []eeg.Channel {
	var channels []eeg.Channel
	for _, c := range g.config.Channels {
		channels = append(channels, eeg.Channel{Name: c.Name, Type: cmp.Or(c.Type, eeg.EEG), Unit: eeg.Microvolt})
	}
	for _, s := range g.sensors {
		channels = append(channels, eeg.Channel{Name: s.Name, Type: eeg.Misc, Unit: eeg.Microvolt})
	}
	return append(channels, source.Status)
}

// Cue sends a code. Cues must come in order; one whose time has been generated
// already takes the next sample. Close codes are spaced out, never merged.
func (g *Generator) Cue(cue Cue) {
	c := &g.config
	at := max(cue.At.Seconds(), float64(g.sample)/c.RateHz)
	t := Truth{Code: cue.Code, Recorded: cue.Code}
	for _, f := range c.Faults {
		if f.Index == len(g.truth) {
			t.Recorded = f.Code
		}
	}
	if c.NoTriggerLine {
		t.Recorded = 0
	}
	t.Sample = g.pulses.Add(sampleAt(at, c.RateHz), t.Recorded)
	onset := at
	if slices.Contains(c.Heard, cue.Code) {
		onset = g.microphone.cue(at)
		g.senses.hear(onset)
	} else if slices.Contains(c.Silent, cue.Code) {
		onset = g.microphone.cue(at)
	}
	if slices.Contains(c.Seen, cue.Code) {
		onset = g.photodiode.cue(at)
		g.senses.see(onset)
	}
	t.Onset = sampleAt(onset, c.RateHz)
	g.truth = append(g.truth, t)
	for _, task := range c.Tasks {
		if task.Code == cue.Code {
			g.imagery.perform(task, onset)
		}
	}
}

// Hold keeps up a class's effect for a time still to be generated.
func (g *Generator) Hold(h Hold) error {
	if err := checkEffort(h.Class, h.To-h.From); err != nil {
		return fmt.Errorf("cannot simulate the hold at %v: %w", h.From, err)
	}
	g.imagery.hold(h)
	return nil
}

// Truth returns what became of each cue so far.
func (g *Generator) Truth() []Truth { return slices.Clone(g.truth) }

// Read fills frames with the next samples, as a BioSemi amplifier gives them: for
// each sample, each of Channels in steps of 1/32 µV, with Status last.
func (g *Generator) Read(frames []int32) {
	n := len(g.electrodes)
	width := n + len(g.sensors) + 1
	for ; len(frames) >= width; frames = frames[width:] {
		if g.sample%g.perStep == 0 {
			g.step(g.sample / g.perStep)
		}
		g.amplify(frames[:n])
		for i, s := range g.sensors {
			frames[n+i] = int32(s.sample(g.sample) * stepsPerMicrovolt)
		}
		frames[width-1] = steadyStatus | g.pulses.Level(g.sample)
		g.sample++
	}
}

func (g *Generator) step(step int) {
	m := g.mixer
	if step%g.perModulation == 0 {
		t, dt := float64(step)/m.rateHz, float64(g.perModulation)/m.rateHz
		g.imagery.modulate(t)
		g.brain.modulate(t, dt)
		g.artifacts.modulate(t, dt)
	}
	g.brain.step(m.activity)
	g.artifacts.step(m.activity)
	g.before, g.after = g.after, g.before
	m.mix(g.after, step)
	for i := range g.electrodes {
		e := &g.electrodes[i]
		g.after[i] += e.noiseRMS * g.brain.pink.step(&e.pink, g.noise.next())
	}
}

// amplify writes one sample of each electrode.
func (g *Generator) amplify(frame []int32) {
	const whiteRMS = 1.0
	c := &g.config
	sine := math.Sin(2 * math.Pi * c.MainsHz * float64(g.sample) / c.RateHz)
	mains := float32(sine)
	if 3*c.MainsHz < c.RateHz/2 {
		mains += float32(0.15 * sine * (3 - 4*sine*sine)) // the third harmonic
	}
	share := float32(g.sample%g.perStep+1) / float32(g.perStep)
	before, after, electrodes, white := g.before[:len(frame)], g.after[:len(frame)], g.electrodes[:len(frame)], g.noise
	for i := range frame {
		e := &electrodes[i]
		v := before[i] + share*(after[i]-before[i]) + e.mains*mains + whiteRMS*white.next()
		frame[i] = max(-source.FullScale, min(source.FullScale, e.offset+int32(v*stepsPerMicrovolt)))
	}
	g.noise = white
}
