package speller

const (
	// remembered is about how many segments a tally looks back: five minutes.
	remembered = 600
	// convincing is how many segments of each task make the bias half believed.
	convincing = 15
	// widest bounds what one segment adds to a tally.
	widest = 10
)

// tally is a fading sum of evidence, and the count that goes with it.
type tally struct{ sum, count float64 }

// next is the tally one segment later.
func (t tally) next(evidence float64, counts bool) tally {
	const fade = 1 - 1.0/remembered
	if t = (tally{fade * t.sum, fade * t.count}); counts {
		t = tally{t.sum + max(-widest, min(widest, evidence)), t.count + 1}
	}
	return t
}

// bias is how far the evidence leans towards the signal task. A model from a few trials
// on another day is seldom level, but the point halfway between what the two tasks give
// ought to be 0. The estimate fades out while one task goes unused, as in a long rest.
func bias(all, signal tally) float64 {
	pause := tally{all.sum - signal.sum, all.count - signal.count}
	fewer := min(signal.count, pause.count)
	if fewer < 1 {
		return 0
	}
	return fewer / (fewer + convincing) * (signal.sum/signal.count + pause.sum/pause.count) / 2
}
