package look

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Entry is a text box that lets the window's keys and shortcuts through.
type Entry struct {
	widget.Entry
	// OnArrow, if set, takes the Up and Down keys, as -1 and 1.
	OnArrow func(step int)
}

// NewEntry returns a text box of one line. changed is not called for its first text.
func NewEntry(text, hint string, changed func(string)) *Entry {
	e := &Entry{}
	e.ExtendBaseWidget(e)
	e.Text, e.PlaceHolder, e.OnChanged = text, hint, changed
	e.Wrapping = fyne.TextWrap(fyne.TextTruncateClip)
	return e
}

// Lines makes the box some lines high.
func (e *Entry) Lines(n int) *Entry {
	e.MultiLine, e.Wrapping = true, fyne.TextWrapWord
	e.SetMinRowsVisible(n)
	return e
}

// Replace sets the text, with the cursor at its end.
func (e *Entry) Replace(text string) {
	e.SetText(text)
	e.CursorColumn = len([]rune(text))
	e.Refresh()
}

// Flag outlines the box in red while it has a fault, once the keyboard has left it.
func (e *Entry) Flag(fault error) {
	e.AlwaysShowValidationError = true // without it, the fault could be neither set nor cleared
	e.SetValidationError(fault)
	e.AlwaysShowValidationError = fault != nil
	e.Refresh()
}

// Offering adds a menu of texts, which a button in the box or the Down key opens.
func (e *Entry) Offering(options func() []string) *Entry {
	open := func() {
		menu := fyne.NewMenu("")
		for _, text := range options() {
			menu.Items = append(menu.Items, fyne.NewMenuItem(text, func() { e.Replace(text) }))
		}
		if len(menu.Items) == 0 {
			menu.Items = []*fyne.MenuItem{{Label: "None found", Disabled: true}}
		}
		ShowMenu(menu, e)
	}
	e.ActionItem, e.OnArrow = Quiet("", theme.MenuDropDownIcon(), open), func(int) { open() }
	return e
}

// ShowMenu opens a menu under a control.
func ShowMenu(menu *fyne.Menu, under fyne.CanvasObject) {
	widget.ShowPopUpMenuAtRelativePosition(menu, canvasOf(under), fyne.NewPos(0, under.Size().Height), under)
}

// AcceptsTab implements fyne.Tabbable: Tab always moves on.
func (e *Entry) AcceptsTab() bool { return false }

// FocusGained implements fyne.Focusable.
func (e *Entry) FocusGained() {
	e.Entry.FocusGained()
	bringIntoView(e)
}

// TypedKey implements fyne.Focusable.
func (e *Entry) TypedKey(key *fyne.KeyEvent) {
	switch step := Arrow(key); {
	case windowKey(key):
		PassOn(e, key)
	case step != 0 && e.OnArrow != nil:
		e.OnArrow(step)
	default:
		e.Entry.TypedKey(key)
	}
}

// TypedShortcut implements fyne.Shortcutable.
func (e *Entry) TypedShortcut(s fyne.Shortcut) {
	e.Entry.TypedShortcut(s)
	if _, custom := s.(*desktop.CustomShortcut); !custom {
		return
	}
	if window, ok := canvasOf(e).(fyne.Shortcutable); ok {
		window.TypedShortcut(s)
	}
}
