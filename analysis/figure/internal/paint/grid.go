package paint

import (
	"image"
	"image/color"
	raster "image/draw"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"paradigm/analysis/chart"
)

// Grid draws a heat map. Named rows run downwards, and a scale of numbers upwards.
type Grid struct {
	chart.Heatmap
	// Top, if not 0, fixes the colour scale from 0 to Top.
	Top float64
	// Texts, if set, are written in the cells, where there is room.
	Texts [][]string
}

// Draw implements Drawing.
func (g Grid) Draw(s Sheet) {
	rows, columns := len(g.Values), 0
	for _, row := range g.Values {
		columns = max(columns, len(row))
	}
	if columns == 0 {
		s.notice("There is nothing to show.")
		return
	}
	scale := s.scaleFor(g.Unit, g.Signed, g.Values...)
	if g.Top != 0 {
		scale.from, scale.to, scale.ramp = 0, g.Top, counts
	}
	x, y := cellAxis(g.X, columns), cellAxis(g.Y, rows)
	y.downwards = g.Texts != nil || slices.ContainsFunc(y.names, func(name string) bool {
		_, err := strconv.ParseFloat(name, 64)
		return err != nil
	})
	f := s.crop(0, scale.width(s), 0, 0).axes(x, y)

	// The cells are one picture, enlarged here because viewers would blur it.
	zoomX, zoomY := int(2*f.Size().X)/columns+1, int(2*f.Size().Y)/rows+1
	picture := image.NewRGBA(image.Rect(0, 0, columns*max(zoomX, 1), rows*max(zoomY, 1)))
	for row, values := range g.Values {
		if !y.downwards {
			row = rows - 1 - row
		}
		for column, value := range values {
			cell := image.Rect(column*zoomX, row*zoomY, (column+1)*zoomX, (row+1)*zoomY)
			raster.Draw(picture, cell, image.NewUniform(scale.colour(value)), image.Point{}, raster.Src)
		}
	}
	f.picture(f.Rectangle, picture)
	g.label(f, scale)
	for _, box := range g.Boxes {
		outline := rectangle(f.x(max(box.X0, x.from)), f.y(max(box.Y0, y.from)), f.x(min(box.X1, x.to)), f.y(min(box.Y1, y.to)))
		f.SetLineStyle(solid(color.White, 1.3))
		f.Stroke(outline.Path())
	}
	scale.draw(s, f.Max.X+12, f.Min.Y, f.Max.Y)
}

func (g Grid) label(f frame, scale colourScale) {
	if len(g.Texts) == 0 {
		return
	}
	const largest = 16
	width, height := f.x(2)-f.x(1), f.y(1)-f.y(2)
	need := max(1, widest(f.style(largest, 0, 0), slices.Concat(g.Texts...)))
	style := f.style(min(largest, 0.6*height, largest*0.75*width/need), text.XCenter, text.YCenter)
	if style.Font.Size < 6 {
		return
	}
	for row, texts := range g.Texts {
		for column, label := range texts {
			style.Color = inkOn(scale.colour(g.Values[row][column]))
			f.FillText(style, f.point(float64(column+1), float64(row+1)), label)
		}
	}
}

// cellAxis reaches to the outer edges of n cells.
func cellAxis(a chart.Axis, n int) axis {
	if len(a.Ticks) > 0 {
		names := make([]string, n)
		copy(names, a.Ticks)
		return named(a.Label, names)
	}
	if n < 2 || a.To <= a.From {
		return axis{label: a.Label, from: a.From - 0.5, to: a.From + float64(n) - 0.5, whole: true}
	}
	half := (a.To - a.From) / float64(n-1) / 2
	return axis{label: a.Label, from: a.From - half, to: a.To + half}
}

// picture stretches an image over r, if that has an area.
func (s Sheet) picture(r vg.Rectangle, picture image.Image) {
	if size := r.Size(); size.X > 0 && size.Y > 0 {
		s.DrawImage(r, picture)
	}
}

// colourScale maps the values of an axis to colours.
type colourScale struct {
	axis
	ramp ramp
}

func (s Sheet) scaleFor(unit string, signed bool, values ...[]float64) colourScale {
	scale := colourScale{spanning(unit, 0, values...), sequential}
	if signed {
		scale.to = max(scale.to, -scale.from)
		scale.from, scale.ramp = -scale.to, s.diverging
	}
	return scale
}

func (c colourScale) colour(value float64) color.RGBA {
	return c.ramp.at((value - c.from) / (c.to - c.from))
}

const barWidth = 12

// width is the room that the colour bar needs.
func (c colourScale) width(s Sheet) vg.Length {
	width := 12 + barWidth + c.tickWidth(s)
	if c.label != "" {
		width += 16
	}
	return width
}

func (c colourScale) tickWidth(s Sheet) (width vg.Length) {
	for _, tick := range c.ticks(5) {
		width = max(width, s.style(small, 0, 0).Width(tick.Label)+5)
	}
	return width
}

// draw puts the colour bar to the right of left.
func (c colourScale) draw(s Sheet, left, bottom, top vg.Length) {
	const steps = 128
	bar := image.NewRGBA(image.Rect(0, 0, barWidth, steps))
	for i := range steps * barWidth {
		bar.SetRGBA(i%barWidth, i/barWidth, c.ramp.at(1-float64(i/barWidth)/(steps-1)))
	}
	s.picture(rectangle(left, bottom, left+barWidth, top), bar)
	for _, tick := range c.ticks(5) {
		y := bottom + (top-bottom)*vg.Length((tick.Value-c.from)/(c.to-c.from))
		s.FillText(s.style(small, text.XLeft, text.YCenter), vg.Point{X: left + barWidth + 4, Y: y}, tick.Label)
	}
	style := s.style(small+1, text.XCenter, text.YTop)
	style.Rotation = math.Pi / 2
	s.FillText(style, vg.Point{X: left + barWidth + c.tickWidth(s) + 3, Y: (bottom + top) / 2}, shorten(style, c.label, top-bottom+10))
}
