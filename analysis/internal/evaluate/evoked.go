package evaluate

import (
	"math"
	"math/rand/v2"

	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/kernel"
)

// Evoked is the response that all trials share.
type Evoked struct {
	// Power is the root mean square over channels of the mean over trials, a sample,
	// and Noise is what it would be if the trials shared nothing.
	Power, Noise []float64
	// P comes from flipping the signs of trials at random.
	P float64
}

// Evoke measures the response in two or more epochs that have no offset.
func Evoke(epochs []epoch.Epoch) Evoked {
	n, channels, samples := len(epochs), epochs[0].Channels, epochs[0].Samples
	e := Evoked{Power: make([]float64, samples), Noise: make([]float64, samples)}
	sum := make([]float32, channels*samples)
	// In the test every trial has length 1, so that no wild one drowns the rest.
	unit := kernel.NewMatrix(n, len(sum))
	for i, trial := range epochs {
		kernel.Axpy(sum, 1, trial.Data)
		kernel.Axpy(unit.Row(i), float32(1/math.Sqrt(float64(kernel.Dot(trial.Data, trial.Data))+1e-30)), trial.Data)
		for c := range channels {
			for t, v := range trial.Row(c) {
				e.Noise[t] += float64(v) * float64(v)
			}
		}
	}
	for i, v := range sum {
		e.Power[i%samples] += float64(v) * float64(v)
	}
	for t := range samples {
		scatter := max(e.Noise[t]-e.Power[t]/float64(n), 0) / float64(n-1)
		e.Power[t] = math.Sqrt(e.Power[t]/float64(channels)) / float64(n)
		e.Noise[t] = math.Sqrt(scatter / float64(channels*n))
	}

	const flips = 999
	gram, signs, products := kernel.NewMatrix(n, n), kernel.NewMatrix(flips+1, n), kernel.NewMatrix(flips+1, n)
	kernel.MulT(gram, unit, unit)
	random := rand.New(rand.NewPCG(1, 1))
	for i := range signs.Data {
		if signs.Data[i] = 1; i >= n && random.IntN(2) == 0 {
			signs.Data[i] = -1
		}
	}
	kernel.Mul(products, signs, gram)
	observed := kernel.Dot(products.Row(0), signs.Row(0))
	for flip := range flips + 1 {
		if kernel.Dot(products.Row(flip), signs.Row(flip)) >= observed {
			e.P++
		}
	}
	e.P /= flips + 1
	return e
}
