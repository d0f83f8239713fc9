package kernel

import "math"

// instructionSet is one implementation of every loop. Its functions trust their
// arguments: the exported functions have checked them.
type instructionSet struct {
	name string

	// tile multiplies tileRows rows of a by a packed panel of depth rows and
	// tileCols columns, and stores the product in dst or adds it.
	tileRows, tileCols int
	tile               func(dst []float32, dstStride int, a []float32, aStride int, panel []float32, depth int, add bool)
	// copyRows and transpose take the shape of src.
	copyRows, transpose func(dst []float32, dstStride int, src []float32, srcStride, rows, cols int)

	dot  func(x, y []float32) float32
	axpy func(dst []float32, a float32, x []float32)
	fir  func(dst, x, taps []float32, step int)
	// tanh computes scale·tanh(scale·x) + offset.
	tanh    func(dst, x []float32, scale, offset float32)
	logCosh func(slope, x []float32) float64
}

var plain = instructionSet{
	name:     "plain",
	tileRows: 2, tileCols: 4, tile: tilePlain,
	copyRows: copyRowsPlain, transpose: transposePlain,
	dot: dotPlain, axpy: axpyPlain, fir: firPlain, tanh: tanhPlain, logCosh: logCoshPlain,
}

// supported lists what this processor can run, the fastest first.
var supported = append(accelerated(), plain)

var active = supported[0]

func tilePlain(dst []float32, dstStride int, a []float32, aStride int, panel []float32, depth int, add bool) {
	var t0, t1, t2, t3, u0, u1, u2, u3 float32
	lower := a[aStride:][:depth]
	for k, t := range a[:depth] {
		u, b := lower[k], (*[4]float32)(panel[4*k:])
		t0, t1, t2, t3 = t0+t*b[0], t1+t*b[1], t2+t*b[2], t3+t*b[3]
		u0, u1, u2, u3 = u0+u*b[0], u1+u*b[1], u2+u*b[2], u3+u*b[3]
	}
	for r, sums := range [2][4]float32{{t0, t1, t2, t3}, {u0, u1, u2, u3}} {
		if row := dst[r*dstStride:][:4]; add {
			axpyPlain(row, 1, sums[:])
		} else {
			copy(row, sums[:])
		}
	}
}

func copyRowsPlain(dst []float32, dstStride int, src []float32, srcStride, rows, cols int) {
	for r := range rows {
		copy(dst[r*dstStride:][:cols], src[r*srcStride:][:cols])
	}
}

func transposePlain(dst []float32, dstStride int, src []float32, srcStride, rows, cols int) {
	for r := range rows {
		for c, v := range src[r*srcStride:][:cols] {
			dst[c*dstStride+r] = v
		}
	}
}

func dotPlain(x, y []float32) float32 {
	var s0, s1, s2, s3 float32
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0, s1, s2, s3 = s0+x[0]*y[0], s1+x[1]*y[1], s2+x[2]*y[2], s3+x[3]*y[3]
	}
	for i, v := range x {
		s0 += v * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

func axpyPlain(dst []float32, a float32, x []float32) {
	for i, v := range x {
		dst[i] += a * v
	}
}

func firPlain(dst, x, taps []float32, step int) {
	for i := range dst {
		dst[i] = dotPlain(taps, x[i*step:])
	}
}

func tanhPlain(dst, x []float32, scale, offset float32) {
	for i, v := range x {
		dst[i] = scale*float32(math.Tanh(float64(scale*v))) + offset
	}
}

// logCoshPlain uses log cosh x = |x| - log(1 + |tanh x|), which cannot overflow.
func logCoshPlain(slope, x []float32) float64 {
	var sum float64
	for i, v := range x {
		t := math.Tanh(float64(v))
		sum += math.Abs(float64(v)) - math.Log(1+math.Abs(t))
		slope[i] = float32(t)
	}
	return sum
}
