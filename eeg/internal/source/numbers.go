package source

import (
	"encoding/binary"
	"math"
)

// Number is a way of storing a value, little-endian.
type Number struct {
	Bytes  int
	Decode func(b []byte) float64
}

// The ways in which BrainVision and XDF files store values.
var (
	Int8    = Number{1, func(b []byte) float64 { return float64(int8(b[0])) }}
	Int16   = Number{2, func(b []byte) float64 { return float64(int16(binary.LittleEndian.Uint16(b))) }}
	Uint16  = Number{2, func(b []byte) float64 { return float64(binary.LittleEndian.Uint16(b)) }}
	Int32   = Number{4, func(b []byte) float64 { return float64(int32(binary.LittleEndian.Uint32(b))) }}
	Int64   = Number{8, func(b []byte) float64 { return float64(int64(binary.LittleEndian.Uint64(b))) }}
	Float32 = Number{4, func(b []byte) float64 { return float64(math.Float32frombits(binary.LittleEndian.Uint32(b))) }}
	Float64 = Number{8, func(b []byte) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(b)) }}
)
