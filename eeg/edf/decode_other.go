//go:build !amd64 || purego

package edf

func decode24(dst []float32, b []byte, gain, bias float32) { decode24Go(dst, b, gain, bias) }
