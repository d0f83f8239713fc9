package evaluate

import (
	"math/rand/v2"
	"slices"
)

// TiedBelow is the p-value of Order under which class is taken to be tied to time.
// One shuffled session in 200 falls below it.
const TiedBelow = 0.005

// Order tests whether the labels, in order of time, could have been shuffled. It
// looks for trials of a class that follow each other, and for classes that come
// early or late.
func Order(labels []int, classes int) (p float64) {
	const shuffles = 3999
	repeats, trend := orderStatistics(labels, classes)
	shuffled := slices.Clone(labels)
	random := rand.New(rand.NewPCG(1, 1))
	moreRepeats, moreTrend := 1, 1
	for range shuffles {
		random.Shuffle(len(shuffled), func(a, b int) { shuffled[a], shuffled[b] = shuffled[b], shuffled[a] })
		r, t := orderStatistics(shuffled, classes)
		if r >= repeats {
			moreRepeats++
		}
		if t >= trend*(1-1e-12) {
			moreTrend++
		}
	}
	return min(2*float64(min(moreRepeats, moreTrend))/(shuffles+1), 1)
}

func orderStatistics(labels []int, classes int) (repeats int, trend float64) {
	sums, counts := make([]float64, classes), make([]float64, classes)
	for i, class := range labels {
		if i > 0 && class == labels[i-1] {
			repeats++
		}
		sums[class] += float64(i) - float64(len(labels)-1)/2
		counts[class]++
	}
	for class, sum := range sums {
		trend += sum * sum / max(counts[class], 1)
	}
	return repeats, trend
}

// Blocks numbers the unbroken runs of one class.
func Blocks(labels []int) []int {
	blocks := make([]int, len(labels))
	for i := 1; i < len(labels); i++ {
		blocks[i] = blocks[i-1]
		if labels[i] != labels[i-1] {
			blocks[i]++
		}
	}
	return blocks
}
