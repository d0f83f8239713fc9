package look

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Card sets a column of objects on a raised surface.
func Card(objects ...fyne.CanvasObject) *fyne.Container {
	surface := NewDrawing(0, 0, func(p *Pen, size fyne.Size) {
		box := p.Box(0, 0, size.Width, size.Height, 10, Color(Surface))
		box.StrokeColor, box.StrokeWidth = Color(Rule), 1
	})
	return container.NewStack(surface, Inset(Gap, Gap+2, Column(10, objects...)))
}

// Bar sets a row of objects on a surface that spans the window.
func Bar(objects ...fyne.CanvasObject) *fyne.Container {
	surface := NewDrawing(0, 0, func(p *Pen, size fyne.Size) {
		p.Box(0, 0, size.Width, size.Height, 0, Color(Rule))
		p.Box(0, 1, size.Width, size.Height-2, 0, Color(Surface))
	})
	return container.NewStack(surface, Inset(9, Gap+2, Row(objects...)))
}

// Stat sets a figure under its name.
func Stat(name string, value *Text) *fyne.Container { return Column(0, Caption(name), value) }

// icon pairs each state's colour with a shape, so that none rests on colour alone.
func icon(tone fyne.ThemeColorName) fyne.Resource {
	shape := theme.InfoIcon()
	switch tone {
	case Good:
		shape = theme.ConfirmIcon()
	case Caution:
		shape = theme.WarningIcon()
	case Bad:
		shape = theme.ErrorIcon()
	}
	return theme.NewColoredResource(shape, tone)
}

// Status is a line that says how something stands: Good, Caution, Bad, or Muted for plain news.
type Status struct {
	*fyne.Container
	tone  fyne.ThemeColorName
	words string
	icon  *widget.Icon
	text  *Text
}

// NewStatus returns a status line. With no text it is blank.
func NewStatus(tone fyne.ThemeColorName, text string) *Status {
	s := &Status{icon: widget.NewIcon(nil), text: Body("").Wrapped()}
	s.Container = Row(s.icon, Grow(s.text))
	s.Set(tone, text)
	return s
}

// Set changes the line.
func (s *Status) Set(tone fyne.ThemeColorName, text string) {
	if tone == s.tone && text == s.words {
		return
	}
	s.tone, s.words = tone, text
	s.text.Set(text)
	if text == "" {
		s.icon.SetResource(nil)
	} else {
		s.icon.SetResource(icon(tone))
	}
	s.Refresh()
}

// Meanwhile shows some text until done is called, and then what stood there before, unless newer news has come.
func (s *Status) Meanwhile(text string) (done func()) {
	tone, words := s.tone, s.words
	s.Set(Muted, text)
	return func() {
		if s.words == text {
			s.Set(tone, words)
		}
	}
}

// Line returns a status line that will not change.
func Line(tone fyne.ThemeColorName, text string) fyne.CanvasObject {
	return NewStatus(tone, text).Container
}

// Banner is news that must not be missed, with the buttons that answer it.
func Banner(tone fyne.ThemeColorName, text string, buttons ...fyne.CanvasObject) fyne.CanvasObject {
	wash := NewDrawing(0, 0, func(p *Pen, size fyne.Size) {
		box := p.Box(0, 0, size.Width, size.Height, 8, Tint(tone, 0.12))
		box.StrokeColor, box.StrokeWidth = Tint(tone, 0.5), 1
	})
	row := Row(append([]fyne.CanvasObject{Grow(Line(tone, text))}, buttons...)...)
	return container.NewStack(wash, Inset(8, Gap, row))
}

// Meter is a thin bar of progress.
type Meter struct {
	Drawing
	share float32
}

// NewMeter returns an empty meter.
func NewMeter() *Meter {
	m := &Meter{}
	m.Init(m, fyne.NewSize(60, 6), func(p *Pen, size fyne.Size) {
		p.Box(0, 0, size.Width, size.Height, 3, Color(Rule))
		p.Box(0, 0, max(size.Width*m.share, size.Height), size.Height, 3, Color(Accent))
	})
	return m
}

// Set fills a share of the meter, from 0 to 1.
func (m *Meter) Set(share float64) {
	if s := float32(min(max(share, 0), 1)); s != m.share {
		m.share = s
		m.Refresh()
	}
}
