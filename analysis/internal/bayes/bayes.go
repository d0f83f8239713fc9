// Package bayes is the Gaussian naive Bayes classifier, one class against the rest.
package bayes

import "math"

// Normal is the distribution of one feature in one group of trials.
type Normal struct {
	Mean     float64 `json:"mean"`
	Variance float64 `json:"variance"`
}

// Contrast sets a feature's distribution in one class against that in all others.
type Contrast struct {
	Class Normal `json:"class"`
	Rest  Normal `json:"rest"`
}

// Evidence returns the log-likelihood ratio of the class to the rest at a value.
func (c Contrast) Evidence(x float64) float64 {
	if c.Class.Variance <= 0 || c.Rest.Variance <= 0 {
		return 0
	}
	in, out := x-c.Class.Mean, x-c.Rest.Mean
	return (out*out/c.Rest.Variance - in*in/c.Class.Variance + math.Log(c.Rest.Variance/c.Class.Variance)) / 2
}

// Feature holds one feature's contrast for each class. A trial's score for a class is
// the sum of its features' evidence, so any subset of features is a classifier too.
type Feature []Contrast

// smoothing is the share of a feature's whole variance that is added to each group's.
const smoothing = 1e-9

// Fit describes one feature from its values and their labels, 0 to classes-1.
// A constant feature, or a class with under two trials, gives no evidence.
func Fit(values []float64, labels []int, classes int) Feature {
	var centre float64
	for _, v := range values {
		centre += v / float64(len(values))
	}
	groups := make([]moments, classes)
	var all moments
	for i, v := range values {
		groups[labels[i]].add(v - centre)
		all.add(v - centre)
	}
	f := make(Feature, classes)
	spread := all.normal(centre, 0).Variance
	if !(spread > 1e-20*centre*centre) {
		return f
	}
	for k, g := range groups {
		rest := moments{all.n - g.n, all.sum - g.sum, all.squares - g.squares}
		if g.n >= 2 && rest.n >= 2 {
			f[k] = Contrast{g.normal(centre, smoothing*spread), rest.normal(centre, smoothing*spread)}
		}
	}
	return f
}

type moments struct{ n, sum, squares float64 }

func (m *moments) add(v float64) { m.n, m.sum, m.squares = m.n+1, m.sum+v, m.squares+v*v }

func (m moments) normal(centre, floor float64) Normal {
	mean := m.sum / m.n
	return Normal{centre + mean, max(m.squares/m.n-mean*mean, 0) + floor}
}
