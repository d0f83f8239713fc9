package onset

import (
	"math"
	"math/bits"
	"slices"

	"paradigm/eeg/internal/robust"
)

// subsamples is how many onsets are tried within one sample.
const subsamples = 8

// model is the course of a response from its onset on, up to its size.
type model struct {
	shape []float64 // at each subsample
	// carrier, in radians a sample, is not 0 for a sound that starts at any phase.
	carrier float64
}

// fitOnsets returns the onset of each response, by the one model that suits them best.
func (s signal) fitOnsets(group []*response, isSound bool) []int {
	const most = 16
	var judges []*response
	var noises, carriers []float64
	for k := 0; k < len(group); k += (len(group) + most - 1) / most {
		judges, noises = append(judges, group[k]), append(noises, group[k].noise)
		if isSound {
			carriers = append(carriers, mainFrequency(group[k].values))
		}
	}
	noise, carrier := robust.Median(noises), robust.Median(carriers)
	for _, r := range group {
		r.weigh(max(noise, r.noise/2), carrier)
	}

	length := s.leadSamples() + s.width()
	if isSound {
		// The periodogram of a short burst is only near its frequency.
		var tunings []model
		for k := -6; k <= 6; k++ {
			if c := carrier + float64(k)/float64(length); c > 0 && c < math.Pi {
				tunings = append(tunings, model{slices.Repeat([]float64{1}, length*subsamples), c})
			}
		}
		carrier = choose(tunings, judges).carrier
	}
	best := choose(models(length, carrier), judges)
	onsets := make([]int, len(group))
	for k, r := range group {
		at, _ := r.fit(best)
		onsets[k] = r.start + int(math.Ceil(at))
	}
	return onsets
}

func choose(candidates []model, judges []*response) model {
	var best model
	var bestScore float64
	for k, m := range candidates {
		var score float64
		for _, r := range judges {
			_, explained := r.fit(m)
			score += explained
		}
		if m.carrier != 0 {
			score *= 0.97 // a free phase always fits a little better, but blurs the onset
		}
		if k == 0 || score > bestScore {
			best, bestScore = m, score
		}
	}
	return best
}

// models lists rises 1 - exp(-t/tau), from a step to all but a straight line. For
// sound each is the envelope of a sine that starts upwards, downwards or anyhow.
func models(samples int, carrier float64) []model {
	var all []model
	for tau := 0.0; tau < 8*float64(samples); tau = max(0.5, 1.4*tau) {
		n := samples * subsamples
		rise, up, down := make([]float64, n), make([]float64, n), make([]float64, n)
		for i := range rise {
			t := float64(i) / subsamples
			if rise[i] = 1; tau > 0 {
				rise[i] = -math.Expm1(-t / tau)
			}
			up[i] = rise[i] * math.Sin(carrier*t)
			down[i] = -up[i]
		}
		// Between subsamples a faster carrier turns too far for its phase to be fixed.
		if all = append(all, model{rise, carrier}); carrier != 0 && carrier < 2 {
			all = append(all, model{shape: up}, model{shape: down})
		}
	}
	return all
}

// weigh cuts the response off where it has risen, and weights each value by the
// inverse of its variance. No model fits a real response to better than a share
// of its height, so in a clean signal the first samples that move decide, and
// in a noisy one the whole rise does.
func (r *response) weigh(noise, carrier float64) {
	const modelError, risen = 0.1, 0.85
	size := func(i int) float64 {
		if carrier != 0 {
			return math.Abs(r.values[i]) - max(0, r.doubt[i]-4*noise)
		}
		// A lone high sample is a backlight switching a sample off the forecast.
		return min(r.values[i], r.values[min(i+1, len(r.values)-1)]) - max(0, r.doubt[i]-4*noise)
	}
	var peak float64
	for i := range r.values {
		peak = max(peak, size(i))
	}
	noise = max(noise, peak/200, 1e-20)
	var height float64
	end := len(r.values)
	for i := 0; i < end; i++ {
		height = max(height, size(i))
		doubt := max(0, r.doubt[i]-4*noise)
		misfit := modelError * max(0, max(height, math.Abs(r.values[i]))-3*noise)
		r.weights = append(r.weights, 1/(noise*noise+doubt*doubt+misfit*misfit))
		if height >= risen*peak && peak > 6*noise {
			r.edge = min(r.edge, i)
			end = min(end, i+3)
			if carrier != 0 {
				end = min(len(r.values), r.edge+8+int(2*math.Pi/carrier))
			}
		}
	}
	r.values = r.values[:end]
}

// fit returns the onset, in samples from the response's start, at which the
// model explains the most by weighted least squares, and how much that is.
func (r *response) fit(m model) (onset, most float64) {
	sines, cosines := make([]float64, len(r.values)), make([]float64, len(r.values))
	for i := range r.values {
		sines[i], cosines[i] = math.Sincos(m.carrier * float64(i))
	}
	step := min(subsamples, 1<<bits.Len(uint(r.edge/48))) // coarser where samples are short
	onset = float64(r.edge)
	for start := 0; start <= r.edge*subsamples; start += step {
		var cc, ss, cs, cv, sv float64
		for i := (start + subsamples - 1) / subsamples; i < len(r.values); i++ {
			height, w := m.shape[i*subsamples-start], r.weights[i]
			c, s := height*cosines[i], height*sines[i]
			cc, ss, cs = cc+w*c*c, ss+w*s*s, cs+w*c*s
			cv, sv = cv+w*c*r.values[i], sv+w*s*r.values[i]
		}
		var explained float64
		if determinant := cc*ss - cs*cs; determinant > 1e-9*cc*ss {
			explained = (ss*cv*cv - 2*cs*cv*sv + cc*sv*sv) / determinant
		} else if cc > 0 && cv > 0 {
			explained = cv * cv / cc
		}
		if explained >= most {
			onset, most = float64(start)/subsamples, explained
		}
	}
	return onset, most
}

// mainFrequency returns the peak of the periodogram of x, in radians a sample.
func mainFrequency(x []float64) float64 {
	steps := 2 * len(x)
	best, most := math.Pi/2, 0.0
	for k := 1; k < steps; k++ {
		omega := math.Pi * float64(k) / float64(steps)
		// Goertzel's recurrence.
		c := 2 * math.Cos(omega)
		var s1, s2 float64
		for _, v := range x {
			s1, s2 = v+c*s1-s2, s1
		}
		if power := s1*s1 + s2*s2 - c*s1*s2; power > most {
			best, most = omega, power
		}
	}
	return best
}
