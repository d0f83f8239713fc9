//go:build amd64 && !purego

package kernel

import (
	"math"

	"golang.org/x/sys/cpu"
)

// lanes is the number of float32 values in an AVX2 register.
const lanes = 8

// accelerated lists the instruction sets of this processor, the fastest first.
// GODEBUG=cpu.avx2=off or cpu.avx512f=off hides one.
func accelerated() []instructionSet {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return nil
	}
	avx2 := instructionSet{
		name:     "avx2",
		tileRows: 6, tileCols: 16, tile: tileAVX2,
		copyRows: copyRowsAVX2, transpose: transposeAVX2,
		dot: dotAVX2, axpy: axpyAVX2, fir: firAVX2, tanh: tanhAVX2, logCosh: logCoshAVX2,
	}
	if !cpu.X86.HasAVX512F {
		return []instructionSet{avx2}
	}
	avx512 := avx2
	avx512.name, avx512.tileRows, avx512.tileCols, avx512.tile = "avx512", 8, 32, tileAVX512
	return []instructionSet{avx512, avx2}
}

//go:noescape
func tileAVX2(dst []float32, dstStride int, a []float32, aStride int, panel []float32, depth int, add bool)

//go:noescape
func tileAVX512(dst []float32, dstStride int, a []float32, aStride int, panel []float32, depth int, add bool)

// copyVectors copies rows of a positive multiple of 8 columns.
//
//go:noescape
func copyVectors(dst []float32, dstStride int, src []float32, srcStride, rows, cols int)

func copyRowsAVX2(dst []float32, dstStride int, src []float32, srcStride, rows, cols int) {
	if cols%lanes != 0 {
		copyRowsPlain(dst, dstStride, src, srcStride, rows, cols)
		return
	}
	copyVectors(dst, dstStride, src, srcStride, rows, cols)
}

// transposeStrip transposes 8 rows of a positive multiple of 4 columns.
//
//go:noescape
func transposeStrip(dst []float32, dstStride int, src []float32, srcStride, cols int)

func transposeAVX2(dst []float32, dstStride int, src []float32, srcStride, rows, cols int) {
	r, whole := 0, cols&^3
	for ; whole > 0 && r+lanes <= rows; r += lanes {
		transposeStrip(dst[r:], dstStride, src[r*srcStride:], srcStride, whole)
	}
	if r < rows {
		transposePlain(dst[r:], dstStride, src[r*srcStride:], srcStride, rows-r, whole)
	}
	if whole < cols {
		transposePlain(dst[whole*dstStride:], dstStride, src[whole:], srcStride, rows, cols-whole)
	}
}

//go:noescape
func dotAVX2(x, y []float32) float32

//go:noescape
func axpyAVX2(dst []float32, a float32, x []float32)

// firEvery filters with a step of 1, one output to a lane.
//
//go:noescape
func firEvery(dst, x, taps []float32)

// firStepped filters a positive multiple of 8 outputs, one tap to a lane. mask
// selects the taps left over after the whole vectors.
//
//go:noescape
func firStepped(dst, x, taps []float32, step int, mask *int32)

var tailMasks = [2 * lanes]int32{-1, -1, -1, -1, -1, -1, -1, -1}

func firAVX2(dst, x, taps []float32, step int) {
	if step == 1 {
		firEvery(dst, x, taps)
		return
	}
	mask := &tailMasks[lanes-len(taps)%lanes]
	whole := len(dst) &^ (lanes - 1)
	if whole > 0 {
		firStepped(dst[:whole], x, taps, step, mask)
	}
	// The last outputs take the same path, so that they are rounded alike.
	for i := whole; i < len(dst); i++ {
		var same [lanes]float32
		firStepped(same[:], x[i*step:], taps, 0, mask)
		dst[i] = same[0]
	}
}

// tanhTable holds the constants of tanh_amd64.s, which names them in this order.
var tanhTable = broadcast(
	math.Float32frombits(1<<31), 10, -2, math.Log2E, 3<<22+127, math.Ln2,
	1.0/5040, 1.0/720, 1.0/120, 1.0/24, 1.0/6, 1.0/2, 1, 2)

func broadcast(values ...float32) [][lanes]float32 {
	table := make([][lanes]float32, len(values))
	for i, v := range values {
		table[i] = [lanes]float32{v, v, v, v, v, v, v, v}
	}
	return table
}

// tanhVectors needs a positive multiple of 8 values.
//
//go:noescape
func tanhVectors(dst, x []float32, scale, offset float32, table *[lanes]float32)

func tanhAVX2(dst, x []float32, scale, offset float32) {
	whole := len(x) &^ (lanes - 1)
	if whole > 0 {
		tanhVectors(dst, x[:whole], scale, offset, &tanhTable[0])
	}
	if whole < len(x) {
		var tail [lanes]float32
		copy(tail[:], x[whole:])
		tanhVectors(tail[:], tail[:], scale, offset, &tanhTable[0])
		copy(dst[whole:], tail[:])
	}
}

// logCoshVectors needs a positive multiple of 8 values. Lane by lane, it returns
// the sum of |x| and the product of 1+exp(-2|x|).
//
//go:noescape
func logCoshVectors(slope, x []float32, sums, products, table *[lanes]float32)

// logCoshRun keeps each lane's product, of factors up to 2, within float32.
const logCoshRun = 64 * lanes

// logCoshAVX2 uses log cosh x = |x| + log(1+exp(-2|x|)) - log 2, and takes one
// logarithm of a product in place of many.
func logCoshAVX2(slope, x []float32) float64 {
	var sum float64
	for len(x) >= lanes {
		n := min(len(x)&^(lanes-1), logCoshRun)
		var sums, products [lanes]float32
		logCoshVectors(slope, x[:n], &sums, &products, &tanhTable[0])
		product := 1.0
		for i := range lanes {
			sum += float64(sums[i])
			product *= float64(products[i])
		}
		sum += math.Log(product) - float64(n)*math.Ln2
		slope, x = slope[n:], x[n:]
	}
	return sum + logCoshPlain(slope, x)
}
