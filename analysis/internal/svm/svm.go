// Package svm trains two-class support vector machines on a kernel matrix that is
// computed once, and turns their outputs into calibrated evidence.
//
// The solver is sequential minimal optimisation with the second-order choice of
// working pairs of Fan, Chen and Lin (2005).
package svm

import (
	"math"
	"slices"
)

// Machine is a trained classifier. Support holds indices of points of the Gram
// matrix that it was trained on, and Weights their signed coefficients.
type Machine struct {
	Support []int     `json:"support"`
	Weights []float32 `json:"weights"`
	Bias    float64   `json:"bias"`
}

// Decide returns the signed margin of a point from its kernel values against every
// point of the Gram matrix.
func (m *Machine) Decide(kernelRow []float32) float64 {
	var sum float32
	for i, s := range m.Support {
		sum += m.Weights[i] * kernelRow[s]
	}
	return float64(sum) + m.Bias
}

// tolerance is the violation of optimality at which training stops, in margins.
const tolerance = 1e-3

// Train separates the points positive from the points negative. The penalty c is
// shared out so that both classes weigh the same, whatever their sizes. If a class
// is empty, the machine decides 0 everywhere.
func Train(g Gram, positive, negative []int, c float64) Machine {
	if len(positive) == 0 || len(negative) == 0 {
		return Machine{}
	}
	s := newSolver(g, positive, negative, c)
	var highest, lowest float64
	for range max(10_000, 100*len(s.points)) {
		var i, j int
		i, j, highest, lowest = s.workingPair()
		if highest-lowest < tolerance {
			break
		}
		s.step(i, j)
	}

	m := Machine{Bias: (highest + lowest) / 2}
	for t, w := range s.weight {
		if w != 0 {
			m.Support = append(m.Support, s.points[t])
			m.Weights = append(m.Weights, float32(w))
		}
	}
	return m
}

// solver maximises the dual in signed weights, each within its own bounds, with a sum of 0.
type solver struct {
	gram                 Gram
	points               []int
	weight, lower, upper []float64
	// slope is the dual's gradient: the label less the output without its bias.
	slope    []float64
	diagonal []float64
}

func newSolver(g Gram, positive, negative []int, c float64) *solver {
	points := slices.Concat(positive, negative)
	n := len(points)
	all := make([]float64, 5*n)
	s := &solver{g, points, all[:n], all[n : 2*n], all[2*n : 3*n], all[3*n : 4*n], all[4*n:]}
	for t, p := range points {
		s.diagonal[t] = float64(g.Row(p)[p])
		if t < len(positive) {
			s.slope[t], s.upper[t] = 1, c*float64(n)/float64(2*len(positive))
		} else {
			s.slope[t], s.lower[t] = -1, -c*float64(n)/float64(2*len(negative))
		}
	}
	return s
}

// workingPair returns the weight i to raise and the weight j to lower, with the
// highest slope of any weight that can rise and the lowest of any that can fall.
func (s *solver) workingPair() (i, j int, highest, lowest float64) {
	highest, lowest = math.Inf(-1), math.Inf(1)
	for t, slope := range s.slope {
		if slope > highest && s.weight[t] < s.upper[t] {
			i, highest = t, slope
		}
	}
	row := s.gram.Row(s.points[i])
	bestSquare, bestCurvature := 0.0, 1.0
	for t, slope := range s.slope {
		if s.weight[t] <= s.lower[t] {
			continue
		}
		if slope < lowest {
			lowest = slope
		}
		if rise := highest - slope; rise > 0 {
			curvature := s.curvature(i, t, row)
			if rise*rise*bestCurvature > bestSquare*curvature {
				j, bestSquare, bestCurvature = t, rise*rise, curvature
			}
		}
	}
	return i, j, highest, lowest
}

func (s *solver) curvature(i, j int, rowI []float32) float64 {
	if c := s.diagonal[i] + s.diagonal[j] - 2*float64(rowI[s.points[j]]); c > 1e-12 {
		return c
	}
	return 1e-12
}

func (s *solver) step(i, j int) {
	rowI, rowJ := s.gram.Row(s.points[i]), s.gram.Row(s.points[j])
	roomI, roomJ := s.upper[i]-s.weight[i], s.weight[j]-s.lower[j]
	step := min((s.slope[i]-s.slope[j])/s.curvature(i, j, rowI), roomI, roomJ)
	s.weight[i] += step
	s.weight[j] -= step
	if step == roomI {
		s.weight[i] = s.upper[i]
	}
	if step == roomJ {
		s.weight[j] = s.lower[j]
	}
	for t, p := range s.points {
		s.slope[t] -= step * float64(rowI[p]-rowJ[p])
	}
}
