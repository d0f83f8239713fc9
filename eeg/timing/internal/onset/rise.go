package onset

import (
	"math"

	"paradigm/eeg/internal/robust"
)

// subsamples is how many onsets are tried within one sample.
const subsamples = 4

// fitOnsets returns the onset of each response, all rising with the one time
// constant that suits them best.
func (s signal) fitOnsets(group []*response) []int {
	noises := make([]float64, len(group))
	for k, r := range group {
		noises[k] = r.noise
	}
	noise := robust.Median(noises)
	for _, r := range group {
		r.weigh(max(noise, r.noise/2))
	}

	const judges = 16
	length := s.leadSamples() + s.width()
	var best []float64
	most := math.Inf(-1)
	for tau := 0.0; tau < 8*float64(length); tau = max(0.5, 1.4*tau) {
		shape := rise(tau, length)
		var total float64
		for k := 0; k < len(group); k += (len(group) + judges - 1) / judges {
			_, explained := group[k].fit(shape)
			total += explained
		}
		if total > most {
			best, most = shape, total
		}
	}
	onsets := make([]int, len(group))
	for k, r := range group {
		at, _ := r.fit(best)
		onsets[k] = r.start + int(math.Round(at))
	}
	return onsets
}

// rise tabulates 1 - exp(-t/tau) at each subsample; with a tau of 0 it is a step.
func rise(tau float64, samples int) []float64 {
	shape := make([]float64, samples*subsamples)
	for i := range shape {
		shape[i] = 1
		if tau > 0 {
			shape[i] = -math.Expm1(-float64(i) / subsamples / tau)
		}
	}
	return shape
}

// weigh cuts the response off where it has risen, and weights each value by the
// inverse of its variance. No model fits a real response to better than a share
// of its height, so in a clean signal the first samples that move decide, and
// in a noisy one the whole rise does.
func (r *response) weigh(noise float64) {
	const modelError, risen = 0.1, 0.85
	size := func(i int) float64 {
		v := r.values[i]
		if r.carrier != 0 {
			v = math.Abs(v)
		}
		return v - max(0, r.doubt[i]-4*noise)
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
		doubt, misfit := max(0, r.doubt[i]-4*noise), modelError*max(0, height-3*noise)
		r.weights = append(r.weights, 1/(noise*noise+doubt*doubt+misfit*misfit))
		if height >= risen*peak && peak > 6*noise {
			r.edge = min(r.edge, i)
			end = min(end, i+3)
			if r.carrier != 0 {
				end = min(len(r.values), r.edge+8+int(2*math.Pi/r.carrier))
			}
		}
	}
	r.values = r.values[:end]
}

// fit returns the onset, in samples from the response's start, at which the
// shape explains the most by weighted least squares, and how much that is. A
// sound's carrier may have any phase.
func (r *response) fit(shape []float64) (onset, most float64) {
	sines, cosines := make([]float64, len(r.values)), make([]float64, len(r.values))
	for i := range r.values {
		sines[i], cosines[i] = math.Sincos(r.carrier * float64(i))
	}
	step := 1
	if r.edge > 100 {
		step = subsamples // whole samples are fine enough at such a rate
	}
	onset = float64(r.edge)
	for start := 0; start <= r.edge*subsamples; start += step {
		var cc, ss, cs, cv, sv float64
		for i := (start + subsamples - 1) / subsamples; i < len(r.values); i++ {
			height, w := shape[i*subsamples-start], r.weights[i]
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
