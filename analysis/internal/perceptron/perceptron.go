// Package perceptron is a small two-class neural network, with one hidden layer of
// tanh units, trained on cross-entropy by full-batch resilient backpropagation
// (Riedmiller and Braun, 1993).
package perceptron

import (
	"math"
	"math/rand/v2"

	"paradigm/analysis/internal/kernel"
)

const (
	hiddenUnits = 16
	epochs      = 60
	// decay is the penalty on half the squared weights, against the summed cross-entropy.
	decay = 1
)

// Network maps a vector of standardised features to the log odds of the positive class.
type Network struct {
	all        []float32 // the storage of the fields below
	hidden     kernel.Matrix
	output     []float32
	hiddenBias []float32
	outputBias []float32 // one value
}

func newNetwork(features int) Network {
	all := make([]float32, (features+2)*hiddenUnits+1)
	rest := all[features*hiddenUnits:]
	return Network{all, kernel.View(features, hiddenUnits, all), rest[:hiddenUnits], rest[hiddenUnits : 2*hiddenUnits], rest[2*hiddenUnits:]}
}

// Train fits a network to the rows of x, of which the first positives are of the
// positive class.
func Train(x kernel.Matrix, positives int, rng *rand.Rand) Network {
	n := newNetwork(x.Cols)
	steps, previous := make([]float32, len(n.all)), make([]float32, len(n.all))
	for i := range n.all {
		n.all[i], steps[i] = float32(rng.NormFloat64()/math.Sqrt(float64(x.Cols+hiddenUnits))), 0.01
	}
	for range epochs {
		for i, g := range n.gradient(x, positives).all {
			switch {
			case g*previous[i] > 0:
				steps[i] = min(steps[i]*1.2, 1)
			case g*previous[i] < 0:
				steps[i], g = steps[i]/2, 0
			}
			if previous[i] = g; g != 0 {
				n.all[i] -= float32(math.Copysign(float64(steps[i]), float64(g)))
			}
		}
	}
	return n
}

// LogOdds returns the network's output for each row of x.
func (n Network) LogOdds(x kernel.Matrix) []float32 {
	_, out := n.forward(x)
	return out
}

func (n Network) forward(x kernel.Matrix) (activity kernel.Matrix, out []float32) {
	activity, out = kernel.NewMatrix(x.Rows, hiddenUnits), make([]float32, x.Rows)
	for i := range x.Rows {
		copy(activity.Row(i), n.hiddenBias)
	}
	kernel.AddMul(activity, x, n.hidden)
	kernel.Tanh(activity.Data, activity.Data)
	for i := range out {
		out[i] = kernel.Dot(activity.Row(i), n.output) + n.outputBias[0]
	}
	return activity, out
}

func (n Network) gradient(x kernel.Matrix, positives int) Network {
	g := newNetwork(x.Cols)
	activity, miss := n.forward(x)
	kernel.Sigmoid(miss, miss)
	for i, m := range miss {
		if i < positives {
			m--
		}
		row := activity.Row(i)
		g.outputBias[0] += m
		kernel.Axpy(g.output, m, row)
		for h, a := range row {
			row[h] = m * n.output[h] * (1 - a*a)
			g.hiddenBias[h] += row[h]
		}
	}
	kernel.TMul(g.hidden, x, activity)
	kernel.Axpy(g.hidden.Data, decay, n.hidden.Data)
	kernel.Axpy(g.output, decay, n.output)
	return g
}
