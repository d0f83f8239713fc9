package session

import (
	"fmt"
	"slices"
	"time"

	"paradigm/session/internal/journal"
)

// feedbackWait is how long a trial's end waits for its decision.
const feedbackWait = 500 * time.Millisecond

// decoded tells the experimenter, the journal and LSL what the decoder found.
func (r *run) decoded(news liveNews, more bool) {
	if !more {
		r.live.results = nil
		return
	}
	if news.err != nil {
		r.alarm(FeedbackLost, fmt.Sprintf("live decoding stopped: %v. Recording goes on", news.err))
	}
	for _, d := range news.Decisions {
		prediction := Prediction{Sample: d.Sample, Class: d.Class, Predicted: d.Predicted, Confidence: d.Confidence}
		if t := r.trialAt(d.Sample + r.live.first); t != nil {
			if t.Practice || t.void {
				continue
			}
			prediction.Trial, t.predicted = t.number, d.Predicted
		}
		prediction.Delay = time.Since(news.arrived)
		r.delays = append(r.delays, prediction.Delay)
		r.outcome.Predictions = append(r.outcome.Predictions, prediction)
		r.Updates(Update{Prediction: &prediction})
		r.note(journal.Entry{Kind: journal.Event, Trial: prediction.Trial, Text: "prediction/" + d.Predicted})
		r.live.offer(d.Predicted)
	}
	r.spelled(news)
}

func summarize(delays []time.Duration) *Delay {
	if len(delays) == 0 {
		return nil
	}
	slices.Sort(delays)
	ms := func(share float64) float64 { return delays[int(share*float64(len(delays)-1))].Seconds() * 1000 }
	return &Delay{Decisions: len(delays), MedianMs: ms(0.5), P99Ms: ms(0.99), MaxMs: ms(1)}
}

func (l *live) offer(text string) {
	if l.outlet != nil {
		_ = l.outlet.SendText(text) // A listener's trouble is not the run's.
	}
}

// trialAt is the trial that was shown at a sample of the amplifier. A replay's
// events belong to none.
func (r *run) trialAt(sample int) *shownTrial {
	if r.Rig.replays() {
		return nil
	}
	// A cue at the very start of a trial may be placed a little before it.
	slack := int(r.layout.RateHz * r.speed() / 20)
	for _, t := range slices.Backward(r.shown) {
		if r.amplifier.SampleAt(t.start) <= sample+slack {
			return t
		}
	}
	return nil
}

func (r *run) givesFeedback() bool { return r.live != nil && r.protocol.Feedback }

// showFeedback tells the participant what their trial was decoded as.
func (r *run) showFeedback(t *shownTrial) {
	if !r.givesFeedback() || t.Practice {
		return
	}
	deadline := time.Now().Add(feedbackWait)
	r.until(func() bool { return t.predicted != "" || time.Now().After(deadline) })
	if t.predicted != "" && !r.stopping {
		r.say(r.protocol.Decoded + " " + t.predicted)
		r.note(journal.Entry{Kind: journal.Cue, Trial: t.number, Text: "feedback/" + t.predicted, Planned: t.Length})
		r.sleep(r.scaled(rest * 3 / 4))
	}
}
