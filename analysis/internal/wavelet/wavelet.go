// Package wavelet has the discrete wavelet transform and wavelet packets. A
// signal is extended symmetrically, as in PyWavelets' default mode.
package wavelet

// Wavelet is the low-pass decomposition filter of an orthogonal wavelet.
type Wavelet []float64

// DB4 is Daubechies' wavelet with four vanishing moments.
var DB4 = Wavelet{
	-0.010597401785069032, 0.0328830116668852, 0.030841381835560764, -0.18703481171909309,
	-0.027983769416859854, 0.6308807679298589, 0.7148465705529157, 0.2303778133088965,
}

// Decompose returns the coefficients from the lowest band to the highest: the
// approximation, then the details of the last level down to the first.
func Decompose(x []float64, w Wavelet, levels int) [][]float64 {
	bands := make([][]float64, levels+1)
	for level := levels; level > 0; level-- {
		x, bands[level] = w.split(x)
	}
	bands[0] = x
	return bands
}

// Packets returns the 2^level packets of that level, in order of frequency.
func Packets(x []float64, w Wavelet, level int) [][]float64 {
	packets := [][]float64{x}
	for range level {
		next := make([][]float64, 0, 2*len(packets))
		for i, p := range packets {
			low, high := w.split(p)
			// Downsampling has flipped the spectrum of every second packet.
			if i%2 == 1 {
				low, high = high, low
			}
			next = append(next, low, high)
		}
		packets = next
	}
	return packets
}

// split is one level of the transform.
func (w Wavelet) split(x []float64) (low, high []float64) {
	n := (len(x) + len(w) - 1) / 2
	both := make([]float64, 2*n)
	low, high = both[:n:n], both[n:]
	for i := range n {
		sign := -1.0
		for j, tap := range w {
			v := x[reflect(2*i+1-j, len(x))]
			low[i] += tap * v
			high[i] += sign * w[len(w)-1-j] * v
			sign = -sign
		}
	}
	return low, high
}

// reflect folds an index into 0..n-1, repeating the end samples.
func reflect(i, n int) int {
	for i < 0 || i >= n {
		if i < 0 {
			i = -1 - i
		} else {
			i = 2*n - 1 - i
		}
	}
	return i
}
