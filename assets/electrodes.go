package assets

import (
	"fmt"
	"math"
	"strings"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"
)

// Position is a place on a spherical head of radius 1. X points to the right
// ear, Y to the nose and Z to Cz. The equator runs through Fpz, T8, Oz and T7.
type Position struct{ X, Y, Z float64 }

// Flat projects p for a head map seen from above, with x to the right and y to
// the nose. Distance from Cz is kept: the equator has radius 1, and the lowest
// ring of a cap (Iz, T9, P10) about 1.25.
func (p Position) Flat() (x, y float64) {
	across := math.Hypot(p.X, p.Y)
	if across < 1e-12 {
		return 0, 0
	}
	scale := math.Atan2(across, p.Z) / (math.Pi / 2) / across
	return p.X * scale, p.Y * scale
}

// Electrode gives the position of a name of the 10-20, 10-10 or 10-5 system.
// It ignores case, and what recorders add: "EEG Fp1-REF" and "Fc5." are found.
// For a whole recording use Locate, which also knows BioSemi's own labels.
func Electrode(name string) (Position, bool) {
	p, ok := tenFive()[bare(name)]
	return p, ok
}

// bare reduces a channel label to an electrode's name in lower case.
func bare(label string) string {
	name := strings.ToLower(strings.Trim(label, " ."))
	if rest, ok := strings.CutPrefix(name, "eeg"); ok {
		name = strings.TrimLeft(rest, " ._-:")
	}
	name, reference, _ := strings.Cut(name, "-")
	switch reference {
	case "", "ref", "le", "avg", "a1", "a2", "m1", "m2":
		return name
	}
	return "" // A bipolar pair has no one place.
}

// polar is the position at an inclination from Cz and an azimuth from the nose
// towards the right ear, both in degrees.
func polar(inclination, azimuth float64) Position {
	sinI, cosI := math.Sincos(inclination * math.Pi / 180)
	sinA, cosA := math.Sincos(azimuth * math.Pi / 180)
	return Position{sinI * sinA, sinI * cosA, cosI}
}

// step is 5% of the arc from nasion to inion, in degrees.
const step = 11.25

// tenFive constructs the 10-5 system (Oostenveld and Praamstra, 2001) on a
// sphere. A row is the circle through its midline point and its two points on
// the equator, cut into equal arcs; columns 9 and 10 lie below the equator.
var tenFive = sync.OnceValue(func() map[string]Position {
	all := map[string]Position{}
	pair := func(row string, left int, half string, right Position) {
		all[fmt.Sprint(row, left, half)] = Position{-right.X, right.Y, right.Z}
		all[fmt.Sprint(row, left+1, half)] = right
	}
	for i, row := range strings.Fields("afp af aff f ffc fc fcc c ccp cp cpp p ppo po poo") {
		azimuth := 27 + 9*float64(i)
		middle, edge := polar(step*float64(7-i), 0), polar(90, azimuth)
		all[row+"z"] = middle
		for column := 1; column <= 10; column++ {
			name, p := row, polar(90+step*float64(column-8), azimuth)
			if column < 8 {
				p = alongRow(middle, edge, float64(column)/8)
			}
			if column >= 7 {
				name = strings.ReplaceAll(row, "c", "t")
			}
			if column%2 == 1 {
				pair(name, column, "h", p)
			} else {
				pair(name, column-1, "", p)
			}
		}
	}
	for _, end := range []struct {
		row                        string
		inclination, azimuth, turn float64
	}{{"n", 90 + 2*step, 0, 18}, {"fp", 90, 0, 18}, {"o", 90, 180, -18}, {"oi", 90 + step, 180, -18}, {"i", 90 + 2*step, 180, -18}} {
		all[end.row+"z"] = polar(end.inclination, end.azimuth)
		pair(end.row, 1, "h", polar(end.inclination, end.azimuth+end.turn/2))
		pair(end.row, 1, "", polar(end.inclination, end.azimuth+end.turn))
	}
	pair("a", 1, "", polar(130, 94))  // ear lobes
	pair("m", 1, "", polar(125, 110)) // mastoids
	for old, now := range map[string]string{"t3": "t7", "t4": "t8", "t5": "p7", "t6": "p8", "o9": "i1", "o10": "i2"} {
		all[old] = all[now]
	}
	return all
})

// alongRow goes a fraction of the way from middle to edge, on the circle through
// middle, edge and edge's mirror image.
func alongRow(middle, edge Position, fraction float64) Position {
	m, e := r3.Vec(middle), r3.Vec(edge)
	axis := r3.Unit(r3.Cross(r3.Sub(e, m), r3.Vec{X: 1}))
	centre := r3.Scale(r3.Dot(m, axis), axis)
	from, to := r3.Sub(m, centre), r3.Sub(e, centre)
	angle := math.Atan2(r3.Dot(axis, r3.Cross(from, to)), r3.Dot(from, to))
	return Position(r3.Rotate(m, fraction*angle, axis))
}
