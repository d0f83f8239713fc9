package tangent

import (
	"context"
	"errors"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/gram"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/lda"
)

// session is a linear discriminant on the shrunk total covariance of the tangent
// vectors. There are far more features than trials, so it works on the trials'
// inner products; and the total covariance needs no labels, so one inverse a fold
// serves every permutation.
type session struct {
	model    model
	channels []string
	// vectors has one row a trial, less their mean, and gram their inner products.
	vectors, gram kernel.Matrix
	mean          []float32

	mu    sync.Mutex
	folds []fold
}

// fold is the inverse of the regularised inner products of some training trials.
type fold struct {
	trials  []int
	inverse func() (kernel.Matrix, error)
}

func newSession(ctx context.Context, m model, vectors kernel.Matrix, channels []string) (*session, error) {
	n := vectors.Rows
	s := &session{model: m, channels: channels, vectors: vectors, mean: make([]float32, vectors.Cols)}
	for i := range n {
		kernel.Axpy(s.mean, 1/float32(n), vectors.Row(i))
	}
	for i := range n {
		kernel.Axpy(vectors.Row(i), -1, s.mean)
	}
	var err error
	s.gram, err = gram.Of(ctx, vectors)
	return s, err
}

// keptFolds is more than the headline and the held-out sessions need.
const keptFolds = 64

func (s *session) inverse(trials []int) (kernel.Matrix, error) {
	s.mu.Lock()
	at := slices.IndexFunc(s.folds, func(f fold) bool { return slices.Equal(f.trials, trials) })
	if at < 0 && len(s.folds) == keptFolds {
		s.mu.Unlock()
		return s.invert(trials)
	}
	if at < 0 {
		at = len(s.folds)
		s.folds = append(s.folds, fold{trials, sync.OnceValues(func() (kernel.Matrix, error) { return s.invert(trials) })})
	}
	inverse := s.folds[at].inverse
	s.mu.Unlock()
	return inverse()
}

// leastRidge keeps rounding from being taken for signal. Tangent vectors have no unit.
const leastRidge = 1e-3

// invert returns (K/n + λI)⁻¹, where K holds the inner products of the n trials,
// and λ is the ridge that Ledoit and Wolf's shrinkage amounts to.
func (s *session) invert(trials []int) (kernel.Matrix, error) {
	n := len(trials)
	k := mat.NewSymDense(n, nil)
	var trace, squares, fourth float64
	for a, i := range trials {
		for b, j := range trials {
			v := float64(s.gram.Row(i)[j]) / float64(n)
			k.SetSym(a, b, v)
			squares += v * v
		}
		trace += k.At(a, a)
		fourth += k.At(a, a) * k.At(a, a) * float64(n)
	}
	shrinkage := min(max(lda.Shrinkage(trace, squares, fourth, s.vectors.Cols, n), 0.01), 0.999)
	lambda := max(shrinkage/(1-shrinkage)*trace/float64(s.vectors.Cols), 1e-5*trace, leastRidge)
	for a := range n {
		k.SetSym(a, a, k.At(a, a)+lambda)
	}
	var factor mat.Cholesky
	if !factor.Factorize(k) || factor.InverseTo(k) != nil {
		return kernel.Matrix{}, errors.New("the trials' covariances are degenerate")
	}
	return kernel.Narrow(k), nil
}

// fitted scores a trial by its inner products with the training trials.
type fitted struct {
	*session
	// dual has one row a class, and one column a trial of the session.
	dual kernel.Matrix
	bias []float64
}

func (s *session) Fit(_ context.Context, t decoder.Training) (decoder.Fitted, error) {
	return s.fit(t)
}

func (s *session) fit(t decoder.Training) (*fitted, error) {
	inverse, err := s.inverse(t.Trials)
	if err != nil {
		return nil, err
	}
	n, counts := len(t.Trials), t.Counts()
	sums := kernel.NewMatrix(len(counts), n)
	for a, i := range t.Trials {
		kernel.Axpy(sums.Row(t.Labels[i]), 1, inverse.Row(a))
	}
	f := &fitted{s, kernel.NewMatrix(len(counts), s.gram.Rows), make([]float64, len(counts))}
	// The bias is half the score of a class's own trials, each left out in turn. Taken
	// on the trials as fitted, it would hold their noise and favour the largest class.
	for a, i := range t.Trials {
		own := t.Labels[i]
		others := float64(max(counts[own]-1, 1))
		leftOut := (1 - float64(sums.Row(own)[a]/inverse.Row(a)[a])) / others
		f.bias[own] -= float64(n) * leftOut / float64(counts[own]) / 2
		for c, count := range counts {
			f.dual.Row(c)[i] = sums.Row(c)[a] / float32(max(count, 1))
		}
	}
	for c, count := range counts {
		if count == 0 {
			f.bias[c] = -1e30
		}
	}
	return f, nil
}

func (f *fitted) Scores(trial int) []float64 {
	scores := make([]float64, len(f.bias))
	for c := range scores {
		scores[c] = f.bias[c] + float64(kernel.Dot(f.dual.Row(c), f.gram.Row(trial)))
	}
	return scores
}

func (f *fitted) Model() decoder.Model {
	m := f.model
	m.Weights = kernel.NewMatrix(f.dual.Rows, f.vectors.Cols)
	kernel.Mul(m.Weights, f.dual, f.vectors)
	for c, bias := range f.bias {
		m.Bias = append(m.Bias, bias-float64(kernel.Dot(m.Weights.Row(c), f.mean)))
	}
	return &m
}
