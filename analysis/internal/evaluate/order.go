package evaluate

import (
	"math/rand/v2"
	"slices"
)

// Arrangement says how one person's classes lie in time, and so which of their
// trials are independent.
type Arrangement struct {
	// OneClassEach says that no recording mixes classes.
	OneClassEach bool
	// Tied says that class is tied to time, and P is the p-value of the order.
	Tied bool
	P    float64
	// Units is as in a Design: the blocks if Tied, or else the recordings if OneClassEach.
	Units []int
}

// tiedBelow is the p-value under which class is taken to be tied to time. One
// shuffled session in 200 falls below it.
const tiedBelow = 0.005

// Arrange takes the label and the recording of each trial, in order of time.
func Arrange(labels, recordings []int, classes int) Arrangement {
	a, sequence := Arrangement{OneClassEach: OneClassEach(labels, recordings)}, labels
	if a.OneClassEach {
		a.Units, sequence = recordings, nil
		for i, label := range labels {
			if i == 0 || recordings[i] != recordings[i-1] {
				sequence = append(sequence, label)
			}
		}
	}
	a.P = orderP(sequence, classes)
	// A short session in one block a class has no small p-value, and is tied all the same.
	blocks := slices.Compact(slices.Clone(sequence))
	oneBlockEach := len(blocks) == len(slices.Compact(slices.Sorted(slices.Values(blocks))))
	if a.Tied = a.P < tiedBelow || oneBlockEach; a.Tied {
		a.Units = Blocks(labels)
	}
	return a
}

// OneClassEach reports whether no recording mixes classes.
func OneClassEach(labels, recordings []int) bool {
	for i := 1; i < len(labels); i++ {
		if recordings[i] == recordings[i-1] && labels[i] != labels[i-1] {
			return false
		}
	}
	return true
}

// orderP tests whether the labels, in order of time, could have been shuffled. It
// looks for trials of a class that follow each other, and for classes that come
// early or late.
func orderP(labels []int, classes int) float64 {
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
