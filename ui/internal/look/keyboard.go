package look

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
)

// Fyne gives every key to the control with the focus, and does not scroll to that
// control. The controls of this package mend both, with the functions here.

func canvasOf(o fyne.CanvasObject) fyne.Canvas { return fyne.CurrentApp().Driver().CanvasForObject(o) }

// windowKey reports whether a key is the window's, whichever control has the focus.
func windowKey(e *fyne.KeyEvent) bool {
	return slices.Contains([]fyne.KeyName{fyne.KeyEscape, fyne.KeyF1, fyne.KeyPageUp, fyne.KeyPageDown}, e.Name)
}

// Arrow is -1 for the Up key, 1 for Down, and 0 for any other.
func Arrow(e *fyne.KeyEvent) int {
	switch e.Name {
	case fyne.KeyUp:
		return -1
	case fyne.KeyDown:
		return 1
	}
	return 0
}

// PassOn gives a key to the window, as if no control had the focus.
func PassOn(from fyne.CanvasObject, e *fyne.KeyEvent) {
	if window := canvasOf(from); window != nil && window.OnTypedKey() != nil {
		window.OnTypedKey()(e)
	}
}

// controls lists what can take the keyboard within an object, in the order of the Tab key.
func controls(o fyne.CanvasObject) (all []fyne.Focusable) {
	switch o := o.(type) {
	case *container.Scroll:
		return controls(o.Content)
	case fyne.Focusable:
		return []fyne.Focusable{o}
	case *fyne.Container:
		for _, child := range o.Objects {
			if child.Visible() {
				all = append(all, controls(child)...)
			}
		}
	}
	return all
}

// focusAmong finds the control that has the keyboard, and its window; nil if none of these has.
func focusAmong(all []fyne.Focusable) (fyne.Canvas, int) {
	for _, window := range fyne.CurrentApp().Driver().AllWindows() {
		if place := slices.Index(all, window.Canvas().Focused()); place >= 0 {
			return window.Canvas(), place
		}
	}
	return nil, 0
}

// scrolls lists the scrolling areas that show within an object, but not those inside them.
func scrolls(o fyne.CanvasObject) (all []*container.Scroll) {
	switch o := o.(type) {
	case *container.Scroll:
		return []*container.Scroll{o}
	case *widget.PopUp:
		return scrolls(o.Content)
	case *fyne.Container:
		for _, child := range o.Objects {
			if child.Visible() {
				all = append(all, scrolls(child)...)
			}
		}
	}
	return all
}

// offset is how far below the top of an object one of its parts is, if it is among them.
func offset(part, within fyne.CanvasObject) (y float32, found bool) {
	if c, ok := within.(*fyne.Container); ok {
		for _, child := range c.Objects {
			if y, found := offset(part, child); found {
				return child.Position().Y + y, true
			}
		}
	}
	return 0, part == within
}

// bringIntoView scrolls a control into sight.
func bringIntoView(control fyne.CanvasObject) {
	window := canvasOf(control)
	if window == nil {
		return
	}
	for _, scroll := range slices.Concat(scrolls(window.Content()), scrolls(window.Overlays().Top())) {
		if top, found := offset(control, scroll.Content); found {
			const name = 24 // room for a field's name
			least, most := top+control.Size().Height-scroll.Size().Height, top-name
			scroll.ScrollToOffset(fyne.NewPos(0, max(0, least, min(scroll.Offset.Y, most))))
		}
	}
}

// Page scrolls an object by a share of a page: its area that holds the focus, or else all its areas.
func Page(o fyne.CanvasObject, focus fyne.Focusable, share float32) {
	areas := scrolls(o)
	if control, ok := focus.(fyne.CanvasObject); ok {
		for _, scroll := range areas {
			if _, found := offset(control, scroll.Content); found {
				areas = []*container.Scroll{scroll}
			}
		}
	}
	for _, scroll := range areas {
		scroll.Scrolled(&fyne.ScrollEvent{Scrolled: fyne.NewDelta(0, -share*scroll.Size().Height)})
	}
}
