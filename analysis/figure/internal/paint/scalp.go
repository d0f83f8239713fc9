package paint

import (
	"image"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"paradigm/analysis/chart"
	"paradigm/assets"
)

// Scalps draws maps of the head from above, with the nose at the top. Signed maps
// are patterns, compared by shape, so each fills the colour scale; others share
// one. Where too few channels have a known place, it draws a heat map.
type Scalps chart.Scalps

// Draw implements Drawing.
func (m Scalps) Draw(s Sheet) {
	h := newHead(m.Channels)
	if len(h.x) < 3 || 2*len(h.x) < len(m.Channels) || len(m.Maps) == 0 {
		m.grid().Draw(s)
		return
	}
	const captionHeight, legendWidth = 18, 50
	area := s.crop(0, legendWidth, 0, 0)
	size := area.Size()
	columns, side := 1, vg.Length(0)
	for c := 1; c <= len(m.Maps); c++ {
		rows := (len(m.Maps) + c - 1) / c
		if fits := min(size.X/vg.Length(c), size.Y/vg.Length(rows)-captionHeight); fits > side {
			columns, side = c, fits
		}
	}
	rows := (len(m.Maps) + columns - 1) / columns
	pitch := vg.Point{X: size.X / vg.Length(columns), Y: size.Y / vg.Length(rows)}
	shared := s.scaleFor("", false, m.grid().Values...)
	for i, series := range m.Maps {
		centre := vg.Point{
			X: area.Min.X + pitch.X*(vg.Length(i%columns)+0.5),
			Y: area.Max.Y - pitch.Y*(vg.Length(i/columns)+0.5) + captionHeight/2,
		}
		values, scale := h.values(series.Values), shared
		if m.Signed {
			scale = s.scaleFor("", true, values)
		}
		h.draw(s, centre, side*0.43, values, scale)
		style := s.style(small+1, text.XCenter, text.YTop)
		s.FillText(style, vg.Point{X: centre.X, Y: centre.Y - side*0.43 - 5}, shorten(style, series.Name, pitch.X-4))
	}
	if m.Signed {
		shared = s.scaleFor("relative", true, []float64{-1, 1})
	}
	reach := min(side*0.4, 60)
	shared.draw(s, area.Max.X+4, area.Center().Y-reach+captionHeight/2, area.Center().Y+reach+captionHeight/2)
}

func (m Scalps) grid() Grid {
	g := Grid{Heatmap: chart.Heatmap{X: chart.Axis{Label: "Channel", Ticks: m.Channels}, Signed: m.Signed}}
	for _, series := range m.Maps {
		g.Y.Ticks, g.Values = append(g.Y.Ticks, series.Name), append(g.Values, series.Values)
	}
	return g
}

// head holds the channels that have a place, within a disc of radius 1.
type head struct {
	channels []int
	x, y     []float64
	spline   mat.LU
}

func newHead(labels []string) *head {
	h, places, radius := new(head), assets.Locate(labels), 1.12
	for i, label := range labels {
		if p, ok := places[label]; ok {
			x, y := p.Flat()
			h.channels, h.x, h.y = append(h.channels, i), append(h.x, x), append(h.y, y)
			radius = max(radius, math.Hypot(x, y)+0.06)
		}
	}
	n := len(h.x)
	for i := range n {
		h.x[i], h.y[i] = h.x[i]/radius, h.y[i]/radius
	}
	// A thin-plate spline with a plane. The small diagonal lets two channels
	// share a place, or all lie on one line.
	system := mat.NewDense(n+3, n+3, nil)
	basis := make([]float64, n+3)
	for i := range n {
		h.basis(basis, h.x[i], h.y[i])
		system.SetRow(i, basis)
		system.SetCol(i, basis)
		system.Set(i, i, 1e-6)
	}
	for i := n; i < n+3; i++ {
		system.Set(i, i, -1e-6)
	}
	h.spline.Factorize(system)
	return h
}

// basis evaluates the spline's terms at a point, and returns the squared distance to the nearest channel.
func (h *head) basis(dst []float64, x, y float64) (nearest float64) {
	nearest = math.Inf(1)
	for i := range h.x {
		d := (x-h.x[i])*(x-h.x[i]) + (y-h.y[i])*(y-h.y[i])
		dst[i], nearest = d*math.Log(d+1e-30), min(nearest, d)
	}
	copy(dst[len(h.x):], []float64{1, x, y})
	return nearest
}

// values picks those of the channels that have a place.
func (h *head) values(all []float64) []float64 {
	values := make([]float64, len(h.channels))
	for i, channel := range h.channels {
		if channel < len(all) {
			values[i] = all[channel]
		}
	}
	return values
}

// field interpolates values on a square of pixels, indexed [y*pixels+x] from the
// top left. Where no channel is near, it is NaN.
func (h *head) field(values []float64, pixels int) []float64 {
	const reach = 0.7 // of the radius: enough to close the ring of an Emotiv cap
	n := len(values) + 3
	weights := mat.NewVecDense(n, nil)
	// A poor condition still leaves a usable solution.
	_ = h.spline.SolveVecTo(weights, false, mat.NewVecDense(n, append(values[:n-3:n-3], 0, 0, 0)))
	basis := make([]float64, n)
	field := make([]float64, pixels*pixels)
	for i := range field {
		x, y := (2*float64(i%pixels)+1)/float64(pixels)-1, 1-(2*float64(i/pixels)+1)/float64(pixels)
		field[i] = math.NaN()
		if x*x+y*y <= 1 && h.basis(basis, x, y) <= reach*reach {
			field[i] = floats.Dot(basis, weights.RawVector().Data)
		}
	}
	return field
}

func (h *head) draw(s Sheet, centre vg.Point, radius vg.Length, values []float64, scale colourScale) {
	pixels := int(max(48, min(2*radius, 140)))
	picture := image.NewRGBA(image.Rect(0, 0, pixels, pixels))
	for i, value := range h.field(values, pixels) {
		if !math.IsNaN(value) {
			picture.SetRGBA(i%pixels, i/pixels, scale.colour(value))
		}
	}
	at := func(x, y float64) vg.Point {
		return vg.Point{X: centre.X + radius*vg.Length(x), Y: centre.Y + radius*vg.Length(y)}
	}
	s.picture(vg.Rectangle{Min: at(-1, -1), Max: at(1, 1)}, picture)
	arc := func(x, rx, ry, from, to float64) (points []vg.Point) {
		for i := range 65 {
			sin, cos := math.Sincos(from + (to-from)*float64(i)/64)
			points = append(points, at(x+rx*cos, ry*sin))
		}
		return points
	}
	s.StrokeLines(solid(s.ink, 1.8), arc(0, 0.995, 0.995, 0, 2*math.Pi),
		[]vg.Point{at(-0.13, 0.99), at(0, 1.13), at(0.13, 0.99)},
		arc(0.99, 0.09, 0.18, -math.Pi/2, math.Pi/2), arc(-0.99, -0.09, 0.18, -math.Pi/2, math.Pi/2))
	for i, value := range values {
		dot := draw.GlyphStyle{Color: inkOn(scale.colour(value)), Radius: max(0.6, min(radius/60, 1.6)), Shape: draw.CircleGlyph{}}
		s.DrawGlyphNoClip(dot, at(h.x[i], h.y[i]))
	}
}
