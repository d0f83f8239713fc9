package paint

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"paradigm/analysis/chart"
)

// Bars draws groups of bars from zero.
type Bars chart.Bars

// Draw implements Drawing.
func (b Bars) Draw(s Sheet) {
	levelKeys, values, drawLevels := s.levels(b.Levels)
	var keys []key
	for i, series := range b.Series {
		if values = append(values, series.Values...); len(b.Series) > 1 {
			keys = append(keys, swatchKey(series.Name, s.colour(i)))
		}
	}
	f := s.legend(append(keys, levelKeys...)).axes(named("", b.Labels), spanning(b.YLabel, 0.06, values, []float64{0}))
	f.rules()
	width := min(0.76, 0.15*float64(len(b.Labels)*len(b.Series))) / float64(len(b.Series))
	for i, series := range b.Series {
		for j, value := range series.Values[:min(len(series.Values), len(b.Labels))] {
			left := float64(j+1) + width*(float64(i)-float64(len(b.Series))/2)
			f.fill(s.colour(i), rectangle(f.x(left), f.y(0), f.x(left+width*0.94), f.y(value)))
		}
	}
	drawLevels(f)
}

// Lines draws curves.
type Lines chart.Lines

// Draw implements Drawing.
func (l Lines) Draw(s Sheet) {
	levelKeys, values, drawLevels := s.levels(l.Levels)
	style := func(i int) draw.LineStyle {
		if round := i / len(s.series); round > 0 {
			return dashed(s.colour(i), round-1)
		}
		if len(l.X) > 400 {
			return solid(s.colour(i), 0.9)
		}
		return solid(s.colour(i), 1.7)
	}
	var keys []key
	for i, series := range l.Series {
		if values = append(values, series.Values...); len(l.Series) > 1 {
			keys = append(keys, lineKey(series.Name, style(i)))
		}
	}
	f := s.legend(append(keys, levelKeys...)).axes(spanning(l.XLabel, 0, l.X), spanning(l.YLabel, 0.06, values))
	f.rules()
	drawLevels(f)
	for i, series := range slices.Backward(l.Series) {
		curve := make([]vg.Point, min(len(l.X), len(series.Values)))
		for j := range curve {
			curve[j] = f.point(l.X[j], series.Values[j])
		}
		f.StrokeLines(style(i), curve)
	}
}

// Points draws sets of points.
type Points struct {
	XLabel, YLabel string
	// Names and RowNames, if set, name the values 1, 2, 3... of X and of Y.
	Names, RowNames []string
	// FromZero starts Y at zero.
	FromZero bool
	Sets     []PointSet
}

// PointSet is points of one kind. Alarming ones are drawn as crosses.
type PointSet struct {
	Name     string
	Alarming bool
	X, Y     []float64
}

// Add appends a point.
func (p *PointSet) Add(x, y float64) { p.X, p.Y = append(p.X, x), append(p.Y, y) }

// Draw implements Drawing.
func (p Points) Draw(s Sheet) {
	var xs, ys []float64
	for _, set := range p.Sets {
		xs, ys = append(xs, set.X...), append(ys, set.Y...)
	}
	glyph := func(i int, radius vg.Length) draw.GlyphStyle {
		if p.Sets[i].Alarming {
			return draw.GlyphStyle{Color: s.alarm, Radius: 4, Shape: cross{}}
		}
		shapes := []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}}
		return draw.GlyphStyle{Color: s.colour([]int{0, 2, 3, 1, 4}[i%5]), Radius: radius, Shape: shapes[i%len(shapes)]}
	}
	var keys []key
	for i, set := range p.Sets {
		if len(set.X) > 0 {
			keys = append(keys, glyphKey(set.Name, glyph(i, 3.5)))
		}
	}
	if p.FromZero {
		ys = append(ys, 0)
	}
	x, y := spanning(p.XLabel, 0.02, xs), spanning(p.YLabel, 0.08, ys)
	x.whole = true
	if p.Names != nil {
		x = named(p.XLabel, p.Names)
	}
	if p.RowNames != nil {
		y = named(p.YLabel, p.RowNames)
	}
	f := s.legend(keys).axes(x, y)
	f.rules()
	radius := vg.Length(max(1.2, min(3, 45/math.Sqrt(float64(len(xs)+1)))))
	for i, set := range p.Sets {
		for j := range set.X {
			f.DrawGlyphNoClip(glyph(i, radius), f.point(set.X[j], set.Y[j]))
		}
	}
}

// cross is a bolder glyph than draw.CrossGlyph.
type cross struct{}

func (cross) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	r := style.Radius
	c.StrokeLine2(solid(style.Color, 1.8), at.X-r, at.Y-r, at.X+r, at.Y+r)
	c.StrokeLine2(solid(style.Color, 1.8), at.X-r, at.Y+r, at.X+r, at.Y-r)
}
