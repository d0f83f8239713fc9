// Package network is the classifier of Tripathi (2022), and its training:
//
//	normalise, convolve, ReLU, normalise, max pool 2, LSTM, normalise, dense, ReLU, dropout, dense, softmax
//
// It computes in float32. The same examples and seed give the same network on any
// number of cores.
package network

import (
	"context"
	"math"
	"math/rand/v2"

	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/parallel"
)

// Shape gives the sizes of the layers.
type Shape struct {
	// A window is Samples × Channels, stored sample after sample.
	Samples, Channels int
	Filters, Taps     int
	// Units is the size of the LSTM, and Hidden that of the dense layer after it.
	Units, Hidden int
	Classes       int
}

// Network is a trained network. It is safe for concurrent use.
type Network struct {
	Shape Shape
	// Weights holds the layers' parameters in order, and Statistics the running
	// means and variances of those that normalise.
	Weights, Statistics []float32
}

// layer is one step of the network. Matrices have a column a feature, and a row a
// window, or a row for each sample of each window. What a method returns belongs to
// the layer and lasts until it is called again, but the next layer may overwrite it.
type layer interface {
	forward(x kernel.Matrix, training bool) kernel.Matrix
	// backward takes the gradient of the loss by the last training output, sets the
	// gradient of the layer's parameters, and returns that of its input.
	backward(dy kernel.Matrix) kernel.Matrix
}

// parameter is a view of some weights and of their gradient.
type parameter struct{ value, gradient kernel.Matrix }

// splitter runs job on pieces of [0, n), side by side. No sum crosses a piece.
type splitter func(n, size int, job func(from, to int))

// splitterFor works at the priority of ctx. One batch is too brief to cancel.
func splitterFor(ctx context.Context) splitter {
	ctx = context.WithoutCancel(ctx)
	return func(n, size int, job func(from, to int)) {
		_ = parallel.InPieces(ctx, n, size, job)
	}
}

// machine is a network with the working memory to run it.
type machine struct {
	*Network
	inPieces splitter
	layers   []layer
	gradient []float32
	input    kernel.Matrix

	// random is nil unless the machine is to be trained.
	random *rand.Rand
	// used and tracked count the weights and statistics that layers have claimed.
	used, tracked int
}

func (s Shape) sizes() (weights, statistics int) {
	normalised := s.Channels + s.Filters + s.Units
	return 2*normalised + (s.Taps*s.Channels+1)*s.Filters + (s.Filters+s.Units+1)*4*s.Units +
		(s.Units+1)*s.Hidden + (s.Hidden+1)*s.Classes, 2 * normalised
}

// untrained returns a machine whose weights are drawn afresh.
func untrained(ctx context.Context, s Shape, random *rand.Rand) *machine {
	weights, statistics := s.sizes()
	m := &machine{
		Network:  &Network{s, make([]float32, weights), make([]float32, statistics)},
		gradient: make([]float32, weights), random: random,
	}
	return m.assemble(ctx)
}

func (m *machine) assemble(ctx context.Context) *machine {
	m.inPieces = splitterFor(ctx)
	s := m.Shape
	m.layers = []layer{
		m.normalisation(s.Channels),
		&convolution{samples: s.Samples, taps: s.Taps, dense: m.dense(s.Taps*s.Channels, s.Filters)},
		&rectifier{},
		m.normalisation(s.Filters),
		&pool{},
		m.lstm(s.Samples/2, s.Filters, s.Units),
		m.normalisation(s.Units),
		m.dense(s.Units, s.Hidden),
		&rectifier{dropout: m.random},
		m.dense(s.Hidden, s.Classes),
	}
	return m
}

// claim hands a layer the next rows × cols weights.
func (m *machine) claim(rows, cols int) parameter {
	p := parameter{value: kernel.View(rows, cols, m.Weights[m.used:])}
	if m.gradient != nil {
		p.gradient = kernel.View(rows, cols, m.gradient[m.used:])
	}
	m.used += rows * cols
	return p
}

// scatter draws the weights of an untrained machine as Glorot and Bengio (2010) do.
func (m *machine) scatter(weights kernel.Matrix) {
	if m.random == nil {
		return
	}
	limit := float32(math.Sqrt(6 / float64(weights.Rows+weights.Cols)))
	for i := range weights.Data {
		weights.Data[i] = limit * (2*m.random.Float32() - 1)
	}
}

// fill gives the weights of an untrained machine one value.
func (m *machine) fill(weights []float32, value float32) {
	for i := 0; m.random != nil && i < len(weights); i++ {
		weights[i] = value
	}
}

// resize gives a buffer a shape, and keeps its memory where it can. Its values are stale.
func resize(buffer *kernel.Matrix, rows, cols int) kernel.Matrix {
	if cap(buffer.Data) < rows*cols {
		buffer.Data = make([]float32, rows*cols)
	}
	*buffer = kernel.View(rows, cols, buffer.Data)
	return *buffer
}

// forward returns the log probabilities, windows × classes.
func (m *machine) forward(windows [][]float32, training bool) kernel.Matrix {
	x := resize(&m.input, len(windows)*m.Shape.Samples, m.Shape.Channels)
	for i, w := range windows {
		copy(x.Data[i*m.Shape.Samples*m.Shape.Channels:], w)
	}
	for _, l := range m.layers {
		x = l.forward(x, training)
	}
	for i := range x.Rows {
		logSoftmax(x.Row(i))
	}
	return x
}

// predict calls each with the log probabilities of every window in turn.
func (m *machine) predict(ctx context.Context, windows [][]float32, each func(i int, logP []float32)) error {
	for from := 0; from < len(windows) && ctx.Err() == nil; from += batchSize {
		logP := m.forward(windows[from:min(from+batchSize, len(windows))], false)
		for i := range logP.Rows {
			each(from+i, logP.Row(i))
		}
	}
	return ctx.Err()
}

// Scores gives each class's log probability, averaged over the windows.
func (n *Network) Scores(windows [][]float32) []float64 {
	scores := make([]float64, n.Shape.Classes)
	// Nothing can cancel it, and so it cannot fail.
	ctx := context.Background()
	_ = (&machine{Network: n}).assemble(ctx).predict(ctx, windows, func(_ int, logP []float32) {
		for c, v := range logP {
			scores[c] += float64(v) / float64(len(windows))
		}
	})
	return scores
}

// Accuracy is the share of the examples that the network gets right.
func (n *Network) Accuracy(ctx context.Context, examples []Example) (float64, error) {
	return (&machine{Network: n}).assemble(ctx).accuracy(ctx, examples)
}
