package perceptron

import (
	"math"
	"math/rand/v2"
	"testing"

	"paradigm/analysis/internal/kernel"
)

// exclusiveOr has its positive points first.
func exclusiveOr(n int, rng *rand.Rand) kernel.Matrix {
	x := kernel.NewMatrix(n, 2)
	for i := range n {
		side := float64(2*(i%2) - 1)
		x.Row(i)[0] = float32(side + 0.3*rng.NormFloat64())
		x.Row(i)[1] = float32(side*float64(2*(2*i/n)-1) + 0.3*rng.NormFloat64())
	}
	return x
}

func TestLearnsWhatNoLineCan(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	wrong := 0
	for i, odds := range Train(exclusiveOr(200, rng), 100, rng).LogOdds(exclusiveOr(200, rng)) {
		if (odds > 0) != (i < 100) {
			wrong++
		}
	}
	if wrong > 4 {
		t.Errorf("%d of 200 new points are wrong", wrong)
	}
}

func TestGradientMatchesFiniteDifferences(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	x, n := exclusiveOr(8, rng), newNetwork(2)
	for i := range n.all {
		n.all[i] = float32(rng.NormFloat64() / 3)
	}
	loss := func() float64 {
		sum := decay * float64(kernel.Dot(n.hidden.Data, n.hidden.Data)+kernel.Dot(n.output, n.output)) / 2
		for i, odds := range n.LogOdds(x) {
			sum += math.Log1p(math.Exp(float64(odds) * float64(2*(i/4)-1)))
		}
		return sum
	}
	for i, g := range n.gradient(x, 4).all {
		const step = 0.01
		n.all[i] += step
		above := loss()
		n.all[i] -= 2 * step
		slope := (above - loss()) / (2 * step)
		n.all[i] += step
		if math.Abs(slope-float64(g)) > 1e-3 {
			t.Errorf("weight %d: gradient %v, slope %v", i, g, slope)
		}
	}
}
