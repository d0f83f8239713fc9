package sim

import (
	"math"
	"math/rand/v2"
	"slices"
)

// effectModel says what a class acts on.
type effectModel struct {
	// rhythms go on all the time; a class raises some and lowers the others by the
	// factor exp(depth × strength).
	rhythms []band
	depth   float64
	// choices is the number of random patterns from which each class takes the one
	// least like the earlier classes'. With few, some pairs differ more than others.
	choices int
	// fades halves the effect after the first second and a half of a task.
	fades bool
	// bursts sound at each beat, with rms as their peak.
	bursts       []band
	eyes, muscle bool
}

var effectModels = map[Effect]effectModel{
	// The packets and channels that Tates and colleagues found most often chosen.
	NarrowBand: {depth: 0.7, choices: 512, fades: true, rhythms: []band{
		{siteFT7, 27, 1.5, 4}, {mirror(siteP7), 27, 1.5, 4},
		{siteT7, 79, 1.5, 2}, {siteC1, 79, 1.5, 2},
		{siteC5, 123, 1.5, 1.5}, {siteP3, 123, 1.5, 1.5},
	}},
	// Theta to low beta, over auditory, premotor and supplementary motor cortex.
	// As in Deng's study, the syllable leaves no trace.
	Rhythm: {bursts: []band{
		{at: siteC5, hz: 7, rms: 18}, {at: mirror(siteC5), hz: 7, rms: 14},
		{at: siteFCz, hz: 12, rms: 14}, {at: siteF3, hz: 17, rms: 12},
	}},
	Spectral: {depth: 0.45, choices: 3, rhythms: bilateral(
		band{siteC3, 11, 3, 5}, band{siteP3, 10, 3, 6}, band{siteO1, 10, 3, 6},
		band{siteC3, 21, 8, 3.5}, band{siteP3, 19, 8, 3.5}, band{siteO1, 38, 14, 2.5},
	)},
	// Most in delta, then gamma and beta, and most of it frontal, as Tripathi found.
	BandByLobe: {depth: 0.45, choices: 64, rhythms: bilateral(
		band{siteF3, 2.5, 2, 10}, band{siteT7, 2.5, 2, 8}, band{siteO1, 2.5, 2, 8},
		band{siteF3, 40, 12, 3}, band{siteP7, 40, 12, 2.5}, band{siteFT7, 23, 8, 3},
	)},
	Central: {depth: 0.3, choices: 64, rhythms: bilateral(
		band{siteC3, 10.5, 2, 5}, band{siteC3, 22, 4, 3}, band{siteC1, 18, 4, 2.5},
	)},
	EyesOnly:   {eyes: true},
	MuscleOnly: {muscle: true, depth: 0.4, choices: 64},
}

// The participant's failings, which keep every accuracy short of perfect.
const (
	lapseChance  = 0.06 // of a task with no effect at all
	effortSD     = 0.2  // of the effect's size from task to task
	beatJitterSD = 0.03 // seconds
)

// effort is a stretch of time, in seconds, in which a class is imagined.
type effort struct {
	from, to, size float64
	class          int
	fades          bool
}

// imagery plants the classes' effects.
type imagery struct {
	model     effectModel
	strength  float64
	mixer     *mixer
	artifacts *artifacts
	// levels point at the log amplitudes that the classes move, and patterns hold
	// the direction, 1 or -1, in which each class moves each.
	levels          []*float64
	patterns        [][]float64
	burstRows       []int
	efforts         []effort
	rng, patternRNG *rand.Rand
}

func newImagery(c *Config, h *head, m *mixer, b *brain, a *artifacts) *imagery {
	im := &imagery{
		model: effectModels[c.Effect], strength: c.Strength, mixer: m, artifacts: a,
		rng: newStream(c.Seed, effectStream), patternRNG: newStream(c.Person, patternStream),
	}
	for _, r := range im.model.rhythms {
		im.levels = append(im.levels, &b.addRhythm(r, h, m).planted)
	}
	for _, r := range im.model.bursts {
		im.burstRows = append(im.burstRows, m.add(h.cortex(r.at)))
	}
	if im.model.muscle {
		for _, mu := range a.muscles {
			im.levels = append(im.levels, &mu.planted)
		}
	}
	return im
}

