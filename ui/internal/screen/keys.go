package screen

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"paradigm/ui/internal/look"
)

func control(key fyne.KeyName) fyne.Shortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault}
}

// bind makes Ctrl and a key do something, except under a dialog.
func (a *App) bind(key fyne.KeyName, do func()) {
	a.window.Canvas().AddShortcut(control(key), func(fyne.Shortcut) {
		if a.window.Canvas().Overlays().Top() == nil {
			do()
		}
	})
}

// typed takes the keys that no control has a use for.
func (a *App) typed(e *fyne.KeyEvent) {
	canvas := a.window.Canvas()
	if top := canvas.Overlays().Top(); top != nil {
		for _, d := range a.dialogs {
			if top == d.PopUp && e.Name == fyne.KeyEscape {
				look.Press(d.first)
				break
			}
		}
		return
	}
	switch e.Name {
	case fyne.KeyReturn, fyne.KeyEnter:
		look.Press(a.page.next)
	case fyne.KeyEscape:
		look.Press(a.page.back)
	case fyne.KeyPageUp:
		look.Page(a.page.body, canvas.Focused(), -0.8)
	case fyne.KeyPageDown:
		look.Page(a.page.body, canvas.Focused(), 0.8)
	case fyne.KeyF1:
		a.showKeys()
	}
}

func (a *App) showKeys() {
	list := look.Column(6)
	for _, key := range [][2]string{
		{"Tab, Shift+Tab", "Move between controls; Space presses one"},
		{"Arrows", "Move in a list, the traces or a timeline"},
		{"Page Up, Page Down", "Scroll"},
		{"Ctrl+Enter", "The next step: the blue button at the lower right"},
		{"Escape", "Back, or close a question"},
		{"Ctrl+N, Ctrl+L, Ctrl+O", "New session, the study, open recordings"},
		{"Ctrl+T, Ctrl+U", "While checking: test the trigger, test the sound"},
		{"Ctrl+P, Ctrl+D, Ctrl+E", "In a run: pause or resume, void the trial, stop"},
		{"Ctrl+R, Ctrl+S", "On a result: review, save the report"},
		{"Ctrl+Q", "Close the app"},
	} {
		list.Add(look.Row(look.Sized(170, 0, look.Strong(key[0])), look.Body(key[1])))
	}
	a.popUp("Keys", list, "Close")
}
