//go:build linux

package main

import (
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"paradigm/eeg"
)

// spread describes triggers less onsets, in ms. No cue is left out.
type spread struct {
	lags       []float64
	median, sd float64
	// p50, p99 and worst are distances from the median.
	p50, p99, worst float64
}

const spreadHeading = "                             cues    median      SD  50% within  99% within   worst"

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }

func spreadOf(triggers []sighting, onsets []time.Duration) (s spread) {
	for i, trigger := range triggers {
		s.lags = append(s.lags, milliseconds(trigger.at-onsets[i]))
	}
	distances := slices.Sorted(slices.Values(s.lags))
	s.median, s.sd = stat.Quantile(0.5, stat.Empirical, distances, nil), stat.StdDev(s.lags, nil)
	for i, lag := range distances {
		distances[i] = math.Abs(lag - s.median)
	}
	slices.Sort(distances)
	s.p50, s.p99 = stat.Quantile(0.5, stat.Empirical, distances, nil), stat.Quantile(0.99, stat.Empirical, distances, nil)
	s.worst = slices.Max(distances)
	return s
}

// moments are the two at which a trigger is seen: see watchWrites.
var moments = [2]string{"byte written", "byte read"}

// cueTriggers returns, at both moments, the triggers that mark cues and not the run itself.
func cueTriggers(seen sightings, expected int) (triggers [2][]sighting, err error) {
	writes := seen[sawWrite]
	if len(writes) != len(seen[sawByte]) {
		return triggers, fmt.Errorf("the observer saw %d writes and %d bytes", len(writes), len(seen[sawByte]))
	}
	for i, read := range seen[sawByte] {
		if read.value < eeg.CodeStart {
			triggers[0], triggers[1] = append(triggers[0], sighting{writes[i].at, read.value}), append(triggers[1], read)
		}
	}
	if len(triggers[0]) != expected {
		err = fmt.Errorf("the observer saw %d triggers of %d", len(triggers[0]), expected)
	}
	return triggers, err
}

// tabulate prints and returns a program's spread at both moments.
func tabulate(program string, triggers [2][]sighting, onsets []time.Duration) (spreads [2]spread) {
	for i, moment := range moments {
		s := spreadOf(triggers[i], onsets)
		fmt.Printf("%-27s %5d %9.3f %7.3f %11.3f %11.3f %7.3f\n", program+", "+moment, len(s.lags), s.median, s.sd, s.p50, s.p99, s.worst)
		spreads[i] = s
	}
	return spreads
}

func verdict(target string, met bool) {
	word := "MISSED"
	if met {
		word = "met"
	}
	fmt.Printf("  %-6s  %s\n", word, target)
}
