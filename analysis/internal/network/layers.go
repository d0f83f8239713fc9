package network

import (
	"math"
	"math/rand/v2"
	"slices"

	"paradigm/analysis/internal/kernel"
)

// dense is y = x·weights + bias.
type dense struct {
	weights, bias parameter
	x, y, dx      kernel.Matrix
}

func (m *machine) dense(inputs, outputs int) *dense {
	d := &dense{weights: m.claim(inputs, outputs), bias: m.claim(1, outputs)}
	m.scatter(d.weights.value)
	return d
}

func (d *dense) forward(x kernel.Matrix, _ bool) kernel.Matrix {
	d.x = x
	y := resize(&d.y, x.Rows, d.weights.value.Cols)
	for i := range y.Rows {
		copy(y.Row(i), d.bias.value.Data)
	}
	kernel.AddMul(y, x, d.weights.value)
	return y
}

func (d *dense) backward(dy kernel.Matrix) kernel.Matrix {
	kernel.TMul(d.weights.gradient, d.x, dy)
	sumRows(d.bias.gradient.Data, dy)
	kernel.MulT(resize(&d.dx, dy.Rows, d.x.Cols), dy, d.weights.value)
	return d.dx
}

func sumRows(sums []float32, x kernel.Matrix) {
	clear(sums)
	for i := range x.Rows {
		kernel.Axpy(sums, 1, x.Row(i))
	}
}

// convolution is a dense layer over each sample's neighbours in time. Windows are
// padded with zeros to keep their length, with the odd zero at the end.
type convolution struct {
	samples, taps int
	dense         *dense
	patches, dx   kernel.Matrix
}

// reach gives the rows [from, to) that output row r sees, and the tap at which they begin.
func (c *convolution) reach(r int) (from, to, tap int) {
	start, first := r-r%c.samples, r-(c.taps-1)/2
	from = max(first, start)
	return from, min(first+c.taps, start+c.samples), from - first
}

func (c *convolution) forward(x kernel.Matrix, training bool) kernel.Matrix {
	// A patch's padding is never written, and so stays zero from batch to batch.
	patches := resize(&c.patches, x.Rows, c.taps*x.Cols)
	for r := range x.Rows {
		from, to, tap := c.reach(r)
		copy(patches.Row(r)[tap*x.Cols:], x.Data[from*x.Cols:to*x.Cols])
	}
	return c.dense.forward(patches, training)
}

func (c *convolution) backward(dy kernel.Matrix) kernel.Matrix {
	patches := c.dense.backward(dy)
	dx := resize(&c.dx, dy.Rows, patches.Cols/c.taps)
	clear(dx.Data)
	for r := range dx.Rows {
		from, to, tap := c.reach(r)
		kernel.Axpy(dx.Data[from*dx.Cols:to*dx.Cols], 1, patches.Row(r)[tap*dx.Cols:][:(to-from)*dx.Cols])
	}
	return dx
}

// rectifier is ReLU. If it is given a generator, training also drops half of the
// outputs and doubles the rest.
type rectifier struct {
	dropout *rand.Rand
	slopes  kernel.Matrix
}

func (r *rectifier) forward(x kernel.Matrix, training bool) kernel.Matrix {
	slopes := resize(&r.slopes, x.Rows, x.Cols).Data
	for i, v := range x.Data {
		slopes[i] = float32(1 - int32(math.Float32bits(v)>>31)) // no branch: signs are unpredictable
	}
	if training && r.dropout != nil {
		for i := range slopes {
			slopes[i] *= float32(r.dropout.Uint64() & 2)
		}
	}
	return r.backward(x)
}

func (r *rectifier) backward(dy kernel.Matrix) kernel.Matrix {
	for i, slope := range r.slopes.Data {
		dy.Data[i] *= slope
	}
	return dy
}

// pool keeps the larger of each two samples; the first, in a tie.
type pool struct {
	y, dx  kernel.Matrix
	second kernel.Matrix // 1 where the second was kept, else 0
}

func (p *pool) forward(x kernel.Matrix, _ bool) kernel.Matrix {
	resize(&p.y, x.Rows/2, x.Cols)
	resize(&p.second, x.Rows/2, x.Cols)
	for r := range p.y.Rows {
		y, second, next := p.y.Row(r), p.second.Row(r), x.Row(2*r+1)
		for i, v := range x.Row(2 * r) {
			y[i], second[i] = max(v, next[i]), float32(int32(math.Float32bits(v-next[i])>>31))
		}
	}
	return p.y
}

func (p *pool) backward(dy kernel.Matrix) kernel.Matrix {
	dx := resize(&p.dx, 2*dy.Rows, dy.Cols)
	for r := range dy.Rows {
		first, next, second := dx.Row(2*r), dx.Row(2*r+1), p.second.Row(r)
		for i, v := range dy.Row(r) {
			first[i], next[i] = v-second[i]*v, second[i]*v
		}
	}
	return dx
}

func logSoftmax(x []float32) {
	top, sum := slices.Max(x), 0.0
	for _, v := range x {
		sum += math.Exp(float64(v - top))
	}
	for i := range x {
		x[i] = x[i] - top - float32(math.Log(sum))
	}
}
