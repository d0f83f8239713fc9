// Package figure draws the results of an analysis and of a timing audit, for
// the screen or as PNG and SVG, on a light or a dark ground. Its colours are
// safe for colour-blind readers. Every figure carries its numbers as a Table.
package figure

import (
	"cmp"
	"image"
	"image/png"
	"io"
	"math"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"paradigm/analysis/figure/internal/paint"
)

// Group is the part of a result page that a figure or a table belongs on.
type Group string

// The groups, in the order in which they are read.
const (
	Headline Group = "result"
	Decoders Group = "decoders"
	Controls Group = "controls"
	Quality  Group = "quality"
	Timing   Group = "timing"
)

// Figure is a picture that has not been drawn yet. Drawing is safe for
// concurrent use, and takes tens of milliseconds: keep it off a UI's thread.
type Figure struct {
	// ID is unique within one result, and safe as a file name.
	ID             string
	Title, Caption string
	Group          Group
	// Width and Height are a size that suits it, in points.
	Width, Height int
	// Data holds the numbers drawn.
	Data Table

	drawing paint.Drawing
	// simulated is said in the title of a file that stands alone.
	simulated bool
}

// Style says how to draw a figure. The zero Style is light, at the figure's own size.
type Style struct {
	// Width and Height are in points. Text is 12 points high at any size.
	Width, Height int
	// Scale is the pixels a point of an image; 0 means 1.
	Scale float64
	Dark  bool
	// Titled writes the title above the figure, for a file that stands alone.
	Titled bool
}

const (
	titleHeight = 28
	minSide     = 120
	maxSide     = 4000
)

// Image draws the figure, Scale times Width by Scale times Height pixels large.
func (f Figure) Image(style Style) image.Image {
	width, height := f.size(style)
	dpi := int(math.Round(72 * max(0.25, min(cmp.Or(style.Scale, 1), 8))))
	canvas := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dpi))
	f.draw(draw.New(canvas), style)
	return canvas.Image()
}

// WritePNG writes what Image draws.
func (f Figure) WritePNG(w io.Writer, style Style) error { return png.Encode(w, f.Image(style)) }

// svgRepairs adds the fonts that have the widths of Liberation Sans, for where
// that is missing. It gives embedded PNG pictures their true type, and stretches
// them over their whole rectangle, as an image does.
var svgRepairs = strings.NewReplacer(
	`style="font-family:Liberation Sans;`, `style="font-family:Liberation Sans,Arial,Helvetica,Arimo,Nimbus Sans,sans-serif;`,
	`xlink:href="data:image/jpg;`, `preserveAspectRatio="none" xlink:href="data:image/png;`,
)

// WriteSVG writes the figure as vectors. Its labels stay text.
func (f Figure) WriteSVG(w io.Writer, style Style) error {
	canvas := vgsvg.New(f.size(style))
	f.draw(draw.New(canvas), style)
	var svg strings.Builder
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	_, err := svgRepairs.WriteString(w, svg.String())
	return err
}

func (f Figure) size(style Style) (width, height vg.Length) {
	own := f.Height
	if style.Titled {
		own += titleHeight
	}
	side := func(points int) vg.Length { return vg.Length(max(minSide, min(points, maxSide))) }
	return side(cmp.Or(style.Width, f.Width)), side(cmp.Or(style.Height, own))
}

func (f Figure) draw(canvas draw.Canvas, style Style) {
	sheet := paint.NewSheet(canvas, style.Dark)
	if style.Titled {
		title := f.Title
		if f.simulated {
			title += " (simulated EEG)"
		}
		sheet = sheet.Title(title, titleHeight)
	}
	if f.drawing != nil {
		f.drawing.Draw(sheet)
	}
}
