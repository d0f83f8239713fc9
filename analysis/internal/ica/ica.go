// Package ica splits EEG into independent components, and finds those that come
// from the eyes and the muscles.
//
// The solver is Picard-O in its extended form: Ablin, Cardoso and Gramfort, "Faster
// ICA under orthogonal constraint", ICASSP 2018. The same data and seed give the
// same result on any number of cores.
package ica

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"paradigm/analysis/internal/kernel"
)

const (
	// mostComponents is the most principal components to unmix. Fewer are taken where
	// the rank is lower, or the samples are too few for so many.
	mostComponents = 64
	// mostSamples is the most to learn from. They are drawn evenly from all.
	mostSamples = 96 * blockSamples
	// mostIterations bounds the time taken. The strong components, artefacts among
	// them, settle long before the nearly Gaussian rest.
	mostIterations = 100
	// tolerance is the largest entry of the gradient at which to stop: a tenth of the
	// gradient's own sampling error.
	tolerance = 1e-4
)

// Options steer Fit.
type Options struct {
	Seed uint64
	// tolerance, if not 0, replaces the usual one, for a comparison with other software.
	tolerance float64
}

// Decomposition is a set of components of unit variance, the largest on the scalp
// first. Each is signed so that the largest value of its map is positive.
type Decomposition struct {
	// Unmixing is components × channels. Mixing is channels × components: its
	// columns are the scalp maps, in the unit of the data.
	Unmixing, Mixing kernel.Matrix
	// Variance is each component's share of the variance of all channels.
	Variance []float64
	// converged is false if the iterations ran out.
	iterations int
	converged  bool
}

// Fit decomposes segments of one recording, each channels × samples. They should be
// high-passed at about 1 Hz, and may have any rank.
func Fit(ctx context.Context, segments []kernel.Matrix, o Options) (*Decomposition, error) {
	random := rand.New(rand.NewPCG(o.Seed, 0x1ca))
	blocks, total, err := draw(ctx, segments, mostSamples, random)
	if err != nil {
		return nil, err
	}
	// Onton and Makeig (2006) ask for about 20 samples for each weight to be learnt.
	affordable := max(1, int(math.Sqrt(float64(total)/20)))
	basis, err := whiten(ctx, blocks, min(mostComponents, affordable))
	if err != nil {
		return nil, err
	}
	s := newSolver(blocks)
	rotation, err := s.solve(ctx, randomRotation(blocks[0].Rows, random), cmp.Or(o.tolerance, tolerance))
	if err != nil {
		return nil, err
	}
	d := arrange(rotation, basis)
	d.iterations, d.converged = s.iterations, s.converged
	return d, nil
}

func randomRotation(n int, random *rand.Rand) *mat.Dense {
	values := make([]float64, n*n)
	for i := range values {
		values[i] = random.NormFloat64()
	}
	var qr mat.QR
	var q mat.Dense
	qr.Factorize(mat.NewDense(n, n, values))
	qr.QTo(&q)
	return &q
}

// arrange gives the components their order and their signs.
func arrange(rotation *mat.Dense, basis whitening) *Decomposition {
	var filters, maps mat.Dense
	filters.Mul(rotation, basis.forward)
	maps.Mul(rotation, basis.back.T())
	n, channels := filters.Dims()
	order, power := make([]int, n), make([]float64, n)
	for i := range order {
		order[i], power[i] = i, floats.Dot(maps.RawRowView(i), maps.RawRowView(i))
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(power[b], power[a]) })

	d := &Decomposition{Unmixing: kernel.NewMatrix(n, channels), Mixing: kernel.NewMatrix(channels, n)}
	for to, from := range order {
		scalp := maps.RawRowView(from)
		sign := math.Copysign(1, floats.Max(scalp)+floats.Min(scalp))
		for c := range channels {
			d.Unmixing.Row(to)[c] = float32(sign * filters.At(from, c))
			d.Mixing.Row(c)[to] = float32(sign * scalp[c])
		}
		d.Variance = append(d.Variance, power[from]/basis.variance)
	}
	return d
}

// Sources returns the components' time courses in x, which is channels × samples.
func (d *Decomposition) Sources(x kernel.Matrix) kernel.Matrix {
	sources := kernel.NewMatrix(d.Unmixing.Rows, x.Cols)
	kernel.Mul(sources, d.Unmixing, x)
	return sources
}

// Without returns the channels × channels matrix that takes the given components
// out of a signal. All else stays, even what lies outside every component.
func (d *Decomposition) Without(components []int) kernel.Matrix {
	channels := d.Mixing.Rows
	cleaning := kernel.NewMatrix(channels, channels)
	for c := range channels {
		cleaning.Row(c)[c] = 1
		for i, weight := range d.Mixing.Row(c) {
			if slices.Contains(components, i) {
				kernel.Axpy(cleaning.Row(c), -weight, d.Unmixing.Row(i))
			}
		}
	}
	return cleaning
}
