//go:build !purego

package mrmr

import (
	"math"

	"golang.org/x/sys/cpu"
)

// advanceWide does advancePlain's work on as many whole groups of eight features
// as there are, and says how many features that was.
func advanceWide(redundant, row, relevance []float32, mask int32) (done int, best int32) {
	done = len(relevance) &^ 7
	if done == 0 || !cpu.X86.HasAVX2 {
		return 0, math.MinInt32
	}
	return done, advanceAVX2(&redundant[:done][0], &row[:done][0], &relevance[0], done, mask)
}

//go:noescape
func advanceAVX2(redundant, row, relevance *float32, n int, mask int32) int32
