// Package paint lays out and draws the kinds of plot that figures are made of.
// Each fits itself to the room that it is given: labels are turned, thinned or
// shortened, and never overlap.
package paint

import (
	"image/color"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"paradigm/analysis/figure/internal/lettering"
)

// Drawing is a plot with its data.
type Drawing interface{ Draw(Sheet) }

// Sheet is a part of a canvas, and the colours to draw on it with.
type Sheet struct {
	draw.Canvas
	*theme
}

// Sizes of text, in points.
const (
	normal = 12
	small  = 10
)

// NewSheet fills a canvas with the ground colour, and leaves a margin.
func NewSheet(canvas draw.Canvas, dark bool) Sheet {
	s := Sheet{canvas, &lightTheme}
	if dark {
		s.theme = &darkTheme
	}
	s.fill(s.ground, canvas.Rectangle)
	return s.crop(8, 10, 6, 8)
}

// Title writes a heading, and returns the rest of the sheet.
func (s Sheet) Title(title string, height vg.Length) Sheet {
	style := s.style(14, text.XLeft, text.YTop)
	s.FillText(style, vg.Point{X: s.Min.X, Y: s.Max.Y}, shorten(style, title, s.Size().X))
	return s.crop(0, 0, 0, height)
}

// crop takes margins off the sheet.
func (s Sheet) crop(left, right, bottom, top vg.Length) Sheet {
	s.Canvas = draw.Crop(s.Canvas, left, -right, bottom, -top)
	return s
}

func (s Sheet) style(size vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{Color: s.ink, Font: lettering.Font(size), XAlign: x, YAlign: y, Handler: lettering.Handler()}
}

func (s Sheet) fill(c color.Color, r vg.Rectangle) {
	s.SetColor(c)
	s.Fill(r.Path())
}

func (s Sheet) line(style draw.LineStyle, x0, y0, x1, y1 vg.Length) {
	s.StrokeLine2(style, x0, y0, x1, y1)
}

func rectangle(x0, y0, x1, y1 vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: vg.Point{X: min(x0, x1), Y: min(y0, y1)}, Max: vg.Point{X: max(x0, x1), Y: max(y0, y1)}}
}

func solid(c color.Color, width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: c, Width: width}
}

// dashed gives the nth of three patterns.
func dashed(c color.Color, n int) draw.LineStyle {
	return draw.LineStyle{Color: c, Width: 1.2, Dashes: [][]vg.Length{{5, 3}, {1.5, 2.5}, {8, 3, 1.5, 3}}[n%3]}
}

// shorten cuts the middle out of a label until it fits, since names often differ at their ends.
func shorten(style text.Style, label string, width vg.Length) string {
	runes := []rune(label)
	for keep := min(len(runes)-1, 200); keep > 0 && style.Width(label) > width; keep-- {
		label = string(runes[:keep-keep/3]) + "…" + string(runes[len(runes)-keep/3:])
	}
	return label
}

func widest(style text.Style, labels []string) (width vg.Length) {
	for _, label := range labels {
		width = max(width, style.Width(label))
	}
	return width
}

// key is one entry of a legend. mark draws its sample around a point.
type key struct {
	name string
	mark func(Sheet, vg.Point)
}

func swatchKey(name string, c color.Color) key {
	return key{name, func(s Sheet, at vg.Point) { s.fill(c, rectangle(at.X-7, at.Y-5, at.X+7, at.Y+5)) }}
}

func lineKey(name string, style draw.LineStyle) key {
	return key{name, func(s Sheet, at vg.Point) { s.line(style, at.X-9, at.Y, at.X+9, at.Y) }}
}

func glyphKey(name string, style draw.GlyphStyle) key {
	return key{name, func(s Sheet, at vg.Point) { s.DrawGlyph(style, at) }}
}

// legend writes the named keys in rows along the top, and returns the rest of the sheet.
func (s Sheet) legend(keys []key) Sheet {
	const rowHeight, markWidth = 16, 23
	style := s.style(small+1, text.XLeft, text.YCenter)
	x, used := s.Max.X, vg.Length(0)
	for _, k := range keys {
		if k.name == "" {
			continue
		}
		name := shorten(style, k.name, s.Size().X-markWidth)
		if x+markWidth+style.Width(name) > s.Max.X {
			if used > s.Size().Y/3 {
				break
			}
			x, used = s.Min.X, used+rowHeight
		}
		y := s.Max.Y - used + rowHeight/2
		k.mark(s, vg.Point{X: x + 9, Y: y})
		s.FillText(style, vg.Point{X: x + markWidth, Y: y}, name)
		x += markWidth + style.Width(name) + 14
	}
	if used > 0 {
		used += 8
	}
	return s.crop(0, 0, 0, used)
}

// notice says why there is nothing to draw.
func (s Sheet) notice(why string) {
	style := s.style(normal, text.XCenter, text.YCenter)
	s.FillText(style, s.Center(), shorten(style, why, s.Size().X))
}

// Panels is two drawings side by side, above a third.
type Panels struct{ Left, Right, Below Drawing }

// Draw implements Drawing.
func (p Panels) Draw(s Sheet) {
	size := s.Size()
	top := s.crop(0, 0, size.Y*0.45, 0)
	p.Left.Draw(top.crop(0, size.X*0.6, 0, 0))
	p.Right.Draw(top.crop(size.X*0.43, 0, 0, 0))
	p.Below.Draw(s.crop(0, 0, 0, size.Y*0.58))
}
