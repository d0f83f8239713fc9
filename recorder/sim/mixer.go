package sim

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas32"
)

// mixer sums sources onto the electrodes, one step at a time, at the model's rate.
type mixer struct {
	rateHz float64
	// weights has a row for each source and a column for each electrode.
	weights  blas32.General
	activity []float32
	waves    []wave
}

// wave is a passing waveform on one source, in µV from step start on.
type wave struct {
	row, start int
	values     []float32
}

// add adds a source with these weights, and returns its row.
func (m *mixer) add(weights []float32) int {
	m.weights.Data = append(m.weights.Data, weights...)
	m.weights.Cols, m.weights.Stride = len(weights), len(weights)
	m.weights.Rows++
	m.activity = append(m.activity, 0)
	return m.weights.Rows - 1
}

// play adds shape(t), for t from 0 to lasts seconds, to a source from time at on.
func (m *mixer) play(row int, at, lasts float64, shape func(t float64) float64) {
	w := wave{row, int(math.Ceil(at * m.rateHz)), make([]float32, int(lasts*m.rateHz))}
	for i := range w.values {
		w.values[i] = float32(shape(float64(w.start+i)/m.rateHz - at))
	}
	m.waves = append(m.waves, w)
}

// mix writes this step's activity, with the waves under way, to the electrodes.
func (m *mixer) mix(electrodes []float32, step int) {
	over := false
	for _, w := range m.waves {
		if i := step - w.start; i >= len(w.values) {
			over = true
		} else if i >= 0 {
			m.activity[w.row] += w.values[i]
		}
	}
	if over {
		m.waves = slices.DeleteFunc(m.waves, func(w wave) bool { return step-w.start >= len(w.values) })
	}
	blas32.Gemv(blas.Trans, 1, m.weights, blas32.Vector{N: len(m.activity), Inc: 1, Data: m.activity},
		0, blas32.Vector{N: len(electrodes), Inc: 1, Data: electrodes})
	clear(m.activity)
}

// peak is a Gaussian of height 1.
func peak(t, centre, sd float64) float64 {
	z := (t - centre) / sd
	return math.Exp(-z * z / 2)
}

// hann rises from 0 to 1 and falls again as t goes from 0 to lasts.
func hann(t, lasts float64) float64 {
	return 0.5 - 0.5*math.Cos(2*math.Pi*t/lasts)
}
