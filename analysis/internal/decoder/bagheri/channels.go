package bagheri

import (
	"slices"
	"strings"

	"paradigm/assets"
)

var paperChannels = []string{"C1", "C2", "C3", "C4", "CP3", "CP4", "P3", "P4", "FC3", "FC4"}

// centralChannels returns the paper's ten channels, or the best stand-ins.
func centralChannels(channels []string, note func(string, ...any)) []int {
	picked, exact := nearest(channels, paperChannels)
	if !exact {
		names := make([]string, len(picked))
		for k, c := range picked {
			names[k] = channels[c]
		}
		note("Not all of the paper's ten central channels are here; the AR, wavelet and energy features use %s.", strings.Join(names, ", "))
	}
	return picked
}

// nearest picks a different channel for each wanted electrode while they last: the one
// nearest to it, or where no place is known, channels spread evenly through the list.
func nearest(channels, wanted []string) (picked []int, exact bool) {
	places := assets.Locate(channels)
	targets := make([]assets.Position, len(wanted))
	for k, name := range wanted {
		targets[k], _ = assets.Electrode(name)
	}
	exact = len(channels) >= len(wanted)
	for count := min(len(wanted), len(channels)); len(picked) < count; {
		// The closest of all matches goes first, so a stand-in never takes an electrode's own channel.
		best, target, closest := len(picked)*len(channels)/count, 0, -2.0
		for slices.Contains(picked, best) {
			best = (best + 1) % len(channels)
		}
		for c, name := range channels {
			p, known := places[name]
			for k, q := range targets {
				if closeness := p.X*q.X + p.Y*q.Y + p.Z*q.Z; known && closeness > closest && !slices.Contains(picked, c) {
					best, target, closest = c, k, closeness
				}
			}
		}
		picked, targets = append(picked, best), slices.Delete(targets, target, target+1)
		exact = exact && closest > 0.999
	}
	slices.Sort(picked)
	return picked, exact
}
