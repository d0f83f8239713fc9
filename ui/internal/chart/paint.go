package chart

import (
	"cmp"
	"image"
	"math"

	"paradigm/ui/internal/look"
)

// painted is the last frame of some traces. While only time moves on, the next
// frame is that one shifted left, with the new columns drawn at its edge.
type painted struct {
	img *image.RGBA
	// The frame is of use while its setting is the present one.
	setting setting
	// columns is how many had gone by at its right edge.
	columns int
	points  []float32
}

type setting struct {
	view         View
	first, count int
	widened      int
	dark         bool
}

// step is the columns from one point to the next, in a plot of some width.
func (t *Traces) step(width float64) float64 { return width / (t.view.Seconds * t.signal.rateHz) }

// column gives the place of a point in a plot of some width. The plot moves by
// whole columns, so that a trace keeps its shape as it scrolls.
func (t *Traces) column(point, width float64) float64 {
	step := t.step(width)
	return point*step - math.Floor(float64(t.now)*step) + width
}

func (t *Traces) sampleColumn(sample int, width float64) float64 {
	return t.column(float64(sample)/float64(t.signal.factor), width)
}

// seconds calls f with each whole second in view that the time axis names.
func (t *Traces) seconds(width float64, f func(second int, x float64)) {
	now, every := float64(t.now)/t.signal.rateHz, 1+int(t.view.Seconds/15)
	for s := max(0, int(math.Ceil(now-t.view.Seconds))); float64(s) < now; s++ {
		if s%every == 0 {
			f(s, t.column(float64(s)*t.signal.rateHz, width))
		}
	}
}

// advance moves the last frame on to the present, and returns the part that is to be drawn afresh.
func (t *Traces) advance(w, h int) image.Rectangle {
	last, now := &t.painted, setting{view: t.view, widened: t.signal.widened, dark: look.Dark()}
	now.first, now.count = t.rows()
	columns := int(float64(t.now) * t.step(float64(w)))
	shift, whole := columns-last.columns, image.Rect(0, 0, w, h)
	if last.img == nil || last.img.Rect != whole {
		last.img, shift = image.NewRGBA(whole), w
	} else if last.setting != now {
		shift = w
	}
	last.setting, last.columns = now, columns
	if shift >= w {
		return whole
	}
	// Rows follow one another in memory, so one copy shifts them all; what wraps round lands in the fresh part.
	copy(last.img.Pix, last.img.Pix[4*shift:])
	unfinished := 2 + int(t.step(float64(w))) // the columns after the last frame's last point
	return image.Rect(max(0, w-shift-unfinished), 0, w, h)
}

// paint draws the traces, w by h pixels, into a buffer that it keeps.
func (t *Traces) paint(w, h int) *image.RGBA {
	fresh := t.advance(w, h)
	img, width, density := t.painted.img, float64(w), max(1, float32(w)/t.plot().Width)
	band := func(from, to float64) image.Rectangle {
		return image.Rect(int(math.Floor(from)), 0, int(math.Floor(to))+int(density), h).Intersect(fresh)
	}
	fill(img, fresh, look.Color(look.Surface))
	for _, s := range t.spans {
		fill(img, band(t.sampleColumn(s.From, width), t.sampleColumn(s.To, width)), look.Tint(s.Tone, 0.12))
	}
	t.seconds(width, func(_ int, x float64) { fill(img, band(x, x), look.Tint(look.Muted, 0.13)) })
	for _, m := range t.marks {
		x := t.sampleColumn(m.Sample, width)
		fill(img, band(x, x), look.Color(look.Accent))
	}

	first, count := t.rows()
	step, row := t.step(width), float32(h)/float32(max(count, 1))
	from := max(t.signal.oldest(), t.now-int(float64(fresh.Dx()+1)/step)-2)
	pen := stroke{x: t.column(float64(from), width), step: step, width: density * min(1, row/density/8)}
	for i := range count {
		c := first + i
		pen.y, pen.ink, pen.reach = (float32(i)+0.5)*row, look.Color(look.Trace), 2*row
		if t.tones[c] != "" {
			pen.ink, pen.reach = look.Color(t.tones[c]), row/2 // a wild channel must not hide its neighbours
		}
		pen.gain = row / cmp.Or(1.5*t.signal.ranges[c], t.view.RowMicrovolts)
		t.painted.points = t.signal.window(t.painted.points, c, from, t.view.Referenced)
		pen.draw(img, fresh.Min.X, t.painted.points)
	}
	return img
}
