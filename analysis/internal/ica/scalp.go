package ica

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"paradigm/analysis/internal/scale"
)

// scalp describes a component's map. Directions are on the unit sphere, where Fpz is
// (0, 1, 0), T8 (1, 0, 0) and Cz (0, 0, 1).
type scalp struct {
	peak int // the channel that stands out most
	// spread is the number of channels that the map covers in effect: 1 if one
	// channel holds it all, and n if n hold equal parts.
	spread float64
	// placed says whether the peak's position is known; the rest is false or 0 without it.
	placed bool
	// atEyes and atRim say whether the peak is next to the eyes, or on the cap's lowest rings.
	atEyes, atRim bool
	// frontal is the map's RMS next to the eyes over its RMS elsewhere.
	frontal float64
	// sideways says whether, next to the eyes, left against right outweighs what they share.
	sideways bool
}

func direction(position [3]float64) (x, y, z float64, known bool) {
	r := floats.Norm(position[:], 2)
	return position[0] / r, position[1] / r, position[2] / r, r > 0
}

// nextToEyes holds for Fp1 to Fp2, AF7 to AF8, F7 and F8.
func nextToEyes(y, z float64) bool { return y > 0.5 && z < 0.1 || y > 0.85 && z < 0.5 }

// describeScalp measures a map from its median, so that the reference does not matter.
func describeScalp(values []float64, positions [][3]float64) scalp {
	values = slices.Clone(values)
	floats.AddConst(-scale.Median(values), values)

	var s scalp
	var squares, fourths float64
	for c, v := range values {
		squares, fourths = squares+v*v, fourths+v*v*v*v
		if math.Abs(v) > math.Abs(values[s.peak]) {
			s.peak = c
		}
	}
	s.spread = squares * squares / max(fourths, 1e-300)
	if len(positions) != len(values) {
		return s
	}
	_, y, z, known := direction(positions[s.peak])
	if !known {
		return s
	}
	s.placed, s.atEyes, s.atRim = true, nextToEyes(y, z), z < 0.35

	var front, rest []float64
	var left, right float64
	for c, v := range values {
		switch x, y, z, known := direction(positions[c]); {
		case !known:
		case !nextToEyes(y, z):
			rest = append(rest, v)
		default:
			front = append(front, v)
			left, right = left+max(0, -x)*v, right+max(0, x)*v
		}
	}
	if len(front) > 0 && len(rest) > 0 {
		s.frontal = rms(front) / max(rms(rest), 1e-3*rms(front))
	}
	s.sideways = left*right < 0
	return s
}

func rms(x []float64) float64 { return floats.Norm(x, 2) / math.Sqrt(float64(len(x))) }
