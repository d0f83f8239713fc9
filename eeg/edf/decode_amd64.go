//go:build !purego

package edf

import "golang.org/x/sys/cpu"

// decode24AVX2 is decode24Go for n values, a positive multiple of 8.
//
//go:noescape
func decode24AVX2(dst *float32, b *byte, n int, gain, bias float32)

func decode24(dst []float32, b []byte, gain, bias float32) {
	b = b[:3*len(dst)]
	if n := len(dst) &^ 7; n > 0 && cpu.X86.HasAVX2 {
		decode24AVX2(&dst[0], &b[0], n, gain, bias)
		dst, b = dst[n:], b[3*n:]
	}
	decode24Go(dst, b, gain, bias)
}
