package svm

import "math"

// Kernel is the measure of likeness between two feature vectors.
type Kernel string

// The kernels, for vectors u and v of d features. With standardised features, 1/d is
// the scale that scikit-learn calls "scale".
const (
	Linear     Kernel = "linear"     // u·v / d
	Polynomial Kernel = "polynomial" // (1 + u·v / d)³
	RBF        Kernel = "rbf"        // exp(-|u - v|² / d)
)

// Kernels lists the kernels, the simplest first.
var Kernels = []Kernel{Linear, RBF, Polynomial}

// Of returns the kernel's value from the products u·v, u·u and v·v, each divided by d.
func (k Kernel) Of(uv, uu, vv float32) float32 {
	switch k {
	case Polynomial:
		return (1 + uv) * (1 + uv) * (1 + uv)
	case RBF:
		return float32(math.Exp(-float64(max(uu+vv-2*uv, 0))))
	default:
		return uv
	}
}

// Gram holds a kernel's value for every pair of N points, row by row.
type Gram struct {
	N      int
	Values []float32
}

// Gram returns the kernel's values from products, which holds u·v / d for every
// pair of n points.
func (k Kernel) Gram(products []float32, n int) Gram {
	if k == Linear {
		return Gram{n, products}
	}
	g := Gram{n, make([]float32, n*n)}
	for i := range n {
		for j := range i + 1 {
			v := k.Of(products[i*n+j], products[i*n+i], products[j*n+j])
			g.Values[i*n+j], g.Values[j*n+i] = v, v
		}
	}
	return g
}

// Row returns the kernel's values between point i and every point.
func (g Gram) Row(i int) []float32 { return g.Values[i*g.N : (i+1)*g.N] }
