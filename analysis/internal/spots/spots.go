package spots

import (
	"math"
	"slices"
)

// Cells within both of these of each other are joined, and a spot must span both.
const (
	nearHz      = 2.0
	nearSeconds = 0.160
)

// A spectrum should have from 1 to mostSpots spots. Until it has, its threshold is
// multiplied or divided by retreat, up to retreats times.
const (
	mostSpots = 8
	retreat   = 1.1
	retreats  = 25
)

// Spot bounds a group of strong cells. Times are seconds from the signal's start.
type Spot struct {
	From, To      float64
	LowHz, HighHz float64
}

// Threshold chooses one threshold for the spectra of a session: the one that gives the
// most of them one to eight spots. It tries from half the range of a typical spectrum
// down to a fifth, and takes the highest in a tie.
func Threshold(spectra []Spectrum) float64 {
	peaks := make([]float64, len(spectra))
	for i, s := range spectra {
		for _, c := range s.Cells {
			peaks[i] = max(peaks[i], float64(c.Amplitude))
		}
	}
	slices.Sort(peaks)
	best, most := 0.0, -1
	for _, share := range []float64{0.5, 0.45, 0.4, 0.35, 0.3, 0.25, 0.2} {
		threshold, suited := share*peaks[len(peaks)/2], 0
		for _, s := range spectra {
			if suitable(s.above(threshold)) {
				suited++
			}
		}
		if suited > most {
			best, most = threshold, suited
		}
	}
	return best
}

func suitable(spots []Spot) bool { return len(spots) >= 1 && len(spots) <= mostSpots }

// Find returns the spots of s in order of their centres in time. It starts from the
// given threshold of amplitude, and takes the nearest that gives one to eight spots.
func (s Spectrum) Find(threshold float64) []Spot {
	if spots := s.above(threshold); suitable(spots) {
		return spots
	}
	for step := 1; step <= retreats; step++ {
		for _, sign := range []int{-1, 1} {
			spots := s.above(threshold * math.Pow(retreat, float64(sign*step)))
			if suitable(spots) {
				return spots
			}
		}
	}
	return nil
}

func (s Spectrum) above(threshold float64) []Spot {
	var strong []Cell
	for _, c := range s.Cells {
		if float64(c.Amplitude) >= threshold {
			strong = append(strong, c)
		}
	}
	bounds := make([]Spot, len(strong))
	var roots []int
	for i, root := range s.join(strong) {
		at, hz := float64(strong[i].Time)*s.StepSeconds, LowHz+StepHz*float64(strong[i].Bin)
		if root == i {
			roots, bounds[i] = append(roots, i), Spot{From: at, LowHz: hz, HighHz: hz}
		}
		b := &bounds[root]
		b.To, b.LowHz, b.HighHz = at+s.StepSeconds, min(b.LowHz, hz), max(b.HighHz, hz)
	}
	var spots []Spot
	for _, root := range roots {
		if b := bounds[root]; b.To-b.From >= nearSeconds && b.HighHz-b.LowHz >= nearHz {
			spots = append(spots, b)
		}
	}
	slices.SortStableFunc(spots, func(a, b Spot) int {
		return int(math.Round((a.From + a.To - b.From - b.To) / s.StepSeconds))
	})
	return spots
}

// join returns, for each cell, the index of the earliest cell of its group.
func (s Spectrum) join(cells []Cell) []int {
	parent := make([]int, len(cells))
	root := func(i int) int {
		for parent[i] != i {
			parent[i] = parent[parent[i]]
			i = parent[i]
		}
		return i
	}
	const nearBins = int16(nearHz / StepHz)
	nearPoints := int16(min(nearSeconds/s.StepSeconds, maxPoints))
	for i, c := range cells {
		parent[i] = i
		for j := i - 1; j >= 0 && c.Time-cells[j].Time <= nearPoints; j-- {
			if d := c.Bin - cells[j].Bin; -nearBins <= d && d <= nearBins {
				a, b := root(i), root(j)
				parent[max(a, b)] = min(a, b)
			}
		}
	}
	for i := range parent {
		parent[i] = root(i)
	}
	return parent
}

// FeatureNames names the values of Features, in order.
var FeatureNames = [...]string{"number of spots", "mean gap", "mean duration", "mean centre frequency", "mean frequency span"}

// Features describes spots, as Find gives them, in seconds and hertz. The gap is from
// centre to centre. What cannot be measured on so few spots is 0.
func Features(spots []Spot) (f [len(FeatureNames)]float64) {
	n := float64(len(spots))
	f[0] = n
	if n > 1 {
		first, last := spots[0], spots[len(spots)-1]
		f[1] = (last.From + last.To - first.From - first.To) / 2 / (n - 1)
	}
	for _, s := range spots {
		f[2] += (s.To - s.From) / n
		f[3] += (s.LowHz + s.HighHz) / 2 / n
		f[4] += (s.HighHz - s.LowHz) / n
	}
	return f
}
