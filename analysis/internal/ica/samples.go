package ica

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/parallel"
	"paradigm/analysis/internal/pca"
)

const (
	// blockSamples is the length of the blocks in which samples are kept, so that a
	// block stays in the cache through every step of an iteration.
	blockSamples = 512
	// leastSamples is the fewest samples that Fit accepts.
	leastSamples = 100
)

// draw copies at most limit samples into blocks, less the mean of their segment, and
// counts the samples that there were. It takes one at random from each equal stretch,
// since a fixed step could lock on to a rhythm.
func draw(ctx context.Context, segments []kernel.Matrix, limit int, random *rand.Rand) (blocks []kernel.Matrix, total int, err error) {
	for _, s := range segments {
		total += s.Cols
	}
	if total < leastSamples || segments[0].Rows == 0 {
		return nil, 0, errors.New("there is too little signal for ICA")
	}
	channels, n := segments[0].Rows, min(total, limit)
	picks := make([]int, n)
	for i := range picks {
		from, to := int(int64(i)*int64(total)/int64(n)), int(int64(i+1)*int64(total)/int64(n))
		picks[i] = from + random.IntN(to-from)
	}
	for from := 0; from < n; from += blockSamples {
		blocks = append(blocks, kernel.NewMatrix(channels, min(blockSamples, n-from)))
	}
	return blocks, total, parallel.For(ctx, channels, func(c int) error {
		i, start := 0, 0
		for _, s := range segments {
			row := s.Row(c)
			for centre := mean(row); i < n && picks[i] < start+s.Cols; i++ {
				b := &blocks[i/blockSamples]
				b.Data[c*b.Stride+i%blockSamples] = row[picks[i]-start] - centre
			}
			start += s.Cols
		}
		return nil
	})
}

var ones = slices.Repeat([]float32{1}, blockSamples)

func mean(x []float32) float32 {
	var sum float64
	for piece := range slices.Chunk(x, len(ones)) {
		sum += float64(kernel.Dot(piece, ones[:len(piece)]))
	}
	return float32(sum / float64(len(x)))
}

// whitening maps channels to principal components of unit variance, and back.
type whitening struct {
	forward, back *mat.Dense
	variance      float64 // summed over the channels
}

// whiten replaces each block by its leading principal components, at most limit of them.
func whiten(ctx context.Context, blocks []kernel.Matrix, limit int) (whitening, error) {
	covariance := pca.Covariance(blocks)
	w := whitening{variance: covariance.Trace()}
	if math.IsNaN(w.variance) || math.IsInf(w.variance, 0) {
		return w, errors.New("ICA cannot use samples that are not finite numbers")
	}
	if w.forward, w.back = pca.Whiten64(covariance, limit); w.forward == nil {
		return w, errors.New("ICA found every channel flat")
	}
	forward := kernel.Narrow(w.forward)
	return w, parallel.For(ctx, len(blocks), func(i int) error {
		white := kernel.NewMatrix(forward.Rows, blocks[i].Cols)
		kernel.Mul(white, forward, blocks[i])
		blocks[i] = white
		return nil
	})
}
