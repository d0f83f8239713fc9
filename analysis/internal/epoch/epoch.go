// Package epoch holds stretches of signal of equal length, one a trial.
package epoch

import "paradigm/analysis/internal/kernel"

// Window is a span of time, in seconds from a trial's anchoring event.
type Window struct {
	From float64 `json:"from"`
	To   float64 `json:"to"`
}

// Seconds is the window's length.
func (w Window) Seconds() float64 { return w.To - w.From }

// Epoch is a channels × samples matrix in µV, stored row after row.
type Epoch struct {
	Channels, Samples int
	Data              []float32
}

// New returns an epoch of zeros.
func New(channels, samples int) Epoch {
	return Epoch{channels, samples, make([]float32, channels*samples)}
}

// Row is channel c. It shares the epoch's memory.
func (e Epoch) Row(c int) []float32 {
	return e.Data[c*e.Samples : (c+1)*e.Samples : (c+1)*e.Samples]
}

// Matrix is the epoch for package kernel. It shares the epoch's memory.
func (e Epoch) Matrix() kernel.Matrix { return kernel.View(e.Channels, e.Samples, e.Data) }

// Pick copies the given channels into a new epoch.
func (e Epoch) Pick(channels []int) Epoch {
	out := New(len(channels), e.Samples)
	for i, c := range channels {
		copy(out.Row(i), e.Row(c))
	}
	return out
}

// Set is the same window of every trial. It holds no labels, and its values are
// finite. After an average reference or ICA its rank is below its channel count.
type Set struct {
	RateHz   float64
	Window   Window
	Channels []string
	Epochs   []Epoch
}

// Samples is the length of each epoch.
func (s *Set) Samples() int { return s.Epochs[0].Samples }
