package network

import (
	"paradigm/analysis/internal/kernel"
)

// lstm is the long short-term memory of Hochreiter and Schmidhuber (1997), with a
// forget gate. It takes steps rows a window, and returns the last hidden state.
//
// Its buffers have a row for each window at step 0, then for each at step 1, and so on.
type lstm struct {
	inPieces             splitter
	steps, inputs, units int
	// weights has a row for each input, each hidden unit and the bias, and a block of
	// columns for each gate: input, forget, output, candidate.
	weights           parameter
	packed, transpose kernel.Packed

	windows int
	// joined holds the input, the last step's hidden state, and 1.
	joined kernel.Matrix
	// gates holds the gates' values; backward turns them into gradients before the activation.
	gates           kernel.Matrix
	cells, squashed kernel.Matrix // the cell state; its tanh
	y, dx           kernel.Matrix
	dJoined, dCells kernel.Matrix // of one step
}

func (m *machine) lstm(steps, inputs, units int) *lstm {
	l := &lstm{inPieces: m.inPieces, steps: steps, inputs: inputs, units: units, weights: m.claim(inputs+units+1, 4*units)}
	w := l.weights.value
	m.scatter(w.Slice(0, inputs, 0, w.Cols))
	m.scatter(w.Slice(inputs, inputs+units, 0, w.Cols))
	m.fill(w.Row(inputs + units)[units:2*units], 1) // begin by forgetting little
	return l
}

// piece is the number of windows that go through every step together.
const piece = 32

// at returns the rows of windows [from, to) at a step.
func (l *lstm) at(m kernel.Matrix, step, from, to int) kernel.Matrix {
	return m.Slice(step*l.windows+from, step*l.windows+to, 0, m.Cols)
}

// quarters splits a row of gates.
func quarters(row []float32) (input, forget, output, candidate []float32) {
	n := len(row) / 4
	return row[:n], row[n:][:n], row[2*n:][:n], row[3*n:][:n]
}

func (l *lstm) forward(x kernel.Matrix, _ bool) kernel.Matrix {
	l.windows = x.Rows / l.steps
	resize(&l.joined, x.Rows, l.inputs+l.units+1)
	// Rows that are a power of two apart would crowd into a few sets of the cache.
	resize(&l.gates, x.Rows, 4*l.units+16)
	l.gates.Cols = 4 * l.units
	resize(&l.cells, x.Rows+l.windows, l.units) // step 0 is the state before the first
	clear(l.cells.Data[:l.windows*l.units])
	resize(&l.squashed, x.Rows, l.units)
	clear(resize(&l.y, l.windows, l.units).Data)
	l.packed.Set(l.weights.value)

	l.inPieces(l.windows, piece, func(from, to int) {
		for step := range l.steps {
			for w := from; w < to; w++ {
				joined := l.joined.Row(step*l.windows + w)
				copy(joined, x.Row(w*l.steps+step))
				copy(joined[l.inputs:], l.y.Row(w))
				joined[l.inputs+l.units] = 1
			}
			kernel.MulPacked(l.at(l.gates, step, from, to), l.at(l.joined, step, from, to), &l.packed)
			for w := from; w < to; w++ {
				l.advance(step*l.windows+w, l.y.Row(w))
			}
		}
	})
	return l.y
}

// advance activates row r's gates, and gives the next cell and hidden state.
func (l *lstm) advance(r int, hidden []float32) {
	gates := l.gates.Row(r)
	input, forget, output, candidate := quarters(gates)
	kernel.Sigmoid(gates[:3*l.units], gates[:3*l.units])
	kernel.Tanh(candidate, candidate)
	cell, squashed := l.cells.Row(r+l.windows), l.squashed.Row(r)
	for i, before := range l.cells.Row(r) {
		cell[i] = forget[i]*before + input[i]*candidate[i]
	}
	kernel.Tanh(squashed, cell)
	for i, v := range squashed {
		hidden[i] = output[i] * v
	}
}

func (l *lstm) backward(dy kernel.Matrix) kernel.Matrix {
	w := l.weights.value
	l.transpose.SetT(w.Slice(0, w.Rows-1, 0, w.Cols))
	resize(&l.dx, l.windows*l.steps, l.inputs)
	resize(&l.dJoined, l.windows, l.inputs+l.units)
	clear(resize(&l.dCells, l.windows, l.units).Data)

	l.inPieces(l.windows, piece, func(from, to int) {
		for w := from; w < to; w++ {
			copy(l.dJoined.Row(w)[l.inputs:], dy.Row(w))
		}
		for step := l.steps - 1; step >= 0; step-- {
			for w := from; w < to; w++ {
				l.retreat(step*l.windows+w, l.dJoined.Row(w)[l.inputs:], l.dCells.Row(w))
			}
			kernel.MulPacked(l.at(l.dJoined, 0, from, to), l.at(l.gates, step, from, to), &l.transpose)
			for w := from; w < to; w++ {
				copy(l.dx.Row(w*l.steps+step), l.dJoined.Row(w))
			}
		}
	})
	l.inPieces(w.Cols, 2*l.units, func(from, to int) {
		kernel.TMul(l.weights.gradient.Slice(0, w.Rows, from, to), l.joined, l.gates.Slice(0, l.gates.Rows, from, to))
	})
	return l.dx
}

// retreat replaces row r's gates by their gradients, and moves dCell back one step.
func (l *lstm) retreat(r int, dHidden, dCell []float32) {
	input, forget, output, candidate := quarters(l.gates.Row(r))
	n := len(input)
	before, squashed, dHidden, dCell := l.cells.Row(r)[:n], l.squashed.Row(r)[:n], dHidden[:n], dCell[:n]
	for k, i := range input {
		f, o, g, s := forget[k], output[k], candidate[k], squashed[k]
		dh := dHidden[k] * o
		dc := dCell[k] + dh*(1-s*s)
		input[k] = dc * i * g * (1 - i)
		forget[k] = dc * f * before[k] * (1 - f)
		output[k] = dh * s * (1 - o)
		candidate[k] = dc * i * (1 - g*g)
		dCell[k] = dc * f
	}
}
