package chart

import (
	"image/color"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"paradigm/ui/internal/look"
)

// Electrode is one disc of a head map.
type Electrode struct {
	Name string
	// X runs to the right ear and Y to the nose, with the ring through Fpz and T8 at a radius of 1.
	X, Y float32
	// Placed is false for a channel of unknown position, which is set in a row under the head.
	Placed bool
	// Tone is look.Good, look.Muted while unknown, or the colour of a fault.
	Tone fyne.ThemeColorName
	// Note follows the name while the pointer is on the disc.
	Note string
}

// Head shows the state of each electrode on a head seen from above. A faulty
// electrode is filled and named, so that it stands out without its colour.
type Head struct {
	look.Drawing
	// OnTapped, if set, is told the electrode that was clicked.
	OnTapped func(electrode int)

	electrodes []Electrode
	centres    []fyne.Position
	hovered    int
}

// NewHead returns a head with no electrodes.
func NewHead() *Head {
	h := &Head{hovered: -1}
	h.Init(h, fyne.NewSize(200, 170), h.drawHead)
	return h
}

// Set replaces the electrodes.
func (h *Head) Set(electrodes []Electrode) {
	h.electrodes = electrodes
	h.Refresh()
}

// MouseIn implements desktop.Hoverable.
func (h *Head) MouseIn(e *desktop.MouseEvent) { h.MouseMoved(e) }

// MouseMoved implements desktop.Hoverable.
func (h *Head) MouseMoved(e *desktop.MouseEvent) { h.hover(h.nearest(e.Position)) }

// MouseOut implements desktop.Hoverable.
func (h *Head) MouseOut() { h.hover(-1) }

// Tapped implements fyne.Tappable.
func (h *Head) Tapped(e *fyne.PointEvent) {
	if i := h.nearest(e.Position); i >= 0 && h.OnTapped != nil {
		h.OnTapped(i)
	}
}

func (h *Head) hover(i int) {
	if i != h.hovered {
		h.hovered = i
		h.Refresh()
	}
}

func (h *Head) nearest(to fyne.Position) int {
	best, least := -1, 14.0
	for i, c := range h.centres {
		if d := math.Hypot(float64(c.X-to.X), float64(c.Y-to.Y)); d < least {
			best, least = i, d
		}
	}
	return best
}

func (h *Head) drawHead(p *look.Pen, size fyne.Size) {
	const cell = 18    // of the rows of unplaced electrodes
	const scalp = 1.14 // the outline, just outside the equator's electrodes
	var unplaced, reach float32 = 0, 1.12 * scalp
	for _, e := range h.electrodes {
		if e.Placed {
			reach = max(reach, float32(math.Hypot(float64(e.X), float64(e.Y))))
		} else {
			unplaced++
		}
	}
	perRow := max(1, min(int(unplaced), int(size.Width/cell)))
	below := cell * float32(math.Ceil(float64(unplaced)/float64(perRow)))
	radius := max(10, (min(size.Width, size.Height-below)/2-8)/reach)
	x, y := size.Width/2, (size.Height-below)/2
	outline, head := look.Tint(look.Muted, 0.55), scalp*radius
	for _, side := range []float32{-1, 1} {
		p.Line(x+side*0.13*head, y-0.98*head, x, y-1.13*head, 1.5, outline)
		p.Disc(x+side*0.97*head, y, 0.13*head, look.Color(look.Surface), outline)
	}
	p.Disc(x, y, head, look.Tint(look.Muted, 0.04), outline)

	disc := min(9, 0.52*radius/float32(math.Sqrt(float64(len(h.electrodes))+1)))
	h.centres = h.centres[:0]
	spare := 0
	for _, e := range h.electrodes {
		at := fyne.NewPos(x+e.X*radius, y-e.Y*radius)
		if !e.Placed {
			at = fyne.NewPos(x+cell*(float32(spare%perRow)-float32(perRow-1)/2), size.Height-below+cell*(float32(spare/perRow)+0.5))
			spare++
		}
		h.centres = append(h.centres, at)
		if faulty(e) {
			p.Disc(at.X, at.Y, disc+1, look.Color(e.Tone), nil)
		} else {
			p.Disc(at.X, at.Y, disc, look.Tint(e.Tone, 0.22), look.Tint(e.Tone, 0.8))
		}
	}
	named := 0
	for i, e := range h.electrodes {
		if faulty(e) && named < 8 { // more names would hide the map
			named++
			tag(p, e.Name, h.centres[i].SubtractXY(0, disc+9), size, look.Color(e.Tone), look.Color(look.Surface))
		}
	}
	if i := h.hovered; i >= 0 && i < len(h.electrodes) {
		e := h.electrodes[i]
		tag(p, e.Name+"  "+e.Note, h.centres[i].SubtractXY(0, disc+9), size, look.Color(look.Surface), look.Color(look.Ink))
	}
}

func faulty(e Electrode) bool { return e.Tone != look.Good && e.Tone != look.Muted }

// tag writes a name on a small plate that stays within the chart.
func tag(p *look.Pen, text string, at fyne.Position, within fyne.Size, ink, plate color.Color) {
	width := look.Width(text, 11) + 8
	x := max(0, min(at.X-width/2, within.Width-width))
	p.Box(x, at.Y-7, width, 14, 4, plate)
	p.Write(text, x+4, at.Y, 0, 11, ink)
}
