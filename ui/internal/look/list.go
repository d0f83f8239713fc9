package look

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
)

// doubleClick is the longest time between the two clicks that open a row.
const doubleClick = 500 * time.Millisecond

// List is a column of rows, of which only those in view are made. The arrow keys move its selection.
type List struct {
	widget.List
	// View is the list in its frame, which shows when it has the focus.
	View *fyne.Container
	// OnOpened, if set, is told a row that is double-clicked, or on which Enter is pressed.
	OnOpened func(row int)
	// OnToggled, if set, is told a row on which Space is pressed.
	OnToggled func(row int)

	selected int
	clicked  time.Time
	focused  bool
}

// NewList returns a list with no row selected. newRow makes a row's contents,
// and the function that fills them with the row of an index.
func NewList(length func() int, newRow func() (fyne.CanvasObject, func(int)), selected func(int)) *List {
	l := &List{selected: -1}
	l.ExtendBaseWidget(l)
	l.Length, l.HideSeparators = length, true
	l.CreateItem = func() fyne.CanvasObject {
		r := &listRow{list: l}
		r.ExtendBaseWidget(r)
		r.content, r.fill = newRow()
		return r
	}
	l.UpdateItem = func(i int, o fyne.CanvasObject) {
		r := o.(*listRow)
		r.index = i
		r.fill(i)
		r.content.Refresh()
	}
	l.OnSelected = func(i int) {
		l.selected = i
		selected(i)
	}
	l.OnUnselected = func(int) { l.selected = -1 }
	l.View = container.NewStack(Inset(2, 2, l), NewDrawing(0, 0, func(p *Pen, size fyne.Size) {
		if l.focused {
			p.FocusRing(size)
		}
	}))
	return l
}

// Step moves the selection by some rows.
func (l *List) Step(rows int) { l.Select(max(0, min(l.selected+rows, l.Length()-1))) }

// FocusGained implements fyne.Focusable.
func (l *List) FocusGained() { l.setFocused(true) }

// FocusLost implements fyne.Focusable.
func (l *List) FocusLost() { l.setFocused(false) }

func (l *List) setFocused(on bool) {
	l.focused = on
	l.View.Refresh()
}

// TypedKey implements fyne.Focusable.
func (l *List) TypedKey(e *fyne.KeyEvent) {
	const page = 10
	switch e.Name {
	case fyne.KeyUp, fyne.KeyDown:
		l.Step(Arrow(e))
	case fyne.KeyPageUp:
		l.Step(-page)
	case fyne.KeyPageDown:
		l.Step(page)
	case fyne.KeyReturn, fyne.KeyEnter:
		l.tell(l.OnOpened)
	case fyne.KeySpace:
		l.tell(l.OnToggled)
	default:
		PassOn(l, e)
	}
}

func (l *List) tell(listener func(row int)) {
	if l.selected >= 0 && listener != nil {
		listener(l.selected)
	}
}

// listRow tells a double click itself: Fyne's own would delay every single one.
type listRow struct {
	widget.BaseWidget
	list    *List
	index   int
	content fyne.CanvasObject
	fill    func(int)
}

func (r *listRow) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(r.content) }

func (r *listRow) Tapped(*fyne.PointEvent) {
	l := r.list
	if r.index == l.selected && time.Since(l.clicked) < doubleClick {
		l.clicked = time.Time{}
		l.tell(l.OnOpened)
		return
	}
	l.clicked = time.Now()
	if window := canvasOf(l); window != nil {
		window.Focus(l)
	}
	l.Select(r.index)
}
