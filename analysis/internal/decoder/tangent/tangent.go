// Package tangent is the decoder of band covariances in the Riemannian tangent
// space (Barachant and colleagues, 2012).
package tangent

import (
	"context"
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/filter"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/parallel"
	"paradigm/analysis/internal/spd"
)

// Decoder is the tangent decoder.
var Decoder = decoder.Decoder{
	Name:    "tangent",
	Summary: "Band covariances in the tangent space: a strong baseline for any task",
	Paper:   "Barachant and colleagues",
	Method: "Covariances between channels at 4-8, 8-13, 13-25 and 25-45 Hz were shrunk towards the session's mean, " +
		"mapped to the tangent space at that mean, and classified by a linear discriminant with Ledoit-Wolf shrinkage.",
	Needs:       decoder.Needs{RateHz: 128, MinRateHz: 32},
	PermuteUpTo: 1500,
	Prepare:     prepare,
	NewModel:    func() decoder.Model { return new(model) },
}

var edgesHz = []float64{4, 8, 13, 25, 45}

const (
	// ridge, a share of the mean channel variance, keeps the whitening away from
	// directions that hold nothing but sensor noise, or that cleaning has emptied.
	ridge = 0.01
	// leastShrinkage holds however long the epoch is.
	leastShrinkage = 0.1
	// mostTrials bounds the work, which grows with the cube of their number.
	mostTrials = 10_000
)

// band maps an epoch to the tangent space of one frequency band.
type band struct {
	LowHz, HighHz float64
	Filter        filter.FIR
	// Whitener is the inverse root of the session's mean covariance.
	Whitener kernel.Matrix
}

// workspace is the memory for one epoch.
type workspace struct {
	filtered, square, product kernel.Matrix
	log                       spd.Logarithm
}

func newWorkspace(e epoch.Epoch) *workspace {
	return &workspace{
		filtered: kernel.NewMatrix(e.Channels, e.Samples),
		square:   kernel.NewMatrix(e.Channels, e.Channels),
		product:  kernel.NewMatrix(e.Channels, e.Channels),
	}
}

// covariance writes the lower triangle of the band's covariance to dst, row by row.
func (b band) covariance(dst []float32, e epoch.Epoch, w *workspace) {
	for c := range e.Channels {
		b.Filter.Apply(w.filtered.Row(c), e.Row(c))
	}
	kernel.MulT(w.square, w.filtered, w.filtered)
	clear(dst)
	for c := range e.Channels {
		kernel.Axpy(dst[triangle(c):triangle(c+1)], 1/float32(e.Samples), w.square.Row(c)[:c+1])
	}
}

// project turns what covariance wrote into a tangent vector, in place.
func (b band) project(v []float32, seconds float64, w *workspace) {
	channels := w.square.Rows
	for i := range channels {
		for j, x := range v[triangle(i):triangle(i+1)] {
			w.square.Data[i*channels+j], w.square.Data[j*channels+i] = x, x
		}
	}
	kernel.Mul(w.product, b.Whitener, w.square)
	kernel.Mul(w.square, w.product, b.Whitener)
	// A band has 2 × width × duration independent samples, often fewer than there
	// are channels. The mean counts as one more sample a channel.
	independent := 2 * (b.HighHz - b.LowHz) * seconds
	shrinkage := max(float64(channels)/(float64(channels)+independent), leastShrinkage)
	spd.Shrink(w.square, shrinkage)
	w.log.Apply(w.square, shrinkage)
	clear(v)
	for i := range channels {
		// Undoing the shrinkage's scale gives each band its due weight.
		scale := float32(1 / (1 - shrinkage))
		kernel.Axpy(v[triangle(i):][:i], math.Sqrt2*scale, w.square.Row(i)[:i])
		v[triangle(i)+i] = scale * w.square.Row(i)[i]
	}
}

// triangle is the number of entries in the lower triangle of an n × n matrix.
func triangle(n int) int { return n * (n + 1) / 2 }

