package chart

import (
	"image"
	"image/color"
	"math"
)

// fill paints a rectangle of img in an opaque colour.
func fill(img *image.RGBA, r image.Rectangle, ink color.NRGBA) {
	if r.Empty() {
		return
	}
	first := img.Pix[img.PixOffset(r.Min.X, r.Min.Y):][:4*r.Dx()]
	for i := 0; i < len(first); i += 4 {
		first[i], first[i+1], first[i+2], first[i+3] = ink.R, ink.G, ink.B, 255
	}
	for y := r.Min.Y + 1; y < r.Max.Y; y++ {
		copy(img.Pix[img.PixOffset(r.Min.X, y):], first)
	}
}

// stroke draws a curve one pixel column at a time, as the span from its least
// to its greatest value there, so that no spike is lost however dense the points.
type stroke struct {
	// x is the column of the first point, and step the columns from one point to the next.
	x, step float64
	// y is the row of zero, gain the rows to a unit, and reach the furthest that the curve may stray.
	y, gain, reach float32
	width          float32
	ink            color.NRGBA
}

// draw leaves the columns before left as they are.
func (s stroke) draw(img *image.RGBA, left int, points []float32) {
	last := float64(len(points) - 1)
	if last < 1 {
		return
	}
	between := func(at float64) float32 {
		i := min(int(at), len(points)-2)
		return points[i] + (points[i+1]-points[i])*float32(at-float64(i))
	}
	perColumn := 1 / s.step
	for x := max(left, int(math.Ceil(s.x))); x < img.Rect.Dx(); x++ {
		from := (float64(x) - s.x) * perColumn
		if from >= last {
			break
		}
		to := min(from+perColumn, last)
		low, high := between(from), between(to)
		if low > high {
			low, high = high, low
		}
		for _, v := range points[int(from)+1 : int(to)+1] {
			if v < low {
				low = v
			} else if v > high {
				high = v
			}
		}
		s.span(img, x, s.row(high)-s.width/2, s.row(low)+s.width/2)
	}
}

func (s stroke) row(v float32) float32 {
	up := v * s.gain
	switch {
	case up > s.reach:
		up = s.reach
	case !(up > -s.reach): // NaN too
		up = -s.reach
	}
	return s.y - up
}

// span inks column x from top to bottom, the end pixels by the share covered.
func (s stroke) span(img *image.RGBA, x int, top, bottom float32) {
	for y := max(0, int(top)); y <= min(int(bottom), img.Rect.Dy()-1); y++ {
		cover := float32(1)
		if above := top - float32(y); above > 0 {
			cover -= above
		}
		if below := float32(y+1) - bottom; below > 0 {
			cover -= below
		}
		a := max(0, int32(cover*230))
		p := img.Pix[y*img.Stride+4*x:][:3]
		p[0] += uint8((int32(s.ink.R) - int32(p[0])) * a >> 8)
		p[1] += uint8((int32(s.ink.G) - int32(p[1])) * a >> 8)
		p[2] += uint8((int32(s.ink.B) - int32(p[2])) * a >> 8)
	}
}
