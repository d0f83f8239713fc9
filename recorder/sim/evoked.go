package sim

import "math"

// evokedSeconds is how long a response to a cue lasts.
const evokedSeconds = 0.5

// senses gives the responses to cues, which are alike for every cue of a kind.
type senses struct {
	mixer               *mixer
	visualRow, soundRow int
	lastSound           float64
	// repeatGain scales the response to a sound that closely follows another. The
	// timing of such sounds can carry the class, so it is 0 where nothing is planted.
	repeatGain float64
}

func newSenses(strength float64, h *head, m *mixer) *senses {
	return &senses{
		mixer: m, visualRow: m.add(h.cortex(siteOz)), soundRow: m.add(h.cortex(siteFCz)),
		lastSound: math.Inf(-1), repeatGain: min(strength, 1),
	}
}

// see plays P1, N1 and P2 over the occipital lobe.
func (s *senses) see(at float64) {
	s.mixer.play(s.visualRow, at, evokedSeconds, func(t float64) float64 {
		return 8*peak(t, 0.1, 0.015) - 11*peak(t, 0.165, 0.022) + 7*peak(t, 0.27, 0.05)
	})
}

// hear plays P1, N1 and P2 near the vertex.
func (s *senses) hear(at float64) {
	const repeatSeconds = 2.5
	gain := 1.0
	if at-s.lastSound < repeatSeconds {
		gain = s.repeatGain
	}
	s.lastSound = at
	s.mixer.play(s.soundRow, at, evokedSeconds, func(t float64) float64 {
		return gain * (3*peak(t, 0.05, 0.012) - 12*peak(t, 0.1, 0.02) + 10*peak(t, 0.185, 0.03))
	})
}
