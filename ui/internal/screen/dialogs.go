package screen

import (
	"errors"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/storage"
	"fyne.io/fyne/v2/widget"

	"paradigm/ui/internal/look"
)

// background does work away from the interface, and hands its outcome to done on the interface's goroutine.
func background[T any](work func() (T, error), done func(T, error)) {
	go func() {
		value, err := work()
		fyne.Do(func() { done(value, err) })
	}()
}

// attempt is background for work that has no value.
func attempt(work func() error, done func(error)) {
	background(func() (struct{}, error) { return struct{}{}, work() }, func(_ struct{}, err error) { done(err) })
}

// sentence gives a message its full stop, and its capital unless it opens with a file's name or the like.
func sentence(text string) string {
	text = strings.TrimSpace(text)
	word, _, _ := strings.Cut(text, " ")
	if first, n := utf8.DecodeRuneInString(text); n > 0 && !strings.ContainsAny(word, `./\_:0123456789`) {
		text = string(unicode.ToUpper(first)) + text[n:]
	}
	if text != "" && !strings.ContainsAny(text[len(text)-1:], ".?!") {
		text += "."
	}
	return text
}

// answer is a button of a question.
type answer struct {
	label string
	do    func()
}

// popUp shows a dialog. Its first button, called dismiss, changes nothing and has
// the keyboard. With no such name, the first answer takes its place.
func (a *App) popUp(title string, content fyne.CanvasObject, dismiss string, answers ...answer) *widget.PopUp {
	if dismiss != "" {
		answers = append([]answer{{dismiss, func() {}}}, answers...)
	}
	var box *widget.PopUp
	var safe *look.Pushbutton
	buttons := look.Row(look.Space())
	for i, choice := range answers {
		button := look.Button(choice.label, nil, func() {
			box.Hide()
			choice.do()
		})
		if i == 0 {
			safe = button
		} else if i == len(answers)-1 {
			button.Importance = widget.HighImportance
		}
		buttons.Add(look.Sized(90, 0, button))
	}
	column := look.Sized(500, 0, look.Inset(look.Gap, look.Gap+2, look.Column(look.Gap, look.Heading(title).Wrapped(), content, buttons)))
	column.Resize(column.MinSize()) // wraps the text, which settles the height
	box = widget.NewModalPopUp(column, a.window.Canvas())
	a.dialog, a.dismiss = box, safe
	box.Show()
	a.window.Canvas().Focus(safe)
	return box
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
}

func (a *App) showKeys() {
	list := look.Column(6)
	for _, key := range [][2]string{
		{"Tab, Shift+Tab", "Move between controls; Space presses one"},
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

// browse shows a file dialog in the nearest folder to start that exists.
func (a *App) browse(d *dialog.FileDialog, title, start string) {
	for start, _ = filepath.Abs(start); start != filepath.Dir(start); start = filepath.Dir(start) {
		if folder, err := storage.ListerForURI(storage.NewFileURI(start)); err == nil {
			d.SetLocation(folder)
			break
		}
	}
	d.SetTitleText(title)
	d.SetView(dialog.ListView)
	d.Show()
	d.Resize(a.window.Canvas().Size().Min(fyne.NewSize(880, 580)))
}

func localPath(uri fyne.URI) string { return filepath.FromSlash(uri.Path()) }

// lastFolder is where a file was last chosen.
func (a *App) lastFolder() string {
	home, _ := os.UserHomeDir()
	return a.settings.StringWithFallback(folderSetting, home)
}

// chooseFile asks for a file with one of some extensions, or with none given for any file.
func (a *App) chooseFile(title string, chosen func(path string), extensions ...string) {
	a.chooseFileIn(a.lastFolder(), title, func(path string) {
		a.settings.SetString(folderSetting, filepath.Dir(path))
		chosen(path)
	}, extensions...)
}

func (a *App) chooseFileIn(start, title string, chosen func(path string), extensions ...string) {
	d := dialog.NewFileOpen(func(file fyne.URIReadCloser, err error) {
		if a.failed("Cannot open that file", err) || file == nil {
			return
		}
		file.Close()
		chosen(localPath(file.URI()))
	}, a.window)
	if len(extensions) > 0 {
		d.SetFilter(storage.NewExtensionFileFilter(extensions))
	}
	a.browse(d, title, start)
}

func (a *App) chooseFolder(title, start string, chosen func(path string)) {
	d := dialog.NewFolderOpen(func(folder fyne.ListableURI, err error) {
		if !a.failed("Cannot open that folder", err) && folder != nil {
			chosen(localPath(folder))
		}
	}, a.window)
	d.SetConfirmText("Choose this folder")
	a.browse(d, title, start)
}

// saveFile asks for a file of the same kind as name, and writes it in the background.
func (a *App) saveFile(title, name string, write func(io.Writer) error) {
	status := a.page.status
	d := dialog.NewFileSave(func(file fyne.URIWriteCloser, err error) {
		if a.failed("Cannot save there", err) || file == nil {
			return
		}
		path := localPath(file.URI())
		a.settings.SetString(folderSetting, filepath.Dir(path))
		done := status.Meanwhile("Saving…")
		attempt(func() error { return errors.Join(write(file), file.Close()) }, func(err error) {
			done()
			if !a.failed("Cannot save "+filepath.Base(path), err) {
				a.saved(path)
			}
		})
	}, a.window)
	d.SetFileName(name)
	d.SetFilter(storage.NewExtensionFileFilter([]string{filepath.Ext(name)}))
	a.browse(d, title, a.lastFolder())
}
