package network

import (
	"math"

	"paradigm/analysis/internal/kernel"
)

const (
	varianceFloor = 1e-3 // added to each variance, as in Keras
	// forgetting is the weight of the latest batch in the running statistics.
	forgetting = 0.1
)

// normalisation is batch normalisation (Ioffe and Szegedy, 2015) of each column.
type normalisation struct {
	scale, shift                 parameter
	runningMean, runningVariance []float32
	batches                      int

	standard, y kernel.Matrix // x at zero mean and unit variance; the output
	gain        []float32     // 1 / standard deviation
}

func (m *machine) normalisation(features int) *normalisation {
	n := &normalisation{scale: m.claim(1, features), shift: m.claim(1, features), gain: make([]float32, features)}
	n.runningMean, n.runningVariance = m.Statistics[m.tracked:][:features], m.Statistics[m.tracked+features:][:features]
	m.tracked += 2 * features
	m.fill(n.scale.value.Data, 1)
	return n
}

// observe returns a batch's statistics, and adds them to the running ones.
func (n *normalisation) observe(x kernel.Matrix) (mean, variance []float32) {
	mean, variance = make([]float32, x.Cols), make([]float32, x.Cols)
	share := 1 / float32(x.Rows)
	for r := range x.Rows {
		kernel.Axpy(mean, share, x.Row(r))
	}
	for r := range x.Rows {
		for i, v := range x.Row(r) {
			variance[i] += share * (v - mean[i]) * (v - mean[i])
		}
	}
	// The first batches are averaged evenly, so that a short training is not biased towards 0.
	n.batches++
	weight := max(forgetting, 1/float32(n.batches))
	for i := range mean {
		n.runningMean[i] += weight * (mean[i] - n.runningMean[i])
		n.runningVariance[i] += weight * (variance[i] - n.runningVariance[i])
	}
	return mean, variance
}

func (n *normalisation) forward(x kernel.Matrix, training bool) kernel.Matrix {
	mean, variance := n.runningMean, n.runningVariance
	if training {
		mean, variance = n.observe(x)
	}
	gain, scale, shift := n.gain, n.scale.value.Data, n.shift.value.Data
	for i, v := range variance {
		gain[i] = float32(1 / math.Sqrt(float64(v)+varianceFloor))
	}
	resize(&n.standard, x.Rows, x.Cols)
	resize(&n.y, x.Rows, x.Cols)
	for r := range x.Rows {
		standard, y := n.standard.Row(r), n.y.Row(r)
		for i, v := range x.Row(r) {
			v = (v - mean[i]) * gain[i]
			standard[i], y[i] = v, v*scale[i]+shift[i]
		}
	}
	return n.y
}

func (n *normalisation) backward(dy kernel.Matrix) kernel.Matrix {
	dScale, dShift := n.scale.gradient.Data, n.shift.gradient.Data
	sumRows(dShift, dy)
	clear(dScale)
	for r := range dy.Rows {
		standard := n.standard.Row(r)
		for i, v := range dy.Row(r) {
			dScale[i] += v * standard[i]
		}
	}
	share, gain, scale := 1/float32(dy.Rows), n.gain, n.scale.value.Data
	for r := range dy.Rows {
		standard, row := n.standard.Row(r), dy.Row(r)
		for i, v := range row {
			row[i] = scale[i] * gain[i] * (v - share*(dShift[i]+standard[i]*dScale[i]))
		}
	}
	return dy
}
