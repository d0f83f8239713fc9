package spd

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"paradigm/analysis/internal/kernel"
)

// withSpectrum is f of a matrix whose eigenvalues run from low to high, on fixed random axes.
func withSpectrum(n int, low, high float64, f func(float64) float64) *mat.SymDense {
	random := rand.New(rand.NewPCG(1, 2))
	axes := mat.NewDense(n, n, nil)
	axes.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, axes)
	var qr mat.QR
	qr.Factorize(axes)
	qr.QTo(axes)
	a := mat.NewSymDense(n, nil)
	for i := range n {
		a.SymRankOne(a, f(low*math.Pow(high/low, float64(i)/float64(max(n-1, 1)))), axes.ColView(i))
	}
	return a
}

func farthest(got kernel.Matrix, want *mat.SymDense) (worst float64) {
	for i, v := range got.Data {
		worst = max(worst, math.Abs(float64(v)-want.At(i/got.Cols, i%got.Cols)))
	}
	return worst
}

func identity(x float64) float64 { return x }

func TestLogarithm(t *testing.T) {
	var l Logarithm
	for _, c := range []struct {
		n                    int
		low, high, tolerance float64
	}{{1, 0.3, 0.3, 1e-4}, {5, 0.5, 0.6, 1e-4}, {64, 0.1, 30, 1e-4}, {33, 0.1, 5000, 5e-3}} {
		a := kernel.Narrow(withSpectrum(c.n, c.low, c.high, identity))
		l.Apply(a, c.low)
		if miss := farthest(a, withSpectrum(c.n, c.low, c.high, math.Log)); !(miss < c.tolerance) {
			t.Errorf("%+v is off by %g", c, miss)
		}
	}
}

func TestLogarithmOfAGrossArtefactIsCapped(t *testing.T) {
	const floor = 0.1
	a := kernel.Narrow(withSpectrum(8, floor, 1e9, identity))
	new(Logarithm).Apply(a, floor)
	var eigen mat.EigenSym
	eigen.Factorize(mat.NewSymDense(8, kernel.Widen(a.Data)), false)
	values := eigen.Values(nil)
	if !(math.Abs(values[0]-math.Log(floor)) < 0.1 && math.Abs(values[7]-math.Log(floor*maxCondition)) < 0.1) {
		t.Errorf("the eigenvalues are %v", values)
	}
}

func TestInverseRoot(t *testing.T) {
	root, err := InverseRoot(withSpectrum(12, 0.01, 50, identity))
	if want := withSpectrum(12, 0.01, 50, func(x float64) float64 { return 1 / math.Sqrt(x) }); err != nil || farthest(root, want) > 1e-5 {
		t.Errorf("off by %g, error %v", farthest(root, want), err)
	}
}
