package look

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
)

// line lays objects along one axis. Each takes its least size, and those marked
// by Grow share what is left.
type line struct {
	across bool
	centre bool
	gap    float32
}

// growing is the layout that marks a container for line.
type growing struct{ sized }

// Grow makes an object take the spare room of its Row or Column.
func Grow(o fyne.CanvasObject) *fyne.Container {
	return container.New(growing{}, o)
}

// Space is the spare room of a Row or Column, left empty.
func Space() fyne.CanvasObject { return container.New(growing{}) }

// Row sets objects side by side, each at its own height.
func Row(objects ...fyne.CanvasObject) *fyne.Container {
	return container.New(line{across: true, centre: true, gap: 8}, objects...)
}

// Strip sets objects side by side, with no gap.
func Strip(objects ...fyne.CanvasObject) *fyne.Container {
	return container.New(line{across: true}, objects...)
}

// Panes sets cards side by side, all of the full height.
func Panes(objects ...fyne.CanvasObject) *fyne.Container {
	return container.New(line{across: true, gap: Gap}, objects...)
}

// Column stacks objects with a gap between them.
func Column(gap float32, objects ...fyne.CanvasObject) *fyne.Container {
	return container.New(line{gap: gap}, objects...)
}

func grows(o fyne.CanvasObject) bool {
	c, ok := o.(*fyne.Container)
	if ok {
		_, ok = c.Layout.(growing)
	}
	return ok
}

// turn swaps width and height for a column, so that Width is always the length along the line.
func (l line) turn(s fyne.Size) fyne.Size {
	if l.across {
		return s
	}
	return fyne.NewSize(s.Height, s.Width)
}

func (l line) MinSize(objects []fyne.CanvasObject) fyne.Size {
	total := fyne.NewSize(-l.gap, 0)
	for _, o := range objects {
		if o.Visible() {
			least := l.turn(o.MinSize())
			total = fyne.NewSize(total.Width+least.Width+l.gap, max(total.Height, least.Height))
		}
	}
	return l.turn(total.Max(fyne.Size{}))
}

func (l line) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	var growers float32
	for _, o := range objects {
		if !o.Visible() {
			continue
		}
		if !l.across && o.Size().Width != size.Width {
			o.Resize(fyne.NewSize(size.Width, o.Size().Height)) // wrapped text learns its height from its width
		}
		if grows(o) {
			growers++
		}
	}
	room := l.turn(size)
	spare := max(0, room.Width-l.turn(l.MinSize(objects)).Width)
	var along float32
	for _, o := range objects {
		if !o.Visible() {
			continue
		}
		own := l.turn(o.MinSize())
		if grows(o) {
			own.Width += spare / growers
		}
		if !l.centre {
			own.Height = room.Height
		}
		at := l.turn(fyne.NewSize(along, (room.Height-own.Height)/2))
		o.Resize(l.turn(own))
		o.Move(fyne.NewPos(at.Width, at.Height))
		along += own.Width + l.gap
	}
}

// sized is a stack with a least size.
type sized struct {
	least fyne.Size
}

func (s sized) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return layout.NewStackLayout().MinSize(objects).Max(s.least)
}

func (sized) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	layout.NewStackLayout().Layout(objects, size)
}

// Sized gives an object a least width and height; 0 leaves that side as it is.
func Sized(width, height float32, o fyne.CanvasObject) *fyne.Container {
	return container.New(sized{fyne.NewSize(width, height)}, o)
}

// Bounded gives an object a least size that does not follow its contents. Fyne enlarges a
// window for good when its contents ask for more room, if only for the frame before their text is wrapped.
func Bounded(width, height float32, o fyne.CanvasObject) *fyne.Container {
	return container.New(bounded{sized{fyne.NewSize(width, height)}}, o)
}

type bounded struct{ sized }

func (b bounded) MinSize([]fyne.CanvasObject) fyne.Size { return b.least }

// Inset leaves a margin around an object.
func Inset(vertical, horizontal float32, o fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedLayout(vertical, vertical, horizontal, horizontal), o)
}

// Scroll lets an object be taller than its place, and leaves room for the scroll bar.
func Scroll(o fyne.CanvasObject) *fyne.Container {
	const bar = 11
	scroll := container.NewVScroll(container.New(layout.NewCustomPaddedLayout(0, 0, 0, bar), o))
	return container.New(layout.NewCustomPaddedLayout(0, 0, 0, -bar), scroll)
}

// Field sets a name above a control.
func Field(name string, control fyne.CanvasObject) *fyne.Container {
	return Column(3, Caption(name), control)
}

// Even sets objects side by side in equal widths.
func Even(objects ...fyne.CanvasObject) *fyne.Container {
	return container.New(even{}, objects...)
}

type even struct{}

func (even) MinSize(objects []fyne.CanvasObject) fyne.Size {
	least, n := layout.NewStackLayout().MinSize(objects), float32(len(objects))
	return fyne.NewSize(least.Width*n+Gap*(n-1), least.Height)
}

func (even) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	step := (size.Width + Gap) / float32(len(objects))
	for i, o := range objects {
		o.Resize(fyne.NewSize(step-Gap, size.Height))
		o.Move(fyne.NewPos(step*float32(i), 0))
	}
}

// Middle sets a card in the middle of a page that has nothing else.
func Middle(card fyne.CanvasObject) *fyne.Container {
	return Column(0, Space(), Row(Space(), Sized(640, 0, card), Space()), Space())
}

// Widescreen sets an object in the middle of its place, as large as a 16:9 screen can be there.
func Widescreen(o fyne.CanvasObject) *fyne.Container { return container.New(widescreen{}, o) }

type widescreen struct{ sized }

func (widescreen) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	fit := size.Min(fyne.NewSize(size.Height*16/9, size.Width*9/16))
	objects[0].Resize(fit)
	objects[0].Move(fyne.NewPos((size.Width-fit.Width)/2, (size.Height-fit.Height)/2))
}

// Replace gives a container new contents. If the keyboard was with one of the old
// controls, it goes to the new one in that place: Fyne would leave it with the old.
func Replace(c *fyne.Container, objects ...fyne.CanvasObject) {
	window, place := focusAmong(controls(c))
	c.Objects = objects
	c.Refresh()
	if window == nil {
		return
	}
	window.Unfocus()
	if now := controls(c); len(now) > 0 {
		window.Focus(now[min(place, len(now)-1)])
	}
}

// Reveal shows or hides an object, and does nothing if it is so already.
func Reveal(o fyne.CanvasObject, visible bool) {
	switch {
	case visible && !o.Visible():
		o.Show()
		o.Refresh()
	case !visible && o.Visible():
		o.Hide()
	}
}
