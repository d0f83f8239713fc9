// Package mrmr picks features of maximum relevance and minimum redundancy (Peng,
// Long and Ding, 2005), by the quotient of the two.
//
// Relevance is the mutual information between a feature and the class, by the
// Gaussian-copula estimate of Ince and colleagues (2017), which is steady on a few
// dozen trials. Redundancy is the mean absolute Pearson correlation with the
// features already picked.
package mrmr

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"paradigm/analysis/internal/kernel"
)

// Pool is what selection knows of a set of features before it sees a label.
type Pool struct {
	// normal is trials × features: each feature's ranks, as normal quantiles.
	normal kernel.Matrix
	// redundancy is features × features.
	redundancy kernel.Matrix
}

// Quantiles is the table that NewPool needs for n trials.
func Quantiles(n int) []float32 {
	// Tied values share the mean of their ranks, so there is an entry every half rank.
	table := make([]float32, 2*n-1)
	for i := range table {
		table[i] = float32(distuv.UnitNormal.Quantile((float64(i)/2 + 1) / float64(n+1)))
	}
	return table
}

// NewPool takes x, trials × features, and the Quantiles for its number of trials.
func NewPool(x kernel.Matrix, quantiles []float32) *Pool {
	p := &Pool{kernel.NewMatrix(x.Rows, x.Cols), kernel.NewMatrix(x.Cols, x.Cols)}
	columns := kernel.NewMatrix(x.Cols, x.Rows)
	kernel.Transpose(columns, x)
	// Each key holds a value's bits, made to sort as the value does, above its trial.
	keys := make([]uint64, x.Rows)
	for j := range x.Cols {
		column := columns.Row(j)
		for i, v := range column {
			b := math.Float32bits(v)
			keys[i] = uint64(b^(uint32(int32(b)>>31)|1<<31))<<32 | uint64(i)
		}
		slices.Sort(keys)
		for from, to := 0, 1; from < len(keys); from, to = to, to+1 {
			for to < len(keys) && keys[to]>>32 == keys[from]>>32 {
				to++
			}
			for _, key := range keys[from:to] {
				p.normal.Data[int(uint32(key))*x.Cols+j] = quantiles[from+to-1]
			}
		}
		standardise(column)
	}
	kernel.MulT(p.redundancy, columns, columns)
	for i, r := range p.redundancy.Data {
		// The floor keeps a chance zero from outweighing all relevance.
		p.redundancy.Data[i] = max(r, -r, 1e-3)
	}
	return p
}

// standardise gives x a mean of 0 and a length of 1, unless it is constant.
func standardise(x []float32) {
	var mean, squares float64
	for _, v := range x {
		mean += float64(v)
	}
	mean /= float64(len(x))
	for _, v := range x {
		squares += (float64(v) - mean) * (float64(v) - mean)
	}
	scale := 1 / math.Sqrt(max(squares, 1e-200))
	for i, v := range x {
		x[i] = float32((float64(v) - mean) * scale)
	}
}

// Selector picks from any pool, for some fixed training sets. It is not safe for
// concurrent use.
type Selector struct {
	classes int
	// members has a row for each class of each set, and sets one for each set: 1
	// at its trials, and elsewhere 0.
	members, sets kernel.Matrix
	counts        []float32

	pool                              *Pool
	squared, sums, squares            kernel.Matrix
	relevance, redundant, total, ones []float32
}

// NewSelector takes, for each training set, every trial's class, or a negative
// number where the trial is not in the set.
func NewSelector(labels [][]int, classes int) *Selector {
	trials := len(labels[0])
	s := &Selector{
		classes: classes, counts: make([]float32, len(labels)*classes),
		members: kernel.NewMatrix(len(labels)*classes, trials), sets: kernel.NewMatrix(len(labels), trials),
	}
	for set, classOf := range labels {
		for trial, class := range classOf {
			if class >= 0 {
				s.members.Row(set*classes + class)[trial], s.sets.Row(set)[trial] = 1, 1
				s.counts[set*classes+class]++
			}
		}
	}
	return s
}

// Use turns the selector to a pool.
func (s *Selector) Use(p *Pool) {
	if n := p.normal.Cols; n != s.sums.Cols {
		s.squared = kernel.NewMatrix(p.normal.Rows, n)
		s.sums, s.squares = kernel.NewMatrix(s.members.Rows, n), kernel.NewMatrix(s.sets.Rows, n)
		s.relevance, s.redundant, s.total = make([]float32, n), make([]float32, n), make([]float32, n)
		s.ones = slices.Repeat([]float32{1}, n)
	}
	s.pool = p
	// Pick reads rows in no order; read in order first, they come from memory far sooner.
	kernel.Dot(p.redundancy.Data, p.redundancy.Data)
	squared := s.squared.Data[:len(p.normal.Data)]
	for i, v := range p.normal.Data {
		squared[i] = v * v
	}
	kernel.Mul(s.sums, s.members, p.normal)
	kernel.Mul(s.squares, s.sets, s.squared)
}

// Pick appends to picked[:0] the k best features for one training set, best first.
func (s *Selector) Pick(picked []int, set, k int) []int {
	s.measure(set)
	clear(s.redundant)
	best := advance(s.redundant, s.ones, s.relevance)
	clear(s.redundant)
	picked = append(picked[:0], best)
	for len(picked) < min(k, len(s.relevance)) {
		s.relevance[best] = -1
		best = advance(s.redundant, s.pool.redundancy.Row(best), s.relevance)
		picked = append(picked, best)
	}
	return picked
}

// advance adds row to redundant, and returns the feature with the highest quotient
// of relevance and that sum. Quotients that agree to three or four digits are a
// tie, which the later feature wins.
func advance(redundant, row, relevance []float32) int {
	// The index rides in the quotient's low bits, so one integer maximum finds both.
	mask := int32(1)<<bits.Len(uint(len(relevance))) - 1
	done, best := advanceWide(redundant, row, relevance, mask)
	return int(advancePlain(redundant, row, relevance, mask, done, best) & mask)
}

func advancePlain(redundant, row, relevance []float32, mask int32, from int, best int32) int32 {
	for j := from; j < len(relevance); j++ {
		redundant[j] += row[j]
		best = max(best, int32(math.Float32bits(relevance[j]/redundant[j]))&^mask|int32(j))
	}
	return best
}

// measure sets each feature's relevance, −½ log(1 − η²), where η² is the share of
// its variance that lies between the classes. A Padé approximant stands in for the
// logarithm, which would be a fifth of the whole search; it is within 3% up to η² = 0.9.
func (s *Selector) measure(set int) {
	between, total := s.relevance, s.total[:len(s.relevance)]
	clear(between)
	clear(total)
	var n float32
	for row := set * s.classes; row < (set+1)*s.classes; row++ {
		n += s.counts[row]
		share := 1 / max(s.counts[row], 1)
		for j, sum := range s.sums.Row(row)[:len(between)] {
			between[j] += sum * sum * share
			total[j] += sum
		}
	}
	share := 1 / n
	for j, squares := range s.squares.Row(set)[:len(between)] {
		centre := total[j] * total[j] * share
		// Rounding can leave a zero slightly negative.
		explained := math.Float32frombits(math.Float32bits(between[j]-centre) &^ (1 << 31))
		u := explained / (2*(squares-centre) - explained + 1e-2)
		between[j] = u * (15 - 4*u*u) / (15 - 9*u*u)
	}
}
