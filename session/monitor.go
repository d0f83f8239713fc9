package session

import (
	"time"

	"paradigm/eeg"
	"paradigm/recorder"
)

const (
	// traceRateHz is the least rate of Traces: enough for mains hum to show.
	traceRateHz   = 250
	traceInterval = 40 * time.Millisecond
	qualityEvery  = 500 * time.Millisecond
)

// monitor sends the app traces and quality, until stop is called.
func (r *run) monitor() (stop func()) {
	blocks, cancel := r.amplifier.Subscribe()
	amplifier, send := r.amplifier, r.Updates
	// A rehearsal's traces are thinned further, so that they cost the app no more.
	thin := newThinner(len(r.electrodes()), r.layout.RateHz, traceRateHz/min(r.speed(), 4))
	quit := make(chan struct{})
	go func() {
		traces, quality := time.NewTicker(traceInterval), time.NewTicker(qualityEvery)
		defer traces.Stop()
		defer quality.Stop()
		for {
			select {
			case <-quit:
				return
			case block, more := <-blocks:
				if !more {
					blocks = nil
				}
				thin.add(block)
			case <-traces.C:
				if t := thin.take(); t != nil {
					send(Update{Traces: t})
				}
			case <-quality.C:
				q := amplifier.Quality()
				send(Update{Quality: &q})
			}
		}
	}()
	return func() {
		quit <- struct{}{}
		cancel()
	}
}

// thinner averages each run of factor samples into one.
type thinner struct {
	factor, filled int
	sums           []float64
	ready          Traces
}

func newThinner(channels int, rateHz, leastHz float64) *thinner {
	t := &thinner{factor: max(1, int(rateHz/leastHz)), sums: make([]float64, channels)}
	t.ready = Traces{RateHz: rateHz / float64(t.factor), Data: make([][]float32, channels)}
	return t
}

func (t *thinner) add(block recorder.Block) {
	if len(block.Data) == 0 {
		return
	}
	for _, e := range block.Triggers {
		at := len(t.ready.Data[0]) + max(0, t.filled+e.Sample-block.First)/t.factor
		t.ready.Triggers = append(t.ready.Triggers, eeg.Event{Sample: at, Code: e.Code, Label: e.Label})
	}
	for c := range t.sums {
		sum, filled := t.sums[c], t.filled
		for _, v := range block.Data[c] {
			sum += float64(v)
			if filled++; filled == t.factor {
				t.ready.Data[c] = append(t.ready.Data[c], float32(sum/float64(filled)))
				sum, filled = 0, 0
			}
		}
		t.sums[c] = sum
	}
	t.filled = (t.filled + len(block.Data[0])) % t.factor
}

// take hands over what has gathered, or nil.
func (t *thinner) take() *Traces {
	taken := t.ready
	n := len(taken.Data[0])
	if n == 0 {
		return nil
	}
	for i, e := range taken.Triggers {
		taken.Triggers[i].Sample = min(e.Sample, n-1)
	}
	t.ready = Traces{RateHz: taken.RateHz, Data: make([][]float32, len(taken.Data))}
	for c := range t.ready.Data {
		t.ready.Data[c] = make([]float32, 0, n+n/2)
	}
	return &taken
}
