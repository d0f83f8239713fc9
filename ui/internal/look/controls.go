package look

import (
	"slices"

	"fyne.io/fyne/v2"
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
		PassOn(b, e)
	}
}

// FocusGained implements fyne.Focusable.
func (b *Pushbutton) FocusGained() {
	b.Button.FocusGained()
	bringIntoView(b)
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

// Dropdown is a drop-down list that leaves the keys it has no use for to the window.
type Dropdown struct{ widget.Select }

// Choice returns a drop-down list. changed is not called for the first selection.
func Choice(options []string, selected string, changed func(string)) *Dropdown {
	if selected != "" && !slices.Contains(options, selected) {
		options = append(slices.Clone(options), selected)
	}
	d := &Dropdown{}
	d.ExtendBaseWidget(d)
	d.Options, d.Selected, d.PlaceHolder, d.OnChanged = options, selected, "Choose…", changed
	return d
}

// FocusGained implements fyne.Focusable.
func (d *Dropdown) FocusGained() {
	d.Select.FocusGained()
	bringIntoView(d)
}

// TypedKey implements fyne.Focusable.
func (d *Dropdown) TypedKey(e *fyne.KeyEvent) {
	if windowKey(e) {
		PassOn(d, e)
	} else {
		d.Select.TypedKey(e)
	}
}

// Checkbox is a check box that leaves the keys it has no use for to the window.
type Checkbox struct{ widget.Check }

// Tick returns a check box. changed is not called for its first state.
func Tick(label string, on bool, changed func(bool)) *Checkbox {
	c := &Checkbox{}
	c.ExtendBaseWidget(c)
	c.Text, c.Checked, c.OnChanged = label, on, changed
	return c
}

// FocusGained implements fyne.Focusable.
func (c *Checkbox) FocusGained() {
	c.Check.FocusGained()
	bringIntoView(c)
}

// TypedKey implements fyne.Focusable.
func (c *Checkbox) TypedKey(e *fyne.KeyEvent) {
	if windowKey(e) {
		PassOn(c, e)
	}
}
