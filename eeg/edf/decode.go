package edf

// decode24Go sets dst[i] to gain times the i-th signed 24-bit value of b, plus bias.
func decode24Go(dst []float32, b []byte, gain, bias float32) {
	for i := range dst {
		v := b[3*i : 3*i+3]
		// The conversion forbids a fused multiply-add, so every machine rounds alike.
		dst[i] = float32(float32(int32(v[0])|int32(v[1])<<8|int32(int8(v[2]))<<16)*gain) + bias
	}
}