// pattern does not depend on how many classes there are, so a person's patterns
// are the same in every session.
func (im *imagery) pattern(class int) []float64 {
	for len(im.patterns) <= class {
		var best []float64
		farthest := -1
		for range im.model.choices {
			p := make([]float64, len(im.levels))
			for i := range p {
				p[i] = float64(2*im.patternRNG.IntN(2) - 1)
			}
			if d := leastDifference(p, im.patterns); d > farthest {
				best, farthest = p, d
			}
		}
		im.patterns = append(im.patterns, best)
	}
	return im.patterns[class]
}

// leastDifference counts the places in which p differs from the nearest of the others.
func leastDifference(p []float64, others [][]float64) int {
	least := len(p)
	for _, q := range others {
		n := 0
		for i := range p {
			if p[i] != q[i] {
				n++
			}
		}
		least = min(least, n)
	}
	return least
}

// perform starts a cued task.
func (im *imagery) perform(task Task, at float64) {
	e := effort{from: at, to: at + task.Lasts.Seconds(), size: im.drawSize(), class: task.Class, fades: im.model.fades}
	if im.rng.Float64() < lapseChance {
		return
	}
	beats := make([]float64, len(task.Beats))
	for i, b := range task.Beats {
		beats[i] = b.Seconds()
	}
	im.begin(e, beats)
}

// hold starts an effort of the participant's own, which neither lapses nor fades.
func (im *imagery) hold(h Hold) {
	im.begin(effort{from: h.From.Seconds(), to: h.To.Seconds(), size: im.drawSize(), class: h.Class}, nil)
}

func (im *imagery) drawSize() float64 {
	return im.strength * max(0, 1+effortSD*im.rng.NormFloat64())
}

func (im *imagery) begin(e effort, beats []float64) {
	im.efforts = append(im.efforts, e)
	if len(im.burstRows) == 0 {
		return
	}
	if len(beats) == 0 {
		for t := 0.0; t < e.to-e.from; t += 1.5 / (1 + 0.75*float64(e.class)) {
			beats = append(beats, t)
		}
	}
	const burstSeconds = 0.3
	for _, beat := range beats {
		at := e.from + max(0, beat+beatJitterSD*im.rng.NormFloat64())
		for i, b := range im.model.bursts {
			phase := im.rng.Float64()
			im.mixer.play(im.burstRows[i], at, burstSeconds, func(t float64) float64 {
				return e.size * b.rms * hann(t, burstSeconds) * math.Sin(2*math.Pi*(b.hz*t+phase))
			})
		}
	}
}

// modulate sets what the efforts under way at time t do.
func (im *imagery) modulate(t float64) {
	const rampSeconds, gazeMicrovolts = 0.1, 40
	for _, level := range im.levels {
		*level = 0
	}
	im.artifacts.plantedGaze = 0
	im.efforts = slices.DeleteFunc(im.efforts, func(e effort) bool { return t > e.to+rampSeconds })
	for _, e := range im.efforts {
		size := e.size * max(0, min(1, (t-e.from)/rampSeconds, 1-(t-e.to)/rampSeconds))
		if e.fades {
			size *= max(0.5, min(1, 2.5-(t-e.from)))
		}
		for i, direction := range im.pattern(e.class) {
			*im.levels[i] += size * im.model.depth * direction
		}
		if im.model.eyes {
			// Classes look left and right by turns, ever farther.
			im.artifacts.plantedGaze += size * gazeMicrovolts * float64((1-e.class%2*2)*(1+e.class/2))
		}
	}
}
