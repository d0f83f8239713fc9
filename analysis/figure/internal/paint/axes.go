package paint

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"paradigm/analysis/chart"
)

// axis is one side of a plot. With names, the value i+1 is the middle of names[i].
type axis struct {
	label    string
	from, to float64
	names    []string
	// downwards puts the first name at the top.
	downwards bool
	// whole keeps the ticks on whole numbers.
	whole bool
}

func named(label string, names []string) axis {
	return axis{label: label, from: 0.5, to: float64(max(len(names), 1)) + 0.5, names: names}
}

// spanning is an axis that holds all the values, with a margin as a share of
// their range. An end at zero gets no margin.
func spanning(label string, margin float64, values ...[]float64) axis {
	a := axis{label: label, from: math.Inf(1), to: math.Inf(-1)}
	for _, x := range slices.Concat(values...) {
		if !math.IsNaN(x) && !math.IsInf(x, 0) {
			a.from, a.to = min(a.from, x), max(a.to, x)
		}
	}
	if a.from > a.to {
		a.from, a.to = 0, 1
	}
	room := margin * (a.to - a.from)
	if a.to-a.from <= 1e-9*math.Abs(a.to) {
		room = max(1, math.Abs(a.to)/10)
	}
	if a.from != 0 {
		a.from -= room
	}
	a.to += room
	return a
}

// ticks are round numbers, at most about count of them.
func (a axis) ticks(count float64) (ticks []plot.Tick) {
	rough := (a.to - a.from) / max(count, 2)
	if a.whole {
		rough = max(rough, 1)
	}
	unit := math.Pow(10, math.Floor(math.Log10(rough)))
	step := unit
	for _, times := range []float64{2, 5, 10} {
		if step < rough*0.999 {
			step = unit * times
		}
	}
	for i := math.Ceil(a.from/step - 1e-9); i*step <= a.to+step*1e-9 && len(ticks) < 100; i++ {
		label := strconv.FormatFloat(i*step, 'f', max(0, -int(math.Floor(math.Log10(step)+1e-9))), 64)
		if i == 0 {
			label = "0"
		} else if step < 1e-4 || step > 1e5 {
			label = strconv.FormatFloat(i*step, 'g', 4, 64)
		}
		ticks = append(ticks, plot.Tick{Value: max(a.from, min(i*step, a.to)), Label: label})
	}
	return ticks
}

// nameTicks keeps every name for which there is room, given the room that one needs.
func (a axis) nameTicks(style text.Style, length, need, widest vg.Length) (ticks []plot.Tick) {
	every := max(1, int(math.Ceil(float64(need*vg.Length(len(a.names))/max(length, 1)))))
	for i := 0; i < len(a.names); i += every {
		ticks = append(ticks, plot.Tick{Value: float64(i + 1), Label: shorten(style, a.names[i], widest)})
	}
	return ticks
}

// frame is the area inside a pair of axes.
type frame struct {
	Sheet
	x, y           func(float64) vg.Length
	xTicks, yTicks []plot.Tick
}

// axes draws a pair of axes, and returns the frame between them.
func (s Sheet) axes(x, y axis) frame {
	size := s.Size()
	p := plot.New()
	p.BackgroundColor, p.TextHandler = nil, s.style(normal, 0, 0).Handler
	s.styleAxis(&p.X, x, size.X)
	s.styleAxis(&p.Y, y, size.Y)

	f := frame{yTicks: y.ticks(float64(size.Y-45) / 32)}
	if y.names != nil {
		label := &p.Y.Tick.Label
		if size.Y-70 < 14*vg.Length(len(y.names)) {
			label.Font.Size = small - 1
		}
		f.yTicks = y.nameTicks(*label, size.Y-70, label.Font.Size+1, size.X*0.42)
	}
	width := size.X - 30
	for _, tick := range f.yTicks {
		width = min(width, size.X-30-p.Y.Tick.Label.Width(tick.Label))
	}
	f.xTicks = x.ticks(float64(width) / 55)
	if x.names != nil {
		f.xTicks = fitNames(&p.X.Tick.Label, x, width, size.Y)
	}
	p.X.Tick.Marker, p.Y.Tick.Marker = plot.ConstantTicks(f.xTicks), plot.ConstantTicks(f.yTicks)
	p.Draw(s.Canvas)
	f.Sheet = Sheet{p.DataCanvas(s.Canvas), s.theme}
	f.x, f.y = p.Transforms(&f.Canvas)
	return f
}

func (s Sheet) styleAxis(out *plot.Axis, a axis, length vg.Length) {
	out.Min, out.Max, out.Padding = a.from, a.to, 0
	if a.downwards {
		out.Scale = plot.InvertedScale{Normalizer: plot.LinearScale{}}
	}
	out.Label.TextStyle = s.style(normal, out.Label.TextStyle.XAlign, out.Label.TextStyle.YAlign)
	if out.Label.TextStyle.Width(a.label) > length-45 {
		out.Label.TextStyle.Font.Size = small
	}
	out.Label.Text, out.Label.Padding = shorten(out.Label.TextStyle, a.label, length-20), 5
	out.Tick.Label = s.style(small+1, out.Tick.Label.XAlign, out.Tick.Label.YAlign)
	out.LineStyle, out.Tick.LineStyle, out.Tick.Length = solid(s.muted, 1), solid(s.muted, 1), 4
}

// fitNames lays names along the bottom: level if they fit, else slanting, else upright.
func fitNames(label *text.Style, a axis, width, height vg.Length) []plot.Tick {
	room := width / vg.Length(max(len(a.names), 1))
	if widest(*label, a.names)+6 <= room {
		return a.nameTicks(*label, width, 0, width)
	}
	label.Font.Size = small
	label.Rotation, label.XAlign, label.YAlign = math.Pi/4, text.XRight, text.YCenter-0.45
	if room >= 20 {
		return a.nameTicks(*label, width, 0, height*0.42)
	}
	label.Font.Size, label.Rotation, label.YAlign = small-1, math.Pi/2, text.YCenter
	return a.nameTicks(*label, width, small-0.5, height*0.3)
}

func (f frame) point(x, y float64) vg.Point { return vg.Point{X: f.x(x), Y: f.y(y)} }

// rule draws a line across the frame.
func (f frame) rule(style draw.LineStyle, y float64) { f.line(style, f.Min.X, f.y(y), f.Max.X, f.y(y)) }

func (f frame) rules() {
	for _, tick := range f.yTicks {
		if f.y(tick.Value) > f.Min.Y+1 {
			f.rule(solid(f.grid, 1), tick.Value)
		}
	}
}

// levels prepares reference lines: their keys, their values, and a function that draws them.
func (s Sheet) levels(levels []chart.Level) (keys []key, values []float64, drawOn func(frame)) {
	for i, level := range levels {
		keys, values = append(keys, lineKey(level.Name, dashed(s.ink, i))), append(values, level.Value)
	}
	return keys, values, func(f frame) {
		for i, value := range values {
			f.rule(dashed(s.ink, i), value)
		}
	}
}
