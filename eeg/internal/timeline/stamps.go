package timeline

import (
	"cmp"
	"math"
	"slices"

	"paradigm/eeg/internal/robust"
)

// Jumps studies the time stamps of samples, in seconds. It returns the samples
// before which time jumps, and the sampling period that the stamps show between
// jumps: 0 if they do not advance.
//
// Stamps jitter, and come in bursts from a radio link. A long step between two
// of them is a jump only if the later stamps stay shifted by it.
func Jumps(stamps []float64) (jumps []int, period float64) {
	period = roughPeriod(stamps)
	for range 2 {
		if !(period > 0) || math.IsInf(period, 0) {
			return nil, 0
		}
		jumps = findJumps(stamps, period)
		period = cmp.Or(fitPeriod(stamps, jumps), period)
	}
	if !(period > 0) || math.IsInf(period, 0) {
		return nil, 0
	}
	return jumps, period
}

func roughPeriod(stamps []float64) float64 {
	const longestBurst, span = 2.0, 16
	var steps, spans []float64
	var sum, count float64
	for i := 1; i < len(stamps); i++ {
		step := stamps[i] - stamps[i-1]
		if math.Abs(step) <= longestBurst {
			sum, count = sum+step, count+1
		}
		if i%(len(stamps)/4096|1) == 0 {
			steps = append(steps, step)
			if i >= span {
				spans = append(spans, (stamps[i]-stamps[i-span])/span)
			}
		}
	}
	usual := robust.Median(steps)
	switch {
	case count > 0 && usual < sum/count/4: // bursts, or stamps rounded coarsely
		return sum / count
	case len(spans) > 2*span:
		usual, sum, count = robust.Median(spans), 0, 0
		for _, s := range spans {
			if math.Abs(s-usual) <= math.Abs(usual) {
				sum, count = sum+s, count+1
			}
		}
		return sum / count
	}
	return usual
}

func findJumps(stamps []float64, period float64) []int {
	window := int(min(max(3/period, 8), 1<<20))
	excess := func(i int) float64 { return stamps[i] - stamps[i-1] - period }
	// shift is how much later the stamps from i to end are than those from start to i.
	shift := func(start, i, end int) float64 {
		delay := func(from, to int) float64 {
			var delays []float64
			for k := from; k < to; k += (to-from)/32 | 1 {
				delays = append(delays, stamps[k]-stamps[i]-float64(k-i)*period)
			}
			return robust.Quantile(delays, 0.25) // stamps come late more than early
		}
		return delay(i, min(end, i+window)) - delay(max(start, i-window), i)
	}

	var candidates []int
	var passing, wander []float64
	for i := 1; i < len(stamps); i++ {
		if e := excess(i); e > 0.6*period || e < -1.6*period {
			candidates = append(candidates, i)
			if shift(0, i, len(stamps))/e < 0.3 {
				passing = append(passing, math.Abs(e))
			}
		}
		if i%(window/4) == 0 {
			wander = append(wander, shift(0, i, len(stamps)))
		}
	}
	least := min(0.1, 6*robust.Spread(wander))
	switch {
	case len(passing) >= 5:
		least = max(least, min(1, 1.25*robust.Quantile(passing, 0.95)))
	case len(passing) > 0: // too few to tell how large jitter gets
		least = max(least, 0.025)
	}

	slices.SortStableFunc(candidates, func(a, b int) int { return cmp.Compare(math.Abs(excess(b)), math.Abs(excess(a))) })
	isJump := make([]bool, len(stamps))
	var jumps []int
	for _, i := range candidates {
		if math.Abs(excess(i)) < least {
			break
		}
		start, end := i-1, i+1
		for start > max(0, i-window) && !isJump[start] {
			start--
		}
		for end < min(len(stamps), i+window) && !isJump[end] {
			end++
		}
		bar := least
		if min(i-start, end-i) < window/4 {
			bar *= 2 // few stamps on one side are weak evidence
		}
		if s := shift(start, i, end); s/excess(i) > 0.5 && math.Abs(s) >= bar {
			isJump[i], jumps = true, append(jumps, i)
		}
	}
	slices.Sort(jumps)
	return jumps
}

// fitPeriod is the least-squares slope common to the stretches between jumps, or 0.
func fitPeriod(stamps []float64, jumps []int) float64 {
	var covariance, variance float64
	start := 0
	for _, end := range append(slices.Clip(jumps), len(stamps)) {
		for i := start; i < end; i++ {
			x := float64(i) - float64(start+end-1)/2
			covariance, variance = covariance+x*(stamps[i]-stamps[start]), variance+x*x
		}
		start = end
	}
	if variance == 0 {
		return 0
	}
	return covariance / variance
}
