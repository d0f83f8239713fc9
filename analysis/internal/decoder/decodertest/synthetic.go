// Package decodertest checks that a decoder keeps the contract of package decoder, on
// small synthetic sessions.
package decodertest

import (
	"context"
	"fmt"
	"math/rand/v2"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/kernel"
)

// Study describes a synthetic session: smooth noise from as many sources as channels,
// and one more source that depends on the class.
type Study struct {
	Classes, PerClass, Channels int
	RateHz, Seconds             float64
	// Effect gives that source's value, in units of the noise, at a time in seconds. The
	// phase, in radians, is drawn for each trial. With no Effect there is only noise.
	Effect func(class int, seconds, phase float64) float64
}

// Make returns the session's epochs, with a baseline of noise, and its labels. What
// the decoder notes is appended to notes, unless that is nil.
func (s Study) Make(notes *[]string) (decoder.Input, decoder.Training) {
	rng := rand.New(rand.NewPCG(1, 2))
	mixing := kernel.NewMatrix(s.Channels, s.Channels+1)
	for i := range mixing.Data {
		mixing.Data[i] = float32(rng.NormFloat64())
	}
	trial := func(seconds float64, class int) epoch.Epoch {
		sources := kernel.NewMatrix(s.Channels+1, int(seconds*s.RateHz))
		for k := range s.Channels {
			var level float64
			for t := range sources.Cols {
				level = 0.8*level + 0.6*rng.NormFloat64()
				sources.Row(k)[t] = float32(level)
			}
		}
		if phase := 6.283 * rng.Float64(); s.Effect != nil && class >= 0 {
			for t := range sources.Cols {
				sources.Row(s.Channels)[t] = float32(s.Effect(class, float64(t)/s.RateHz, phase))
			}
		}
		e := epoch.New(s.Channels, sources.Cols)
		kernel.Mul(e.Matrix(), mixing, sources)
		return e
	}

	channels, classes := make([]string, s.Channels), make([]string, s.Classes)
	for c := range channels {
		channels[c] = fmt.Sprint("E", c+1)
	}
	for c := range classes {
		classes[c] = fmt.Sprint("class ", c)
	}
	in := decoder.Input{
		Set:      &epoch.Set{RateHz: s.RateHz, Window: epoch.Window{To: s.Seconds}, Channels: channels},
		Baseline: &epoch.Set{RateHz: s.RateHz, Window: epoch.Window{From: -1}, Channels: channels},
		Note: func(format string, args ...any) {
			if notes != nil {
				*notes = append(*notes, fmt.Sprintf(format, args...))
			}
		},
	}
	in.Uncleaned = func(context.Context) (*epoch.Set, error) { return in.Set, nil }
	labels := make([]int, s.Classes*s.PerClass)
	for i := range labels {
		labels[i] = i % s.Classes
		in.Epochs, in.Baseline.Epochs = append(in.Epochs, trial(s.Seconds, labels[i])), append(in.Baseline.Epochs, trial(1, -1))
	}
	return in, decoder.All(labels, classes, 1)
}
