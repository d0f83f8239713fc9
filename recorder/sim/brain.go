package sim

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"
)

// backgroundSources is the number of 1/f sources under the scalp.
const backgroundSources = 40

// pinkFilter shapes white noise to about 1/f^1.4 as a sum of three low-passes,
// with a variance of 1.
type pinkFilter struct{ pole, gain [3]float32 }

func newPinkFilter(rateHz float64) pinkFilter {
	var pole, gain [3]float64
	for i, cornerHz := range []float64{0.6, 4, 28} {
		pole[i] = math.Exp(-2 * math.Pi * cornerHz / rateHz)
		gain[i] = (1 - pole[i]) * math.Pow(cornerHz, -0.7)
	}
	variance := 0.0
	for i := range pole {
		for j := range pole {
			variance += gain[i] * gain[j] / (1 - pole[i]*pole[j])
		}
	}
	var f pinkFilter
	for i := range pole {
		f.pole[i], f.gain[i] = float32(pole[i]), float32(gain[i]/math.Sqrt(variance))
	}
	return f
}

func (f *pinkFilter) step(state *[3]float32, white float32) float32 {
	state[0] = f.pole[0]*state[0] + f.gain[0]*white
	state[1] = f.pole[1]*state[1] + f.gain[1]*white
	state[2] = f.pole[2]*state[2] + f.gain[2]*white
	return state[0] + state[1] + state[2]
}

// band describes a rhythm: where, its centre and width in Hz, and its RMS in µV.
type band struct {
	at               r3.Vec
	hz, widthHz, rms float64
}

// bilateral returns each band and its twin in the other hemisphere.
func bilateral(bands ...band) []band {
	var both []band
	for _, b := range bands {
		twin := b
		twin.at = mirror(b.at)
		both = append(both, b, twin)
	}
	return both
}

func restingRhythms(alphaHz float64) []band {
	return append(bilateral(
		band{siteO1, alphaHz, 1.2, 8},
		band{siteP3, alphaHz - 0.4, 1.5, 4},
		band{siteC3, alphaHz + 1, 1.5, 3},
		band{siteC3, 2*alphaHz + 1, 5, 1.5},
	), band{siteFz, 6, 2, 3})
}

// dipole is a source of noise that waxes and wanes: 1/f, or a rhythm if it has a pole.
type dipole struct {
	row int
	rms float64
	// swell and planted are natural logarithms of the amplitude: the source's own
	// slow change, and the class's effect.
	swell, planted      float64
	driftHz, driftPhase float64
	gain                float32

	pink        [3]float32
	pole, state complex128
	drive       float64
}

// brain is the ongoing activity, which goes on whatever the cues.
type brain struct {
	sources []*dipole
	rateHz  float64
	drift   float64
	pink    pinkFilter
	noise   noise
	rng     *rand.Rand
}

func newBrain(c *Config, h *head, m *mixer) *brain {
	rng := newStream(c.Seed, brainStream)
	b := &brain{rateHz: m.rateHz, drift: c.SlowDrift, pink: newPinkFilter(m.rateHz), rng: rng, noise: noise(rng.Uint64())}
	for i := range backgroundSources {
		b.add(m.add(h.cortex(spiral(i, backgroundSources))), uniform(h.rng, 5, 9))
	}
	for _, r := range restingRhythms(uniform(h.rng, 9.3, 11)) {
		b.addRhythm(r, h, m)
	}
	return b
}

func (b *brain) add(row int, rms float64) *dipole {
	s := &dipole{row: row, rms: rms, driftHz: 1 / uniform(b.rng, 300, 1500), driftPhase: b.rng.Float64()}
	b.sources = append(b.sources, s)
	return s
}

// addRhythm adds a resonator driven by noise. One too fast for the rate stays silent.
func (b *brain) addRhythm(r band, h *head, m *mixer) *dipole {
	if r.hz+r.widthHz/2 > b.rateHz/2 {
		r.rms = 0
	}
	s := b.add(m.add(h.cortex(r.at)), r.rms)
	radius := math.Exp(-math.Pi * r.widthHz / b.rateHz)
	s.pole = cmplx.Rect(radius, 2*math.Pi*r.hz/b.rateHz)
	s.drive = math.Sqrt(2 * (1 - radius*radius))
	return s
}

// modulate moves each source's amplitude on by dt seconds, to time t.
func (b *brain) modulate(t, dt float64) {
	const swellSD, swellSeconds, driftDepth = 0.2, 2.0, 0.7
	keep := math.Exp(-dt / swellSeconds)
	kick := swellSD * math.Sqrt(1-keep*keep)
	for _, s := range b.sources {
		s.swell = keep*s.swell + kick*float64(b.noise.next())
		level := s.swell + s.planted
		if b.drift != 0 {
			level += b.drift * driftDepth * math.Sin(2*math.Pi*(s.driftHz*t+s.driftPhase))
		}
		s.gain = float32(s.rms * math.Exp(level))
	}
}

func (b *brain) step(activity []float32) {
	for _, s := range b.sources {
		white := b.noise.next()
		if s.pole == 0 {
			activity[s.row] = s.gain * b.pink.step(&s.pink, white)
			continue
		}
		s.state = s.pole*s.state + complex(s.drive*float64(white), 0)
		activity[s.row] = s.gain * float32(real(s.state))
	}
}
