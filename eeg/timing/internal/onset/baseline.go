package onset

import (
	"cmp"
	"math"
	"slices"
)

// response is the signal around an edge, less what it would have been with no cue.
type response struct {
	cue     int
	start   int       // the sample of values[0]
	edge    int       // the index of the edge, which the onset precedes
	values  []float64 // for light, turned so that they rise
	doubt   []float64 // of each value, where the baseline is hard to foresee
	noise   float64   // the standard deviation before the onset
	weights []float64
}

// forecast continues a baseline. misfit is its variance about the samples that it came from.
type forecast struct {
	values, doubt []float64
	misfit        float64
}

func (s signal) isolate(e edge) *response {
	start := e.at - s.leadSamples()
	n := min(s.leadSamples()+s.width(), len(s.x)-start)
	best := s.level(start, n, false)
	for _, other := range []forecast{s.level(start, n, true), s.repeat(start, n)} {
		if other.misfit < 0.5*best.misfit {
			best = other
		}
	}
	r := &response{start: start, edge: s.leadSamples(), values: best.values, doubt: best.doubt, noise: math.Sqrt(best.misfit)}
	for i := range r.values {
		r.values[i] = (float64(s.x[start+i]) - r.values[i]) * math.Copysign(1, e.height)
	}
	return r
}

// level continues the mean, or the trend, of the samples before start for n more.
func (s signal) level(start, n int, sloping bool) forecast {
	past := s.x[start-s.quietSamples() : start]
	middle, centre := mean(past), float64(len(past)-1)/2
	var slope, spread float64
	if sloping {
		for i, v := range past {
			slope += (float64(i) - centre) * (float64(v) - middle)
			spread += (float64(i) - centre) * (float64(i) - centre)
		}
		slope /= spread
	}
	f := forecast{values: make([]float64, n), doubt: make([]float64, n)}
	for i, v := range past {
		d := float64(v) - middle - slope*(float64(i)-centre)
		f.misfit += d * d / float64(len(past)-1)
	}
	for i := range f.values {
		f.values[i] = middle + slope*(float64(len(past)+i)-centre)
	}
	return f
}

// repeat continues flicker or hum of any shape and frequency, by averaging what
// followed the earlier moments that most resemble the one before start.
func (s signal) repeat(start, n int) forecast {
	const reach, averaged = 0.25, 6
	type echo struct {
		lag           int
		shift, misfit float64
	}
	q := s.quietSamples()
	past := s.x[start-q : start]
	stride, lowest, highest := max(1, q/64), float64(slices.Min(past)), float64(slices.Max(past))
	var echoes []echo
	for lag := n; lag <= min(n+s.samples(reach), start-q); lag++ {
		var count, sum, squares float64
		for i := 0; i < q; i += stride {
			d := float64(past[i] - s.x[start-q-lag+i])
			count, sum, squares = count+1, sum+d, squares+d*d
		}
		e := echo{lag, sum / count, squares/count - sum*sum/count/count}
		// What followed must stay in the baseline's range, or it holds another cue.
		for i := 0; i < n; i += stride {
			v := float64(s.x[start-lag+i]) + e.shift
			beyond := max(0, v-highest, lowest-v)
			e.misfit += beyond * beyond / count
		}
		echoes = append(echoes, e)
	}
	if len(echoes) < averaged {
		return forecast{misfit: math.Inf(1)}
	}
	slices.SortFunc(echoes, func(a, b echo) int { return cmp.Compare(a.misfit, b.misfit) })
	echoes = echoes[:averaged]
	for echoes[len(echoes)-1].misfit > 3*max(echoes[0].misfit, 0) && len(echoes) > 2 {
		echoes = echoes[:len(echoes)-1]
	}

	f := forecast{values: make([]float64, n), doubt: make([]float64, n)}
	for i := -q; i < n; i++ {
		sum, low, high := 0.0, math.Inf(1), math.Inf(-1)
		for _, e := range echoes {
			v := float64(s.x[start+i-e.lag]) + e.shift
			sum, low, high = sum+v, min(low, v), max(high, v)
		}
		if expected := sum / float64(len(echoes)); i < 0 {
			d := float64(s.x[start+i]) - expected
			f.misfit += d * d / float64(q)
		} else {
			f.values[i], f.doubt[i] = expected, high-low
		}
	}
	return f
}
