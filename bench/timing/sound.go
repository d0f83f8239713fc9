//go:build linux

package main

import (
	"fmt"
	"math"
	"sort"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"
)

const soundTrial = 5 * time.Second

// beats are a trial's clicks, in ms: uneven, and no multiple of any buffer.
var beats = [cuesPerTrial]int64{0, 375, 911, 1250, 1777, 2125, 2603, 3001, 3500, 4013}

func clickProtocol() string {
	var times []string
	for _, beat := range beats {
		times = append(times, fmt.Sprintf("'%dms'", beat))
	}
	return fmt.Sprintf(`
[[phase]]
name = 'clicks'
shape = 'cross'
sound = 'click'
lasts = '%v'
beats = [%s]
beat_code = 5
[[class]]
name = 'a'
during.clicks = { code = 41 }
[[class]]
name = 'b'
during.clicks = { code = 42 }
[[decode]]
name = 'any'
window = { phase = 'clicks', from = '0s', to = '1s' }
`, soundTrial, strings.Join(times, ", "))
}

// playedAt is when the sink put out a frame. Blocks reach the observer late but
// never early, so it goes by the earliest of those within half a second.
func playedAt(blocks []sighting, frame int64) time.Duration {
	from := sort.Search(len(blocks), func(i int) bool { return blocks[i].value >= frame-soundRate/2 })
	earliest := time.Duration(math.MaxInt64)
	for _, b := range blocks[from:] {
		if b.value > frame+soundRate/2 {
			break
		}
		earliest = min(earliest, b.at+time.Duration(frame-b.value)*time.Second/soundRate)
	}
	return earliest
}

// heard returns the cues' triggers, and when each click was played.
func heard(seen sightings, cues int) (triggers [2][]sighting, clicks []time.Duration, err error) {
	if len(seen[sawClick]) != cues {
		return triggers, nil, fmt.Errorf("the observer heard %d clicks of %d", len(seen[sawClick]), cues)
	}
	for _, click := range seen[sawClick] {
		clicks = append(clicks, playedAt(seen[sawBlock], click.value))
	}
	triggers, err = cueTriggers(seen, cues)
	return triggers, clicks, err
}

// brokenTrials returns the trials, counted from 0, in which an interval between clicks is off by even one frame.
func brokenTrials(clicks []sighting) map[int]bool {
	broken := map[int]bool{}
	for i, c := range clicks {
		if beat := i % len(beats); c.value-clicks[i-beat].value != beats[beat]*soundRate/1000 {
			broken[i/len(beats)] = true
		}
	}
	return broken
}

func (b *bench) sound() error {
	trials := max(1, int(math.Ceil(b.minutes*60/soundTrial.Seconds()/2)))
	fmt.Printf("Trigger against click (ms), %s\n%s\n", b.condition(), spreadHeading)
	run, seen, err := b.perform(clickProtocol(), trials, true, nil)
	if err != nil {
		return err
	}
	triggers, clicks, err := heard(seen, 2*trials*cuesPerTrial)
	if err != nil {
		return err
	}
	var minutes []float64
	for _, at := range clicks {
		minutes = append(minutes, at.Minutes())
	}
	spreads, flagged := tabulate("paradigm", triggers, clicks), run.flagged("underrun")
	last, broken := len(clicks)-1, brokenTrials(seen[sawClick])
	span := clicks[last] - clicks[0]
	_, slope := stat.LinearRegression(minutes, spreads[0].lags, nil, false)
	drift := slope * span.Minutes()
	cardDrift := span - time.Duration(seen[sawClick][last].value-seen[sawClick][0].value)*time.Second/soundRate
	verdict(fmt.Sprintf("intervals exact to the sample (%d of %d trials are not; paradigm flagged %d)", len(broken), 2*trials, len(flagged)), len(broken) == 0)
	for i, moment := range moments {
		verdict(moment+": SD at most 0.25 ms", spreads[i].sd <= 0.25)
	}
	verdict(fmt.Sprintf("no drift (%+.3f ms in %.1f minutes, while the card drifted %+.1f ms)", drift, span.Minutes(), milliseconds(cardDrift)), math.Abs(drift) <= 0.1)
	return nil
}
