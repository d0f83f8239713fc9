package screen

import (
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"paradigm/ui/internal/look"
)

// answer is a button of a question.
type answer struct {
	label string
	do    func()
}

// dialog is a box over the page.
type dialog struct {
	*widget.PopUp
	// first changes nothing, and Escape presses it. last is the answer that the dialog leads to.
	first, last *look.Pushbutton
}

// popUp shows a dialog. Its first button, called dismiss, changes nothing and has
// the keyboard. With no such name, the first answer takes its place.
func (a *App) popUp(title string, content fyne.CanvasObject, dismiss string, answers ...answer) *dialog {
	if dismiss != "" {
		answers = append([]answer{{dismiss, func() {}}}, answers...)
	}
	d, buttons := &dialog{}, look.Row(look.Space())
	for i, choice := range answers {
		d.last = look.Button(choice.label, nil, func() {
			d.Hide()
			choice.do()
		})
		if i == 0 {
			d.first = d.last
		} else if i == len(answers)-1 {
			d.last.Importance = widget.HighImportance
		}
		buttons.Add(look.Sized(90, 0, d.last))
	}
	column := look.Sized(500, 0, look.Inset(look.Gap, look.Gap+2, look.Column(look.Gap, look.Heading(title).Wrapped(), content, buttons)))
	column.Resize(column.MinSize()) // wraps the text, which settles the height
	d.PopUp = widget.NewModalPopUp(column, a.window.Canvas())
	a.dialogs = append(slices.DeleteFunc(a.dialogs, func(old *dialog) bool { return !old.Visible() }), d)
	d.Show()
	a.window.Canvas().Focus(d.first)
	return d
}

func (a *App) ask(title, question, dismiss string, answers ...answer) {
	a.popUp(title, look.Body(question).Wrapped(), dismiss, answers...)
}

// failed reports err, if there is one, and says whether there was.
func (a *App) failed(title string, err error) bool {
	if err != nil {
		a.popUp(title, look.Line(look.Bad, sentence(err.Error())), "Close")
	}
	return err != nil
}

// saved says where a file or folder was written, and offers to open it.
func (a *App) saved(path string) {
	a.ask("Saved", path, "Close", answer{"Open it", func() {
		a.failed("Cannot open it", fyne.CurrentApp().OpenURL(&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}))
	}})
}

// dismissDialogs closes questions that events have overtaken.
func (a *App) dismissDialogs() {
	overlays := a.window.Canvas().Overlays()
	for top := overlays.Top(); top != nil; top = overlays.Top() {
		overlays.Remove(top)
	}
	a.dialogs = nil
}
