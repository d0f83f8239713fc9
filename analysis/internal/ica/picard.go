package ica

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/parallel"
)

const (
	memory         = 7    // steps that L-BFGS remembers
	leastCurvature = 0.01 // floor of the approximate Hessian
	halvings       = 6    // of a step, before its direction is given up
	// shares is the number of pieces of work in a pass over the samples. It is fixed
	// so that sums are rounded alike on any number of cores.
	shares = 8
)

// moments holds the means over the samples from which the loss, its gradient and its
// approximate Hessian follow, for sources y and ψ = tanh.
type moments struct {
	logCosh []float64 // log cosh yᵢ
	square  []float64 // ψ(yᵢ)², which is 1 - ψ′(yᵢ)
	cross   []float64 // ψ(yᵢ)·yⱼ, by rows
}

func newMoments(n int) moments {
	return moments{make([]float64, n), make([]float64, n), make([]float64, n*n)}
}

// peakedness is positive for a super-Gaussian source, and negative for a sub-Gaussian one.
func (m moments) peakedness(i int) float64 {
	return 1 - m.square[i] - m.cross[i*len(m.square)+i]
}

// share is one piece of a pass, with the room to compute it.
type share struct {
	blocks          []kernel.Matrix
	sources, scores kernel.Matrix
	cross           kernel.Matrix
	logCosh, square []float64
}

func (s *share) measure(rotation kernel.Matrix) {
	clear(s.logCosh)
	clear(s.square)
	s.cross.Zero()
	for _, b := range s.blocks {
		y, psi := s.sources.Slice(0, b.Rows, 0, b.Cols), s.scores.Slice(0, b.Rows, 0, b.Cols)
		kernel.Mul(y, rotation, b)
		for i := range y.Rows {
			s.logCosh[i] += kernel.LogCosh(psi.Row(i), y.Row(i))
			s.square[i] += float64(kernel.Dot(psi.Row(i), psi.Row(i)))
		}
		kernel.AddMulT(s.cross, psi, y)
	}
}

// step is what L-BFGS keeps of an iteration. Both are skew-symmetric matrices, by rows.
type step struct {
	move, gradientChange []float64
	curvature            float64 // their inner product
}

// solver minimises Σ signᵢ·E[log cosh yᵢ] over the rotations y of white data.
type solver struct {
	n, samples int
	shares     []share
	signs      []float64
	history    []step
	iterations int
	converged  bool
}

func newSolver(blocks []kernel.Matrix) *solver {
	n := blocks[0].Rows
	s := &solver{n: n, signs: make([]float64, n)}
	for _, b := range blocks {
		s.samples += b.Cols
	}
	for piece := range slices.Chunk(blocks, (len(blocks)+shares-1)/shares) {
		s.shares = append(s.shares, share{
			blocks:  piece,
			sources: kernel.NewMatrix(n, blockSamples), scores: kernel.NewMatrix(n, blockSamples),
			cross:   kernel.NewMatrix(n, n),
			logCosh: make([]float64, n), square: make([]float64, n),
		})
	}
	return s
}

// solve iterates from the given rotation, and returns the best one found.
func (s *solver) solve(ctx context.Context, rotation *mat.Dense, tolerance float64) (*mat.Dense, error) {
	now, err := s.measure(ctx, rotation)
	if err != nil {
		return nil, err
	}
	for ; s.iterations < mostIterations; s.iterations++ {
		s.chooseSigns(now)
		gradient := s.gradient(now)
		if floats.Norm(gradient, math.Inf(1)) < tolerance {
			s.converged = true
			break
		}
		move := s.direction(now, gradient)
		turned, next, err := s.search(ctx, rotation, move, floats.Dot(s.signs, now.logCosh))
		switch {
		case err != nil:
			return nil, err
		case turned != nil:
			change := s.gradient(next)
			floats.Sub(change, gradient)
			s.remember(step{move, change, floats.Dot(move, change)})
			rotation, now = turned, next
		case len(s.history) > 0:
			s.history = nil
		default:
			// Not even the gradient leads down: what is left is below rounding.
			s.converged = true
			return rotation, nil
		}
	}
	return rotation, nil
}

