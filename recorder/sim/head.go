package sim

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"

	"paradigm/eeg"
)

// Sites on the unit sphere, named for the electrodes above them.
var (
	siteFz  = site(46, 0)
	siteFCz = site(23, 0)
	siteF3  = site(60, -39)
	siteFT7 = site(92, -72)
	siteC1  = site(23, -90)
	siteC3  = site(46, -90)
	siteC5  = site(69, -90)
	siteT7  = site(92, -90)
	siteP3  = site(60, -141)
	siteP7  = site(92, -126)
	siteO1  = site(92, -162)
	siteOz  = site(92, 180)

	siteLeftEye     = site(115, -20)
	siteLeftMastoid = site(120, -110)
)

// site returns the point at these degrees from the vertex, and to the right of the nose.
func site(fromVertex, fromNose float64) r3.Vec {
	sinV, cosV := math.Sincos(fromVertex * math.Pi / 180)
	sinN, cosN := math.Sincos(fromNose * math.Pi / 180)
	return r3.Vec{X: sinV * sinN, Y: sinV * cosN, Z: cosV}
}

func mirror(v r3.Vec) r3.Vec { return r3.Vec{X: -v.X, Y: v.Y, Z: v.Z} }

// head turns a source's place into its weight on each electrode.
type head struct {
	electrodes []r3.Vec
	// pairs holds the second contact of each EMG lead, which is bipolar.
	pairs map[int]r3.Vec
	rng   *rand.Rand
}

func newHead(channels []Channel, person uint64) *head {
	h := &head{pairs: map[int]r3.Vec{}, rng: newStream(person, headStream)}
	eyes := []r3.Vec{site(80, -20), site(105, 45), site(135, -20), site(105, -45)}
	mastoids := []r3.Vec{siteLeftMastoid, mirror(siteLeftMastoid)}
	placed := map[eeg.ChannelType]int{}
	for i, c := range channels {
		at := r3.Vec{X: c.Position[0], Y: c.Position[1], Z: c.Position[2]}
		switch {
		case r3.Norm(at) > 0:
			at = r3.Unit(at)
		case c.Type == eeg.EOG:
			at = eyes[placed[c.Type]%len(eyes)]
		case c.Type == eeg.EMG:
			at = mastoids[placed[c.Type]%len(mastoids)]
		default:
			at = spiral(i, len(channels))
		}
		if c.Type == eeg.EMG {
			const apart = 0.2 // 2 cm, down along the muscle
			h.pairs[i] = r3.Unit(r3.Sub(at, r3.Vec{Z: apart}))
		}
		placed[c.Type]++
		h.electrodes = append(h.electrodes, at)
	}
	return h
}

// spiral spreads n points evenly over the scalp, and returns the i-th.
func spiral(i, n int) r3.Vec {
	const goldenAngle = 137.508
	z := 1 - 1.15*(float64(i)+0.5)/float64(n)
	return site(math.Acos(z)*180/math.Pi, goldenAngle*float64(i))
}

func (h *head) scatter(v r3.Vec, sd float64) r3.Vec {
	step := r3.Vec{X: h.rng.NormFloat64(), Y: h.rng.NormFloat64(), Z: h.rng.NormFloat64()}
	return r3.Unit(r3.Add(v, r3.Scale(sd, step)))
}

// cortex returns the weights of a roughly radial dipole near a site, about 1 just
// above it. The dipole lies deeper than the cortex does, for the blur of the skull.
func (h *head) cortex(near r3.Vec) []float32 {
	at := h.scatter(near, 0.06)
	moment := h.scatter(at, 0.25)
	radius := uniform(h.rng, 0.5, 0.65)
	return h.weights(func(e r3.Vec) float64 {
		d := r3.Sub(e, r3.Scale(radius, at))
		return r3.Dot(moment, d) / math.Pow(r3.Norm(d), 3) * (1 - radius) * (1 - radius)
	})
}

// eyes returns the weights of both eyes' dipoles as they turn in a direction,
// about 1 on the forehead.
func (h *head) eyes(direction r3.Vec) []float32 {
	return h.weights(func(e r3.Vec) (potential float64) {
		for _, eye := range []r3.Vec{siteLeftEye, mirror(siteLeftEye)} {
			d := r3.Sub(e, r3.Scale(0.8, eye))
			potential += 0.25 * r3.Dot(direction, d) / math.Pow(r3.Norm2(d)+0.1, 1.5)
		}
		return potential
	})
}

// weights measures a distant source's field with each lead.
func (h *head) weights(potential func(at r3.Vec) float64) []float32 {
	weights := make([]float32, len(h.electrodes))
	for i, e := range h.electrodes {
		weights[i] = float32(potential(e))
		if second, bipolar := h.pairs[i]; bipolar {
			weights[i] -= float32(potential(second))
		}
	}
	return weights
}

// muscle returns the weights of a source just under the skin, which reaches few
// electrodes. Its potentials travel along the fibres, so a bipolar lead keeps them.
func (h *head) muscle(at r3.Vec) []float32 {
	weights := make([]float32, len(h.electrodes))
	for i, e := range h.electrodes {
		weights[i] = float32(math.Pow(1+r3.Norm2(r3.Sub(e, at))/0.15, -2))
	}
	return weights
}
