package svm

import "math"

// Calibration maps a margin to the natural log of the likelihood ratio of the
// positive class to the negative one (Platt, 1999).
type Calibration struct {
	Slope  float64 `json:"slope"`
	Offset float64 `json:"offset"`
}

// Evidence returns the log-likelihood ratio of a margin.
func (c Calibration) Evidence(margin float64) float64 { return c.Slope*margin + c.Offset }

// Calibrate fits a logistic curve to the margins of held-out points of the two
// classes, which weigh the same. Margins that point the wrong way are no evidence.
func Calibrate(positive, negative []float64) Calibration {
	if len(positive) == 0 || len(negative) == 0 {
		return Calibration{}
	}
	var c Calibration
	at := logisticLoss(c, positive, negative)
	for range 50 {
		g, h := at.gradient, at.hessian
		det := h[0][0]*h[1][1] - h[0][1]*h[1][0]
		if !(det > 1e-18) {
			break
		}
		// Newton's step, halved until it lowers the loss.
		slope, offset := (h[1][1]*g[0]-h[0][1]*g[1])/det, (h[0][0]*g[1]-h[1][0]*g[0])/det
		if slope*g[0]+offset*g[1] < 1e-12 {
			break
		}
		for step := 1.0; step > 1e-6; step /= 2 {
			next := Calibration{c.Slope - step*slope, c.Offset - step*offset}
			if l := logisticLoss(next, positive, negative); l.value < at.value {
				c, at = next, l
				break
			}
		}
	}
	if c.Slope <= 0 {
		return Calibration{}
	}
	return c
}

// loss is the cross-entropy with its gradient and Hessian in slope and offset.
type loss struct {
	value    float64
	gradient [2]float64
	hessian  [2][2]float64
}

// logisticLoss uses Platt's softened targets, which keep the slope finite when the
// classes do not overlap.
func logisticLoss(c Calibration, positive, negative []float64) (l loss) {
	add := func(margins []float64, target float64) {
		w := 1 / float64(len(margins))
		for _, m := range margins {
			z := c.Evidence(m)
			e := math.Exp(-math.Abs(z))
			p := 1 / (1 + e)
			if z < 0 {
				p = 1 - p
			}
			l.value += w * (max(z, 0) + math.Log1p(e) - target*z)
			inputs := [2]float64{m, 1}
			for i, a := range inputs {
				l.gradient[i] += w * (p - target) * a
				for j, b := range inputs {
					l.hessian[i][j] += w * p * (1 - p) * a * b
				}
			}
		}
	}
	add(positive, 1-1/float64(len(positive)+2))
	add(negative, 1/float64(len(negative)+2))
	return l
}
