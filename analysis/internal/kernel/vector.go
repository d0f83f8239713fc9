package kernel

// dotRun bounds the terms summed in float32, so that a long sum loses no digits.
const dotRun = 4096

// Dot returns Σ x[i]·y[i].
func Dot(x, y []float32) float32 {
	sameLength(x, y)
	var sum float64
	for ; len(x) > dotRun; x, y = x[dotRun:], y[dotRun:] {
		sum += float64(active.dot(x[:dotRun], y[:dotRun]))
	}
	return float32(sum + float64(active.dot(x, y)))
}

// Axpy adds a·x to dst.
func Axpy(dst []float32, a float32, x []float32) {
	sameLength(dst, x)
	active.axpy(dst, a, x)
}

// FIR sets dst[i] to Σ taps[j]·x[i·step+j]: it filters, and keeps every step-th
// sample. This is a correlation, so reverse taps that are not symmetric. The
// caller pads: x needs (len(dst)-1)·step + len(taps) samples, and must not overlap
// dst. An output depends on its own inputs alone, so a signal filtered block by
// block equals the signal filtered whole, bit for bit.
func FIR(dst, x, taps []float32, step int) {
	if len(dst) == 0 {
		return
	}
	if step < 1 || len(taps) == 0 || len(x) < (len(dst)-1)*step+len(taps) {
		panic("kernel: too few samples for the filter")
	}
	active.fir(dst, x, taps, step)
}

// Tanh sets dst[i] to tanh x[i], within 3e-7. dst may be x.
func Tanh(dst, x []float32) {
	sameLength(dst, x)
	active.tanh(dst, x, 1, 0)
}

// Sigmoid sets dst[i] to 1/(1+exp(-x[i])), within 3e-7. dst may be x.
func Sigmoid(dst, x []float32) {
	sameLength(dst, x)
	active.tanh(dst, x, 0.5, 0.5)
}

// LogCosh returns Σ log cosh x[i], and sets slope[i] to its derivative, tanh x[i].
// slope may be x.
func LogCosh(slope, x []float32) float64 {
	sameLength(slope, x)
	return active.logCosh(slope, x)
}

func sameLength(x, y []float32) {
	if len(x) != len(y) {
		panic("kernel: lengths do not match")
	}
}

// Reflect folds any index into 0 to n-1, as if a signal of n samples were followed and
// preceded by its mirror image. The end samples repeat.
func Reflect(i, n int) int {
	for i < 0 || i >= n {
		if i < 0 {
			i = -1 - i
		} else {
			i = 2*n - 1 - i
		}
	}
	return i
}
