// Package lda is linear discriminant analysis with the shrinkage of Ledoit and
// Wolf (2004), as in scikit-learn's shrinkage="auto", with equal priors.
package lda

import "math"

// Model is a linear classifier.
type Model struct {
	// Weights is indexed [class][feature], in the features' own units.
	Weights [][]float64
	Bias    []float64
}

// Fit learns from the rows of x and their classes y. Features may be constant,
// repeated, or more than the rows. A class with no rows never wins.
func Fit(x [][]float64, y []int, classes int) *Model {
	var w Workspace
	return w.Fit(x, y, classes)
}

// Scores gives each class's log probability, up to a constant.
func (m *Model) Scores(x []float64) []float64 {
	scores := make([]float64, len(m.Bias))
	for c := range scores {
		scores[c] = m.Score(c, x)
	}
	return scores
}

// Score is one class's entry of Scores.
func (m *Model) Score(class int, x []float64) float64 {
	return m.Bias[class] + dot(m.Weights[class], x)
}

// Workspace fits one model after another without allocating.
type Workspace struct {
	model                          Model
	means, covariance, z, sd, norm []float64
	gram, weights                  []float64
}

// Fit is the package's Fit. The model is valid until the next call.
func (w *Workspace) Fit(x [][]float64, y []int, classes int) *Model {
	p := len(x[0])
	zero(&w.means, classes*p)
	zero(&w.covariance, p*p)
	zero(&w.weights, classes*p)
	zero(&w.model.Bias, classes)
	for c := range classes {
		if !w.addClass(x, y, c, w.means[c*p:][:p]) {
			w.model.Bias[c] = -1e30
		}
	}
	for i := range w.covariance {
		w.covariance[i] /= float64(classes)
	}
	cholesky(w.covariance, p)
	w.model.Weights = w.model.Weights[:0]
	for c := range classes {
		mean, weights := w.means[c*p:][:p], w.weights[c*p:][:p]
		copy(weights, mean)
		solve(w.covariance, weights)
		w.model.Weights = append(w.model.Weights, weights)
		w.model.Bias[c] -= dot(weights, mean) / 2
	}
	return &w.model
}

// addClass finds a class's mean, and adds the lower triangle of its shrunk
// covariance to the total. It reports whether the class has any rows.
func (w *Workspace) addClass(x [][]float64, y []int, class int, mean []float64) bool {
	p, n := len(mean), 0
	for _, c := range y {
		if c == class {
			n++
		}
	}
	if n == 0 {
		return false
	}
	// z holds the class's standardised features, one row a feature.
	z, sd, norm, gram := zero(&w.z, p*n), zero(&w.sd, p), zero(&w.norm, n), zero(&w.gram, p*p)
	at := 0
	for i, row := range x {
		if y[i] == class {
			for j, v := range row[:p] {
				z[j*n+at] = v
				mean[j] += v
			}
			at++
		}
	}
	share := 1 / float64(n)
	var trace, squares float64
	for j := range p {
		mean[j] *= share
		row := z[j*n:][:n]
		centre, spread := mean[j], 0.0
		for _, v := range row {
			spread += (v - centre) * (v - centre)
		}
		sd[j] = math.Sqrt(spread * share)
		scale := 0.0
		if sd[j] > 1e-12*math.Abs(mean[j]) {
			scale = 1 / sd[j]
		} else {
			sd[j] = 1
		}
		for i, v := range row[:len(norm)] {
			v = (v - centre) * scale
			row[i] = v
			norm[i] += v * v
		}
		products := gram[j*p:][:j+1]
		dots(products, row, z)
		for k, g := range products {
			g *= share
			products[k] = g
			squares += 2 * g * g
		}
		trace += gram[j*p+j]
		squares -= gram[j*p+j] * gram[j*p+j]
	}
	// Two rows give a shrinkage of zero and a singular matrix, hence the floor.
	shrinkage := max(Shrinkage(trace, squares, dot(norm, norm)*share, p, n), 1e-6)
	target := max(trace, 1) / float64(p)
	for j := range p {
		for k := 0; k <= j; k++ {
			w.covariance[j*p+k] += (1 - shrinkage) * gram[j*p+k] * sd[j] * sd[k]
		}
		w.covariance[j*p+j] += shrinkage * target * sd[j] * sd[j]
	}
	return true
}

// Shrinkage is Ledoit and Wolf's weight for the identity, for a p × p covariance
// of n centred rows. It takes the covariance's trace, the sum of its squared
// entries, and the mean fourth power of the rows' lengths.
func Shrinkage(trace, squares, fourth float64, p, n int) float64 {
	distance := squares - trace*trace/float64(p)
	if distance <= 0 {
		return 1
	}
	return min(max(fourth-squares, 0)/float64(n)/distance, 1)
}

// cholesky factors the lower triangle of a in place, and leaves the reciprocals
// of the factor's diagonal on the diagonal.
func cholesky(a []float64, p int) {
	for i := range p {
		row := a[i*p:][:i+1]
		for j := range i {
			row[j] = (row[j] - dot(row[:j], a[j*p:])) * a[j*p+j]
		}
		row[i] = 1 / math.Sqrt(max(row[i]-dot(row[:i], row), 1e-12*row[i], 1e-300))
	}
}

// solve replaces b by the solution of the system that cholesky factored.
func solve(factor, b []float64) {
	p := len(b)
	for i := range p {
		b[i] = (b[i] - dot(b[:i], factor[i*p:])) * factor[i*p+i]
	}
	for i := p - 1; i >= 0; i-- {
		b[i] *= factor[i*p+i]
		for j, l := range factor[i*p:][:i] {
			b[j] -= l * b[i]
		}
	}
}

// dots sets dst[k] to the inner product of x with row k of rows. It takes four
// rows at a time, since the rows are short.
func dots(dst, x, rows []float64) {
	n, k := len(x), 0
	for ; k+4 <= len(dst); k += 4 {
		a, b, c, d := rows[k*n:][:n], rows[(k+1)*n:][:n], rows[(k+2)*n:][:n], rows[(k+3)*n:][:n]
		var sumA, sumB, sumC, sumD float64
		for i, v := range x {
			sumA += v * a[i]
			sumB += v * b[i]
			sumC += v * c[i]
			sumD += v * d[i]
		}
		dst[k], dst[k+1], dst[k+2], dst[k+3] = sumA, sumB, sumC, sumD
	}
	for ; k < len(dst); k++ {
		dst[k] = dot(x, rows[k*n:])
	}
}

func dot(a, b []float64) float64 {
	b = b[:len(a)]
	var even, odd float64
	i := 0
	for ; i+1 < len(a); i += 2 {
		even += a[i] * b[i]
		odd += a[i+1] * b[i+1]
	}
	if i < len(a) {
		even += a[i] * b[i]
	}
	return even + odd
}

// zero makes *s hold n zeros, in its own memory if that is enough.
func zero(s *[]float64, n int) []float64 {
	*s = append((*s)[:0], make([]float64, n)...)
	return *s
}
