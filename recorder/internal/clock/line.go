package clock

import (
	"math"
	"slices"
	"time"
)

// line passes through a point with a slope in nanoseconds a sample.
type line struct {
	Point
	period float64
}

func (l line) position(at time.Duration) float64 {
	return float64(l.Sample) + float64(at-l.At)/l.period
}

// late returns by how many samples a point lies above the line.
func (l line) late(p Point) float64 { return l.position(p.At) - float64(p.Sample) }

// under returns the highest line of this slope that has no point below it.
func under(points []Point, period float64) line {
	l := line{points[0], period}
	for _, p := range points {
		if l.late(p) < 0 {
			l.Point = p
		}
	}
	return l
}

// envelope returns the line under all points that is closest to them. It fails if
// they span too little to give a slope.
func (f *Fit) envelope(points []Point) (line, bool) {
	if len(points) < 3 || float64(points[len(points)-1].Sample-points[0].Sample) < slopeSeconds*f.rateHz {
		return line{}, false
	}
	slope := func(a, b Point) float64 { return float64(b.At-a.At) / float64(b.Sample-a.Sample) }
	hull, mean := make([]Point, 0, 32), 0.0
	for _, p := range points {
		for n := len(hull); n >= 2 && slope(hull[n-2], hull[n-1]) >= slope(hull[n-1], p); n-- {
			hull = hull[:n-1]
		}
		hull = append(hull, p)
		mean += float64(p.Sample) / float64(len(points))
	}
	i := 1
	for i < len(hull)-1 && float64(hull[i].Sample) < mean {
		i++
	}
	l := line{hull[i], slope(hull[i-1], hull[i])}
	return l, l.period > 0
}

// ends returns the first and the last third.
func ends(points []Point) [2][]Point {
	n := len(points) / 3
	return [2][]Point{points[:n], points[len(points)-n:]}
}

// doubts estimates, in seconds, how far off at its ends an envelope may be, and how
// far the trend of the same points. An envelope is the better where many points lie
// right on it, and the worse where it rests on a few lucky packets.
func (f *Fit) doubts(l line, points []Point) (ofEnvelope, ofTrend float64) {
	const nearest = 5
	for _, end := range ends(points) {
		lateness := make([]float64, len(end))
		for i, p := range end {
			lateness[i] = l.late(p) / f.rateHz
		}
		slices.Sort(lateness)
		n := len(lateness)
		ofEnvelope += lateness[min(nearest, n)-1] / nearest
		// The interquartile range is 1.35 standard deviations.
		ofTrend += (lateness[3*n/4] - lateness[n/4]) / 1.35 / math.Sqrt(float64(n)) / 2
	}
	return ofEnvelope, ofTrend
}

// best returns the envelope, or the trend if that is in less doubt.
func (f *Fit) best(envelope line, points []Point) line {
	if ofEnvelope, ofTrend := f.doubts(envelope, points); ofTrend < ofEnvelope {
		return under(points, trend(envelope, points))
	}
	return envelope
}

// trend corrects a line's slope so that the points are as late at one end as at the
// other, leaving out the latest quarter at each (after Tukey's resistant line).
func trend(l line, points []Point) (period float64) {
	for range 3 {
		var late, sample [2]float64
		for e, end := range ends(points) {
			lateness := make([]float64, len(end))
			for i, p := range end {
				lateness[i], sample[e] = l.late(p), sample[e]+float64(p.Sample)/float64(len(end))
			}
			slices.Sort(lateness)
			lateness = lateness[:len(end)-len(end)/4]
			for _, v := range lateness {
				late[e] += v / float64(len(lateness))
			}
		}
		l.period *= max(0.5, 1+(late[1]-late[0])/max(1, sample[1]-sample[0]))
	}
	return l.period
}
