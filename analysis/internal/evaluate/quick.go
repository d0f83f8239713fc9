package evaluate

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Level is the share of sessions with no effect that may be called significant.
const Level = 0.05

// independent is the number of trials that the quick test credits the score with.
//
// Folds are not independent: if two similar trials happen to share a label, each
// is got right while the other is in the training set. Every such pair counts
// twice, which about doubles the variance of a score at chance. A plain binomial
// test therefore calls too many sessions significant.
func (o Outcome) independent() float64 { return o.Observations / 2 }

// QuickP is the p-value of a binomial test on half the observations.
func (o Outcome) QuickP() float64 { return o.tail(o.Balanced, o.Chance) }

// tail is the probability of a score of at least accuracy, where truth is the real accuracy.
func (o Outcome) tail(accuracy, truth float64) float64 {
	n := o.independent()
	if accuracy <= 0 || n == 0 {
		return 1
	}
	return mathext.RegIncBeta(accuracy*n, n-accuracy*n+1, truth)
}

// Needed is the least score that passes the quick test at the level alpha. It is
// above 1 where not even a perfect score would.
func (o Outcome) Needed(alpha float64) float64 {
	if o.tail(1, o.Chance) > alpha {
		return 1 + 1/max(o.Observations, 1)
	}
	return bisect(func(accuracy float64) bool { return o.tail(accuracy, o.Chance) <= alpha })
}

// Detectable is the real accuracy that reaches the needed score four times in five.
func (o Outcome) Detectable(needed float64) float64 {
	if needed > 1 {
		return needed
	}
	const z = 0.8416
	return bisect(func(truth float64) bool { return truth-z*math.Sqrt(truth*(1-truth)/o.independent()) >= needed })
}

// Interval is Wilson's 95% interval, on half the observations.
func (o Outcome) Interval() [2]float64 {
	const z = 1.959964
	n, p := o.independent(), o.Balanced
	centre := (n*p + z*z/2) / (n + z*z)
	half := z * math.Sqrt(n*p*(1-p)+z*z/4) / (n + z*z)
	return [2]float64{max(centre-half, 0), min(centre+half, 1)}
}

// bisect finds the least number from 0 to 1 for which a rising test holds.
func bisect(holds func(float64) bool) float64 {
	low, high := 0.0, 1.0
	for range 30 {
		if middle := (low + high) / 2; holds(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}
