package network

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// Adam's settings (Kingma and Ba, 2015) are the defaults of Keras, as in the author's code.
const (
	batchSize    = 128
	learningRate = 1e-3
	meanDecay    = 0.9
	squareDecay  = 0.999
	adamFloor    = 1e-7
)

// Example is a window and its class.
type Example struct {
	Window []float32
	Class  int
}

// Schedule says how long to train.
type Schedule struct {
	// MaxEpochs is the most passes over the examples. Training ends sooner when
	// Patience passes in a row have not raised the accuracy on the validation examples.
	MaxEpochs, Patience int
}

// Train minimises the cross-entropy, and returns the network of the epoch that did
// best on the validation examples; of the last epoch, if there are none.
func Train(ctx context.Context, shape Shape, examples, validation []Example, s Schedule, random *rand.Rand) (*Network, error) {
	m := untrained(ctx, shape, random)
	optimiser := newAdam(len(m.Weights))
	examples = slices.Clone(examples)
	best, bestAccuracy, bestEpoch := m.Network, -1.0, 0
	for epoch := 0; epoch < s.MaxEpochs && epoch-bestEpoch <= s.Patience; epoch++ {
		random.Shuffle(len(examples), func(i, j int) { examples[i], examples[j] = examples[j], examples[i] })
		// Batches are of nearly equal size: a tiny last one would upset the running statistics.
		batches := (len(examples) + batchSize - 1) / batchSize
		for b := range batches {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			m.differentiate(examples[b*len(examples)/batches : (b+1)*len(examples)/batches])
			optimiser.step(m)
		}
		if len(validation) == 0 {
			continue
		}
		accuracy, err := m.accuracy(ctx, validation)
		if err != nil {
			return nil, err
		}
		if accuracy > bestAccuracy {
			best, bestAccuracy, bestEpoch = &Network{shape, slices.Clone(m.Weights), slices.Clone(m.Statistics)}, accuracy, epoch
		}
	}
	return best, nil
}

func windowsOf(examples []Example) [][]float32 {
	windows := make([][]float32, len(examples))
	for i, e := range examples {
		windows[i] = e.Window
	}
	return windows
}

// differentiate sets the gradient of a batch's mean cross-entropy.
func (m *machine) differentiate(batch []Example) {
	d := m.forward(windowsOf(batch), true)
	for i, e := range batch {
		row := d.Row(i)
		for c, logP := range row {
			row[c] = float32(math.Exp(float64(logP)) / float64(len(batch)))
		}
		row[e.Class] -= 1 / float32(len(batch))
	}
	for _, l := range slices.Backward(m.layers) {
		d = l.backward(d)
	}
}

func (m *machine) accuracy(ctx context.Context, examples []Example) (float64, error) {
	right := 0
	err := m.predict(ctx, windowsOf(examples), func(i int, logP []float32) {
		if slices.Index(logP, slices.Max(logP)) == examples[i].Class {
			right++
		}
	})
	return float64(right) / float64(len(examples)), err
}

type adam struct {
	steps          float64
	means, squares []float32
}

func newAdam(weights int) *adam {
	return &adam{means: make([]float32, weights), squares: make([]float32, weights)}
}

func (a *adam) step(m *machine) {
	weights, gradient := m.Weights, m.gradient
	a.steps++
	rate := float32(learningRate / (1 - math.Pow(meanDecay, a.steps)))
	unbias := float32(1 / math.Sqrt(1-math.Pow(squareDecay, a.steps)))
	m.inPieces(len(weights), 1<<16, func(from, to int) {
		w, means, squares := weights[from:to], a.means[from:to], a.squares[from:to]
		for i, g := range gradient[from:to] {
			g += 1e-15 // or the moments of an idle weight decay into denormals, which are slow
			mean, square := meanDecay*means[i]+(1-meanDecay)*g, squareDecay*squares[i]+(1-squareDecay)*g*g
			means[i], squares[i] = mean, square
			w[i] -= rate * mean / (unbias*float32(math.Sqrt(float64(square))) + adamFloor)
		}
	})
}