func prepare(ctx context.Context, in decoder.Input) (decoder.Session, error) {
	if len(in.Epochs) > mostTrials {
		return nil, fmt.Errorf("it takes at most %d trials, and there are %d; analyse fewer recordings at a time", mostTrials, len(in.Epochs))
	}
	var bands []band
	for i, low := range edgesHz[:len(edgesHz)-1] {
		if high := min(edgesHz[i+1], in.RateHz/2); high > low+1 {
			bands = append(bands, band{LowHz: low, HighHz: high, Filter: filter.BandPass(low, high, in.RateHz)})
		}
	}
	if top := bands[len(bands)-1].HighHz; top < edgesHz[len(edgesHz)-1] {
		in.Note("At %g Hz the bands stop at %g Hz.", in.RateHz, top)
	}
	size := triangle(len(in.Channels))
	vectors := kernel.NewMatrix(len(in.Epochs), len(bands)*size)
	part := func(trial, b int) []float32 { return vectors.Row(trial)[b*size:][:size] }
	seconds := float64(in.Samples()) / in.RateHz
	var workspaces sync.Pool
	eachTrial := func(visit func(trial int, w *workspace)) error {
		return parallel.For(ctx, len(in.Epochs), func(trial int) error {
			w, ok := workspaces.Get().(*workspace)
			if !ok {
				w = newWorkspace(in.Epochs[0])
			}
			defer workspaces.Put(w)
			visit(trial, w)
			return nil
		})
	}
	err := eachTrial(func(trial int, w *workspace) {
		for b := range bands {
			bands[b].covariance(part(trial, b), in.Epochs[trial], w)
		}
	})
	if err == nil {
		err = parallel.For(ctx, len(bands), func(b int) (err error) {
			bands[b].Whitener, err = whitener(vectors.Slice(0, vectors.Rows, b*size, (b+1)*size), len(in.Channels))
			return err
		})
	}
	if err == nil {
		err = eachTrial(func(trial int, w *workspace) {
			for b := range bands {
				bands[b].project(part(trial, b), seconds, w)
			}
		})
	}
	if err != nil {
		return nil, err
	}
	return newSession(ctx, model{RateHz: in.RateHz, Bands: bands}, vectors, in.Channels)
}

// whitener is the inverse root of the mean of the covariances, one a row. Each
// counts at the geometric mean of their traces, so that no wild trial sets the mean.
func whitener(covariances kernel.Matrix, channels int) (kernel.Matrix, error) {
	sum := make([]float32, covariances.Cols)
	var logTrace, count float64
	for trial := range covariances.Rows {
		var trace float32
		for c := range channels {
			trace += covariances.Row(trial)[triangle(c)+c]
		}
		if trace > 1e-30 {
			kernel.Axpy(sum, 1/trace, covariances.Row(trial))
			logTrace += math.Log(float64(trace))
			count++
		}
	}
	if count == 0 {
		return kernel.Matrix{}, decoder.ErrFlat
	}
	trace := math.Exp(logTrace / count)
	mean := mat.NewSymDense(channels, nil)
	for i := range channels {
		for j, x := range sum[triangle(i):triangle(i+1)] {
			mean.SetSym(i, j, float64(x)*trace/count)
		}
		mean.SetSym(i, i, mean.At(i, i)+ridge*trace/float64(channels))
	}
	return spd.InverseRoot(mean)
}

// model is the decoder as it is saved.
type model struct {
	RateHz float64
	Bands  []band
	// Weights has one row a class.
	Weights kernel.Matrix
	Bias    []float64
}

func (m *model) Scores(e, _ epoch.Epoch) []float64 {
	size := triangle(e.Channels)
	vector := make([]float32, len(m.Bands)*size)
	w := newWorkspace(e)
	for i, b := range m.Bands {
		b.covariance(vector[i*size:][:size], e, w)
		b.project(vector[i*size:][:size], float64(e.Samples)/m.RateHz, w)
	}
	scores := make([]float64, len(m.Bias))
	for c := range scores {
		scores[c] = m.Bias[c] + float64(kernel.Dot(m.Weights.Row(c), vector))
	}
	return scores
}
