package paint

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Accuracy is one score, as fractions. Interval and Needed may be zero.
type Accuracy struct {
	Label, Note           string
	Value, Chance, Needed float64
	Interval              [2]float64
	Published             *float64
	Significant           bool
	// Alarming says that being above chance is bad news, and Excused that it would be but for a harmless cause.
	Alarming, Excused bool
}

// percentAxis always runs from 0 to 100, so that a small difference looks small.
var percentAxis = axis{label: "Balanced accuracy (%)", to: 100}

// Accuracies draws one bar a score.
type Accuracies []Accuracy

// Draw implements Drawing.
func (a Accuracies) Draw(s Sheet) {
	needed := solid(s.colour(1), 2.5)
	published := draw.GlyphStyle{Color: s.colour(3), Radius: 5.5, Shape: draw.PyramidGlyph{}}
	keys := s.verdictKeys(a)
	if slices.ContainsFunc(a, func(r Accuracy) bool { return r.Needed > 0 && r.Needed <= 1 }) {
		keys = append(keys, key{"needed to beat chance", func(s Sheet, at vg.Point) { s.line(needed, at.X+4, at.Y-6, at.X+4, at.Y+6) }})
	}
	if slices.ContainsFunc(a, func(r Accuracy) bool { return r.Published != nil }) {
		keys = append(keys, glyphKey("as published", published))
	}
	var labels, notes []string
	for _, row := range a {
		labels, notes = append(labels, row.Label), append(notes, row.Note)
	}
	noteStyle := s.style(small+1, text.XLeft, text.YCenter)
	y := named("", labels)
	y.downwards = true
	f := s.legend(keys).crop(0, widest(noteStyle, notes)+4, 0, 0).axes(percentAxis, y)
	for _, tick := range f.xTicks[min(1, len(f.xTicks)):] {
		f.line(solid(s.grid, 1), f.x(tick.Value), f.Min.Y, f.x(tick.Value), f.Max.Y)
	}
	pitch := f.Size().Y / vg.Length(max(len(a), 1))
	half := min(pitch*0.3, 13)
	for i, row := range a {
		middle := f.y(float64(i + 1))
		upright := func(style draw.LineStyle, value float64, reach vg.Length) {
			f.line(style, f.x(100*value), middle-reach, f.x(100*value), middle+reach)
		}
		f.fill(s.verdictColour(row), rectangle(f.x(0), middle-half, f.x(100*row.Value), middle+half))
		upright(dashed(s.ink, 0), row.Chance, pitch/2)
		if row.Needed > 0 && row.Needed <= 1 {
			upright(needed, row.Needed, half*1.35)
		}
		if row.Interval[1] > 0 {
			f.line(solid(s.ink, 1.3), f.x(100*row.Interval[0]), middle, f.x(100*row.Interval[1]), middle)
			upright(solid(s.ink, 1.3), row.Interval[0], half*0.4)
			upright(solid(s.ink, 1.3), row.Interval[1], half*0.4)
		}
		if row.Published != nil {
			f.DrawGlyphNoClip(published, vg.Point{X: f.x(100 * *row.Published), Y: middle - half})
		}
		if pitch >= small {
			f.FillText(noteStyle, vg.Point{X: f.Max.X + 10, Y: middle}, row.Note)
		}
	}
}

func (s Sheet) verdictColour(row Accuracy) color.RGBA {
	switch {
	case row.Alarming:
		return s.alarm
	case row.Excused:
		return s.colour(1)
	case row.Significant:
		return s.colour(0)
	}
	return s.muted
}

// verdictKeys explains the colours that rows use, and the line of chance.
func (s Sheet) verdictKeys(rows []Accuracy) (keys []key) {
	add := func(name string, colour color.RGBA) {
		if slices.ContainsFunc(rows, func(r Accuracy) bool { return s.verdictColour(r) == colour }) {
			keys = append(keys, swatchKey(name, colour))
		}
	}
	add("significant, and a cause for doubt", s.alarm)
	add("significant, but explained in the table", s.colour(1))
	add("significant", s.colour(0))
	add("not significant", s.muted)
	return append(keys, lineKey("chance", dashed(s.ink, 0)))
}

// Course draws scores that follow one another in time.
type Course []Accuracy

// Draw implements Drawing.
func (c Course) Draw(s Sheet) {
	if len(c) == 0 {
		s.notice("No session has a result yet.")
		return
	}
	var labels []string
	for _, row := range c {
		labels = append(labels, row.Label)
	}
	f := s.legend(s.verdictKeys(c)).axes(named("", labels), percentAxis)
	f.rules()
	for i, row := range c {
		x := float64(i + 1)
		f.StrokeLines(dashed(s.ink, 0), []vg.Point{f.point(x-0.5, 100*row.Chance), f.point(x+0.5, 100*row.Chance)})
		if i+1 < len(c) {
			f.StrokeLines(solid(s.muted, 1.2), []vg.Point{f.point(x, 100*row.Value), f.point(x+1, 100*c[i+1].Value)})
		}
		colour := s.verdictColour(row)
		f.StrokeLines(solid(colour, 2), []vg.Point{f.point(x, 100*row.Interval[0]), f.point(x, 100*row.Interval[1])})
		f.DrawGlyphNoClip(draw.GlyphStyle{Color: colour, Radius: 5, Shape: draw.CircleGlyph{}}, f.point(x, 100*row.Value))
	}
}

// Null draws the histogram of the scores with shuffled labels, and the real score.
type Null struct {
	Scores   []float64
	Observed float64
	Trials   int
}

// Draw implements Drawing.
func (n Null) Draw(s Sheet) {
	// Scores move in steps of one trial, so a bin is a whole number of those.
	trials := float64(max(n.Trials, 1))
	width := math.Ceil(trials/100) / trials
	bins := make([]float64, int(1/width)+2)
	for _, score := range n.Scores {
		bins[int(max(0, min(score, 1))/width+0.5+1e-9)]++
	}
	observed := solid(s.colour(0), 2.5)
	y := spanning("Shuffles", 0.06, bins)
	y.whole = true
	f := s.legend([]key{swatchKey("shuffled labels", s.muted), lineKey("real labels", observed)}).axes(percentAxis, y)
	f.rules()
	for i, count := range bins {
		if count > 0 {
			left, right := max(0, (float64(i)-0.45)*width), min(1, (float64(i)+0.45)*width)
			f.fill(s.muted, rectangle(f.x(100*left), f.y(0), f.x(100*right), f.y(count)))
		}
	}
	f.line(observed, f.x(100*n.Observed), f.Min.Y, f.x(100*n.Observed), f.Max.Y)
}
