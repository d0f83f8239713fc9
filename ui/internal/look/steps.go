package look

import (
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

// Steps shows where in a numbered sequence the user is.
type Steps struct {
	Drawing
	names   []string
	current int
}

// NewSteps returns the sequence with no step begun.
func NewSteps(names ...string) *Steps {
	s := &Steps{names: names}
	s.Init(s, fyne.NewSize(120*float32(len(names))-30, 28), s.drawSteps)
	return s
}

// Set marks a step, counted from 1, as the present one; 0 marks none.
func (s *Steps) Set(step int) {
	s.current = step
	s.Refresh()
}

func (s *Steps) drawSteps(p *Pen, size fyne.Size) {
	const radius = 11
	y := size.Height / 2
	for i, name := range s.names {
		x := 120*float32(i) + radius
		disc, number, ink := Color(theme.ColorNameButton), Color(Muted), Color(Muted)
		switch {
		case i+1 == s.current:
			disc, number, ink = Color(Accent), Color(theme.ColorNameForegroundOnPrimary), Color(Ink)
		case i+1 < s.current:
			disc, number = Tint(Accent, 0.18), Color(Accent)
		}
		p.Disc(x, y, radius, disc, nil)
		p.Write(strconv.Itoa(i+1), x, y, 0.5, 12, number)
		p.Write(name, x+radius+7, y, 0, 14, ink)
		if from := x + radius + 17 + Width(name, 14); i < len(s.names)-1 {
			p.Box(from, y, x+120-radius-10-from, 1, 0, Tint(Muted, 0.4))
		}
	}
}
