// Package sobi is second-order blind identification (Belouchrani and colleagues, 1997)
// over many trials, as in Deng and colleagues (2010): one set of sources, whose lagged
// covariances are as nearly diagonal as they can be on average over trials.
package sobi

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/parallel"
	"paradigm/analysis/internal/pca"
)

// Component is one source, of unit variance. Both of its vectors have one value a channel.
type Component struct {
	// Filter extracts the source from the channels.
	Filter []float32
	// Map is what the source adds to each channel.
	Map []float32
}

// energy is the variance that the source adds to all channels together.
func (c Component) energy() float32 { return kernel.Dot(c.Map, c.Map) }

// Fit separates at most limit sources, from the strongest principal axes, and returns
// them in falling order of energy. Trials are channels × samples, with a mean of zero;
// lags are in samples, and each is shorter than a trial. Flat trials give no source.
func Fit(ctx context.Context, trials []kernel.Matrix, lags []int, limit int) ([]Component, error) {
	white := pca.Whiten(pca.Covariance(trials), limit)
	n := white.Forward.Rows
	if n == 0 {
		return nil, nil
	}
	lagged, err := laggedCovariances(ctx, trials, white.Forward, lags)
	if err != nil {
		return nil, err
	}
	rotation, err := jointlyDiagonalise(ctx, lagged)
	if err != nil {
		return nil, err
	}

	components := make([]Component, n)
	for s := range components {
		c := Component{make([]float32, white.Forward.Cols), make([]float32, white.Forward.Cols)}
		for axis, weight := range rotation.RawRowView(s) {
			kernel.Axpy(c.Filter, float32(weight), white.Forward.Row(axis))
			for channel := range c.Map {
				c.Map[channel] += float32(weight) * white.Back.Row(channel)[axis]
			}
		}
		components[s] = c
	}
	slices.SortStableFunc(components, func(a, b Component) int { return cmp.Compare(b.energy(), a.energy()) })
	return components, nil
}

// laggedCovariances returns the symmetric part of the whitened trials' mean covariance
// at each lag. Trials are summed in fixed batches, whatever the number of cores.
func laggedCovariances(ctx context.Context, trials []kernel.Matrix, whiten kernel.Matrix, lags []int) ([]*mat.Dense, error) {
	n, samples := whiten.Rows, trials[0].Cols
	batches := slices.Collect(slices.Chunk(trials, 32))
	sums := make([][]kernel.Matrix, len(batches))
	err := parallel.For(ctx, len(batches), func(b int) error {
		for range lags {
			sums[b] = append(sums[b], kernel.NewMatrix(n, n))
		}
		z := kernel.NewMatrix(n, samples)
		for _, x := range batches[b] {
			kernel.Mul(z, whiten, x)
			for l, lag := range lags {
				kernel.AddMulT(sums[b][l], z.Slice(0, n, 0, samples-lag), z.Slice(0, n, lag, samples))
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	lagged := make([]*mat.Dense, len(lags))
	for l, lag := range lags {
		lagged[l] = mat.NewDense(n, n, nil)
		lagged[l].Apply(func(i, j int, _ float64) (sum float64) {
			for _, batch := range sums {
				sum += float64(batch[l].Row(i)[j] + batch[l].Row(j)[i])
			}
			return sum / float64(2*len(trials)*(samples-lag))
		}, lagged[l])
	}
	return lagged, nil
}