func (s *solver) measure(ctx context.Context, rotation *mat.Dense) (moments, error) {
	w, m := kernel.Narrow(rotation), newMoments(s.n)
	err := parallel.For(ctx, len(s.shares), func(i int) error {
		s.shares[i].measure(w)
		return nil
	})
	for _, part := range s.shares {
		floats.Add(m.logCosh, part.logCosh)
		floats.Add(m.square, part.square)
		kernel.Accumulate(m.cross, part.cross.Data)
	}
	for _, sums := range [][]float64{m.logCosh, m.square, m.cross} {
		floats.Scale(1/float64(s.samples), sums)
	}
	return m, err
}

// chooseSigns makes each source move away from the Gaussian on its own side. A new
// sign is a new loss, of which past steps say nothing.
func (s *solver) chooseSigns(m moments) {
	for i := range s.signs {
		if sign := math.Copysign(1, m.peakedness(i)); sign != s.signs[i] {
			s.signs[i], s.history = sign, nil
		}
	}
}

// gradient is the relative gradient, projected on the skew-symmetric matrices.
func (s *solver) gradient(m moments) []float64 {
	g := make([]float64, s.n*s.n)
	for i := range s.n {
		for j := range s.n {
			g[i*s.n+j] = (s.signs[i]*m.cross[i*s.n+j] - s.signs[j]*m.cross[j*s.n+i]) / 2
		}
	}
	return g
}

// direction runs the two loops of L-BFGS, starting from the Hessian that independent
// sources would have. That preconditioner is what makes the method Picard.
func (s *solver) direction(m moments, gradient []float64) []float64 {
	d, weights := slices.Clone(gradient), make([]float64, len(s.history))
	for k, past := range slices.Backward(s.history) {
		weights[k] = floats.Dot(past.move, d) / past.curvature
		floats.AddScaled(d, -weights[k], past.gradientChange)
	}
	for i := range s.n {
		for j := range s.n {
			d[i*s.n+j] /= max(leastCurvature, (math.Abs(m.peakedness(i))+math.Abs(m.peakedness(j)))/2)
		}
	}
	for k, past := range s.history {
		floats.AddScaled(d, weights[k]-floats.Dot(past.gradientChange, d)/past.curvature, past.move)
	}
	floats.Scale(-1, d)
	return d
}

func (s *solver) remember(last step) {
	if last.curvature > 0 {
		s.history = append(s.history[max(0, len(s.history)+1-memory):], last)
	}
}

// search halves move, in place, until it lowers the loss. It returns no rotation if none does.
func (s *solver) search(ctx context.Context, rotation *mat.Dense, move []float64, loss float64) (*mat.Dense, moments, error) {
	for range halvings {
		turned := turn(rotation, move)
		if m, err := s.measure(ctx, turned); err != nil || floats.Dot(s.signs, m.logCosh) < loss {
			return turned, m, err
		}
		floats.Scale(0.5, move)
	}
	return nil, moments{}, nil
}

// turn returns exp(move)·rotation, by scaling and squaring. Only the change is computed
// in float32, so the result drifts from a rotation by far less than its rounding.
func turn(rotation *mat.Dense, move []float64) *mat.Dense {
	const terms = 7 // enough for a norm of 1/4
	n, _ := rotation.Dims()
	_, doublings := math.Frexp(4 * floats.Norm(move, 2))
	doublings = max(doublings, 0)
	small := kernel.Narrow(mat.NewDense(n, n, floats.ScaleTo(make([]float64, n*n), math.Ldexp(1, -doublings), move)))

	change, power, next := kernel.NewMatrix(n, n), kernel.View(n, n, slices.Clone(small.Data)), kernel.NewMatrix(n, n)
	for k, factorial := 1, 1; k <= terms; k++ {
		factorial *= k
		kernel.Axpy(change.Data, 1/float32(factorial), power.Data)
		kernel.Mul(next, power, small)
		power, next = next, power
	}
	for range doublings { // (I+D)² = I + 2D + D²
		kernel.Mul(next, change, change)
		kernel.Axpy(next.Data, 2, change.Data)
		change, next = next, change
	}
	kernel.Mul(next, change, kernel.Narrow(rotation))
	turned := mat.DenseCopyOf(rotation)
	kernel.Accumulate(turned.RawMatrix().Data, next.Data)
	return turned
}
