package look

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/widget"
)

// Drawing is the base of a widget whose shapes are made anew from its state,
// its size and the theme, whenever one of them changes.
type Drawing struct {
	widget.BaseWidget
	least fyne.Size
	draw  func(*Pen, fyne.Size)
}

// Init ties the drawing to the widget that embeds it.
func (d *Drawing) Init(self fyne.Widget, least fyne.Size, draw func(*Pen, fyne.Size)) {
	d.least, d.draw = least, draw
	d.ExtendBaseWidget(self)
}

// NewDrawing returns a drawing that takes no input.
func NewDrawing(width, height float32, draw func(*Pen, fyne.Size)) *Drawing {
	d := &Drawing{}
	d.Init(d, fyne.NewSize(width, height), draw)
	return d
}

// Keyed is a Drawing that can have the keyboard, and shows when it has. What embeds it adds TypedKey.
type Keyed struct {
	Drawing
	focused bool
}

// Init ties the drawing to the widget that embeds it.
func (k *Keyed) Init(self fyne.Widget, least fyne.Size, draw func(*Pen, fyne.Size)) {
	k.Drawing.Init(self, least, func(p *Pen, size fyne.Size) {
		draw(p, size)
		if k.focused {
			p.FocusRing(size)
		}
	})
}

// FocusGained implements fyne.Focusable.
func (k *Keyed) FocusGained() { k.setFocused(true) }

// FocusLost implements fyne.Focusable.
func (k *Keyed) FocusLost() { k.setFocused(false) }

// TypedRune implements fyne.Focusable.
func (k *Keyed) TypedRune(rune) {}

func (k *Keyed) setFocused(on bool) {
	k.focused = on
	k.Refresh()
}

// CreateRenderer implements fyne.Widget.
func (d *Drawing) CreateRenderer() fyne.WidgetRenderer { return &drawingRenderer{of: d} }

type drawingRenderer struct {
	of  *Drawing
	pen Pen
}

func (r *drawingRenderer) Destroy()                     {}
func (r *drawingRenderer) MinSize() fyne.Size           { return r.of.least }
func (r *drawingRenderer) Objects() []fyne.CanvasObject { return r.pen.objects }
func (r *drawingRenderer) Refresh()                     { r.Layout(r.of.Size()) }

func (r *drawingRenderer) Layout(size fyne.Size) {
	r.pen.before, r.pen.objects = r.pen.objects, nil
	if size.Width > 0 && size.Height > 0 {
		r.of.draw(&r.pen, size)
	}
	for _, o := range r.pen.objects[:min(1, len(r.pen.objects))] {
		canvas.Refresh(o)
	}
	for _, o := range r.pen.before[:min(1, len(r.pen.before))] {
		canvas.Refresh(o) // only an object that has been painted knows its canvas
	}
}

// Pen collects the shapes of a Drawing, back to front.
type Pen struct{ objects, before []fyne.CanvasObject }

// shape adds a shape, reusing the one drawn in its place last time: Fyne keeps
// a record of every object that it has painted for a minute or so.
func shape[T any, P interface {
	*T
	fyne.CanvasObject
}](p *Pen) P {
	var s P
	if i := len(p.objects); i < len(p.before) {
		s, _ = p.before[i].(P)
	}
	if s == nil {
		s = new(T)
	}
	p.objects = append(p.objects, s)
	return s
}

// Place adds an object that the widget keeps.
func (p *Pen) Place(o fyne.CanvasObject, x, y, width, height float32) {
	o.Move(fyne.NewPos(x, y))
	o.Resize(fyne.NewSize(width, height))
	p.objects = append(p.objects, o)
}

// Box fills a rectangle with corners of a radius.
func (p *Pen) Box(x, y, width, height, radius float32, fill color.Color) *canvas.Rectangle {
	r := shape[canvas.Rectangle](p)
	r.FillColor, r.CornerRadius, r.StrokeWidth = fill, radius, 0
	r.Move(fyne.NewPos(x, y))
	r.Resize(fyne.NewSize(width, height))
	return r
}

// Disc fills a circle about a centre, and draws its edge if that is not nil.
func (p *Pen) Disc(x, y, radius float32, fill, edge color.Color) {
	r := p.Box(x-radius, y-radius, 2*radius, 2*radius, radius, fill)
	if edge != nil {
		r.StrokeColor, r.StrokeWidth = edge, 1.5
	}
}

// Line joins two points.
func (p *Pen) Line(x1, y1, x2, y2, width float32, ink color.Color) {
	l := shape[canvas.Line](p)
	l.Position1, l.Position2 = fyne.NewPos(x1, y1), fyne.NewPos(x2, y2)
	l.StrokeColor, l.StrokeWidth = ink, width
}

// Write sets text with its middle at height y. anchor is the share of its width left of x.
func (p *Pen) Write(text string, x, y, anchor, size float32, ink color.Color) {
	t := shape[canvas.Text](p)
	t.Text, t.TextSize, t.Color = text, size, ink
	extent := t.MinSize()
	t.Move(fyne.NewPos(x-anchor*extent.Width, y-extent.Height/2))
	t.Resize(extent)
}

// Width measures what Write would set.
func Width(text string, size float32) float32 {
	return fyne.MeasureText(text, size, fyne.TextStyle{}).Width
}

// FocusRing outlines a control that has the keyboard.
func (p *Pen) FocusRing(size fyne.Size) {
	ring := p.Box(0, 0, size.Width, size.Height, 6, color.Transparent)
	ring.StrokeColor, ring.StrokeWidth = Tint(Accent, 0.6), 1.5
}
