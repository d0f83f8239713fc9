package sim

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"
)

// Mean seconds between artifacts. They come at random, never with the cues.
const (
	blinkEvery   = 5.0
	saccadeEvery = 3.0
	clenchEvery  = 60.0
)

// artifacts are the eyes and the muscles.
type artifacts struct {
	mixer *mixer
	rng   *rand.Rand
	noise noise

	blinkRow, gazeRow int
	// gaze follows target, plus the class's effect plantedGaze; all in µV.
	gaze, target, plantedGaze float64
	muscles                   []*muscle
}

type muscle struct {
	row         int
	clenchUntil float64
	// planted is the class's effect, as a natural logarithm of the amplitude.
	planted    float64
	gain, last float32
}

func newArtifacts(seed uint64, h *head, m *mixer) *artifacts {
	rng := newStream(seed, artifactStream)
	a := &artifacts{mixer: m, rng: rng, noise: noise(rng.Uint64())}
	a.blinkRow = m.add(h.eyes(r3.Vec{Y: 0.3, Z: 0.95}))
	a.gazeRow = m.add(h.eyes(r3.Vec{X: 1}))
	temple := site(100, -70)
	for _, at := range []r3.Vec{siteLeftMastoid, mirror(siteLeftMastoid), temple, mirror(temple)} {
		a.muscles = append(a.muscles, &muscle{row: m.add(h.muscle(at))})
	}
	return a
}

// modulate starts the artifacts that fall in the dt seconds from t.
func (a *artifacts) modulate(t, dt float64) {
	if a.rng.Float64() < dt/blinkEvery {
		height, lasts := uniform(a.rng, 90, 160), uniform(a.rng, 0.3, 0.45)
		// The lid closes faster than it opens.
		a.mixer.play(a.blinkRow, t, lasts, func(t float64) float64 { return height * hann(math.Pow(t/lasts, 0.7), 1) })
	}
	if a.rng.Float64() < dt/saccadeEvery {
		a.target = 15 * a.rng.NormFloat64()
	}
	const restingRMS, clenchedRMS = 2.5, 15
	for _, m := range a.muscles {
		if a.rng.Float64() < dt/clenchEvery {
			m.clenchUntil = t + uniform(a.rng, 0.3, 1.2)
		}
		rms := restingRMS
		if t < m.clenchUntil {
			rms = clenchedRMS
		}
		m.gain = float32(rms * math.Exp(m.planted) / math.Sqrt2)
	}
}

func (a *artifacts) step(activity []float32) {
	const saccadeSeconds = 0.02
	a.gaze += (a.target + a.plantedGaze - a.gaze) / (1 + saccadeSeconds*a.mixer.rateHz)
	activity[a.gazeRow] = float32(a.gaze)
	for _, m := range a.muscles {
		white := a.noise.next()
		activity[m.row] = m.gain * (white - m.last)
		m.last = white
	}
}
