//go:build !amd64 || purego

package mrmr

import "math"

func advanceWide(_, _, _ []float32, _ int32) (done int, best int32) { return 0, math.MinInt32 }
