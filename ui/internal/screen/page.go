package screen

import (
	"fyne.io/fyne/v2"

	"paradigm/ui/internal/look"
)

// The four steps of a session. Pages outside them have step 0.
const (
	stepSetUp = iota + 1
	stepCheck
	stepRun
	stepResult
)

// sideWidth is the width of the column beside traces.
const sideWidth = 340

// page is what a screen puts in the window.
type page struct {
	step int
	body fyne.CanvasObject
	// The bar at the foot holds back, status, actions and next, in that order; any
	// may be nil. Escape presses back, and Enter presses next.
	back, next *look.Pushbutton
	status     *look.Status
	actions    []fyne.CanvasObject
	// keys are pressed with Ctrl.
	keys map[fyne.KeyName]*look.Pushbutton
	// focus is the control that has the keyboard at first.
	focus fyne.Focusable
	// unsaved, if set, says what leaving now would lose; "" for nothing.
	unsaved func() string
	// dropped, if set, takes the files dropped on the window.
	dropped func(paths []string)
	// leave, if set, is called when another page takes the window.
	leave func()
}

// say sets the page's status line.
func (p *page) say(tone fyne.ThemeColorName, text string) {
	if p.status == nil {
		p.status = look.NewStatus(tone, text)
	}
	p.status.Set(tone, text)
}

func (p *page) foot() fyne.CanvasObject {
	var row []fyne.CanvasObject
	if p.back != nil {
		row = append(row, p.back)
	}
	if p.status == nil {
		p.say(look.Muted, "")
	}
	row = append(append(row, look.Grow(p.status.Container)), p.actions...)
	if p.next != nil {
		row = append(row, look.Sized(130, 0, p.next))
	}
	return look.Bar(row...)
}

// show gives the window to a page.
func (a *App) show(p *page) {
	canvas := a.window.Canvas()
	if a.page != nil {
		if a.page.leave != nil {
			a.page.leave()
		}
		for key := range a.page.keys {
			canvas.RemoveShortcut(control(key))
		}
	}
	a.page = p
	for key, button := range p.keys {
		a.bind(key, func() { look.Press(button) })
	}
	a.steps.Set(p.step)
	for _, button := range a.places {
		look.Allow(button, a.live == nil)
	}
	canvas.Unfocus()
	look.Replace(a.body, look.Grow(look.Bounded(0, 0, look.Inset(look.Gap, look.Gap+2, p.body))), p.foot())
	if p.focus != nil {
		canvas.Focus(p.focus)
	}
}

// leaveFor goes elsewhere, asking first if the page has work that would be lost.
func (a *App) leaveFor(elsewhere func()) {
	if a.page.unsaved == nil || a.page.unsaved() == "" {
		elsewhere()
		return
	}
	a.ask("Leave without saving?", a.page.unsaved(), "Stay", answer{"Discard changes", elsewhere})
}
