package tripathi

import (
	"math"
	"slices"

	"paradigm/assets"
)

// lobe is a set of channels; nil is all of them.
type lobe struct {
	name     string
	channels []int
}

// lobes sorts channels by position, so that any cap gives the paper's rows and the
// Emotiv gives exactly its sets. A lobe with no channel is left out.
func lobes(channels []string) []lobe {
	all := []lobe{{name: "frontal"}, {name: "temporal"}, {name: "parietal"}, {name: "occipital"}}
	positions := assets.Locate(channels)
	for c, name := range channels {
		var l *lobe
		switch p, known := positions[name]; {
		case !known:
			continue
		case p.Y > 0.32:
			l = &all[0]
		case p.Y < -0.85:
			l = &all[3]
		case p.Y < -0.32:
			l = &all[2]
		case math.Abs(p.X) > 0.9:
			l = &all[1]
		default:
			continue
		}
		l.channels = append(l.channels, c)
	}
	return append(slices.DeleteFunc(all, func(l lobe) bool { return l.channels == nil }), lobe{name: "all"})
}
