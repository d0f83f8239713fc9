package look

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"
)

// Pushbutton is a button with room around its words. It answers to Enter as well
// as to Space, and leaves other keys to the window.
type Pushbutton struct{ widget.Button }

// MinSize implements fyne.Widget.
func (b *Pushbutton) MinSize() fyne.Size {
	if b.Text == "" {
		return b.Button.MinSize()
	}
	return b.Button.MinSize().AddWidthHeight(10, 0)
}

// TypedKey implements fyne.Focusable.
func (b *Pushbutton) TypedKey(e *fyne.KeyEvent) {
	switch e.Name {
	case fyne.KeySpace, fyne.KeyReturn, fyne.KeyEnter:
		b.Tapped(nil)
	default:
		passOn(b, e)
	}
}

// passOn gives a key to the window, as if no control had the focus.
func passOn(from fyne.CanvasObject, e *fyne.KeyEvent) {
	if window := fyne.CurrentApp().Driver().CanvasForObject(from); window != nil && window.OnTypedKey() != nil {
		window.OnTypedKey()(e)
	}
}

// Button returns an ordinary button; icon may be nil.
func Button(label string, icon fyne.Resource, tapped func()) *Pushbutton {
	b := &Pushbutton{}
	b.ExtendBaseWidget(b)
	b.Text, b.Icon, b.OnTapped = label, icon, tapped
	return b
}

// Primary returns the button that takes a screen's next step.
func Primary(label string, icon fyne.Resource, tapped func()) *Pushbutton {
	b := Button(label, icon, tapped)
	b.Importance = widget.HighImportance
	return b
}

// Quiet returns a button with no background.
func Quiet(label string, icon fyne.Resource, tapped func()) *Pushbutton {
	b := Button(label, icon, tapped)
	b.Importance = widget.LowImportance
	return b
}

// Allow enables or disables a control, and does nothing if it is so already.
func Allow(control fyne.Disableable, allowed bool) {
	switch {
	case allowed && control.Disabled():
		control.Enable()
	case !allowed && !control.Disabled():
		control.Disable()
	}
}

// Press does what a click on a button would.
func Press(b *Pushbutton) {
	if b != nil && b.Visible() && !b.Disabled() {
		b.OnTapped()
	}
}

// Choice returns a drop-down list. changed is not called for the first selection.
func Choice(options []string, selected string, changed func(string)) *widget.Select {
	if selected != "" && !slices.Contains(options, selected) {
		options = append(slices.Clone(options), selected)
	}
	s := widget.NewSelect(options, changed)
	s.Selected = selected
	s.PlaceHolder = "Choose…"
	return s
}

// Tick returns a check box. changed is not called for its first state.
func Tick(label string, on bool, changed func(bool)) *widget.Check {
	c := widget.NewCheck(label, changed)
	c.Checked = on
	return c
}

// Entry is a text box that lets the window's shortcuts through.
type Entry struct{ widget.Entry }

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

// AcceptsTab implements fyne.Tabbable: Tab always moves on.
func (e *Entry) AcceptsTab() bool { return false }

// TypedKey implements fyne.Focusable.
func (e *Entry) TypedKey(key *fyne.KeyEvent) {
	if key.Name == fyne.KeyEscape || key.Name == fyne.KeyF1 {
		passOn(e, key)
	} else {
		e.Entry.TypedKey(key)
	}
}

// TypedShortcut implements fyne.Shortcutable.
func (e *Entry) TypedShortcut(s fyne.Shortcut) {
	e.Entry.TypedShortcut(s)
	if _, custom := s.(*desktop.CustomShortcut); !custom {
		return
	}
	if window, ok := fyne.CurrentApp().Driver().CanvasForObject(e).(fyne.Shortcutable); ok {
		window.TypedShortcut(s)
	}
}
