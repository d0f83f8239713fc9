package screen

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"paradigm/analysis"
	"paradigm/protocol"
	"paradigm/ui/internal/look"
)

// The widths of the editor's columns.
const (
	nameWidth  = 84
	lastsWidth = 104
	showsWidth = 150
	playsWidth = 140
)

// editor changes a protocol in a form, and redraws its timeline as it does.
type editor struct {
	form
	app     *App
	page    *page
	p       *protocol.Protocol
	origin  string // the file that p came from; "" for a built-in
	named   string // p's name there
	edits   int
	trial   *trialView
	classes *fyne.Container
	phases  *fyne.Container
}

// showEditor edits a protocol from a file, or with no file a copy of a built-in one.
func (a *App) showEditor(p *protocol.Protocol, file string) {
	e := &editor{app: a, p: p.Clone(), origin: file, named: p.Name, trial: a.newTrialView(), classes: look.Column(12), phases: look.Column(6)}
	if file == "" {
		e.p.Name = "my-" + p.Name
	}
	e.changed = func() {
		e.edits++
		e.check()
	}
	tab := func(name string, content fyne.CanvasObject) look.Tab {
		return look.Tab{Name: name, Content: func() fyne.CanvasObject { return look.Scroll(content) }}
	}
	tabs := look.NewTabs([]look.Tab{tab("Classes", e.classes), tab("Phases", e.phases), tab("Instructions", e.messages()), tab("Decoding", e.decoding())})
	tabs.Select(0)
	e.listClasses()
	e.page = &page{
		step: stepSetUp,
		body: look.Panes(look.Sized(290, 0, look.Card(look.Grow(look.Scroll(e.general())))), look.Grow(look.Column(look.Gap,
			look.Card(look.Panes(look.Grow(look.Column(10, e.trial.controls(), e.trial.timeline)), look.Sized(200, 0, look.Widescreen(e.trial.screen)))),
			look.Grow(look.Card(look.Grow(tabs.Container)))))),
		back: look.Button("Back", theme.NavigateBackIcon(), func() { a.leaveFor(a.showSetUp) }),
		next: look.Primary("Save and use", theme.DocumentSaveIcon(), func() { e.save(e.home()) }),
		unsaved: func() string {
			if e.edits == 0 {
				return ""
			}
			return "Your changes to the protocol have not been saved."
		},
	}
	e.page.actions = []fyne.CanvasObject{look.Button("Save in a folder…", nil, func() {
		a.chooseFolder("Save the protocol and its media in", a.lastFolder(), func(dir string) { e.save(filepath.Join(dir, e.fileName())) })
	})}
	a.show(e.page)
	e.check()
}

// check plans a copy of the protocol in the background, and shows its timeline or its fault.
func (e *editor) check() {
	p, edits := e.p.Clone(), e.edits
	background(func() (drafted, error) { return draft(p, 0) }, func(d drafted, err error) {
		if edits != e.edits {
			return
		}
		err = cmp.Or(e.problem(), err)
		look.Allow(e.page.next, err == nil)
		if err != nil {
			e.trial.preview.Disable()
			e.page.say(look.Caution, sentence(err.Error()))
			return
		}
		e.trial.set(d)
		e.page.say(look.Muted, "Will be saved as "+e.home())
	})
}

func (e *editor) general() fyne.CanvasObject {
	p := e.p
	return look.Column(10, look.Heading("Protocol"),
		e.text("Name", &p.Name, "short, as in file names"),
		e.text("Title", &p.Title, ""),
		look.Field("Description", e.entry(&p.Description, "").Lines(4)),
		look.Even(e.whole("Trials of each class", &p.Trials, ""), e.whole("Practice trials", &p.Practice, "none")),
		e.whole("Trials of each class between breaks", &p.Block, "no breaks"),
		e.value("Background", &p.Background),
		e.tick("With a model, give feedback", &p.Feedback))
}

// listClasses fills the Classes tab, and the Phases tab, which classes can change.
func (e *editor) listClasses() {
	clear(e.problems)
	rows := []fyne.CanvasObject{look.Row(look.Sized(150, 0, look.Caption("Name")), look.Sized(nameWidth, 0, look.Caption("During")),
		look.Grow(look.Caption("Shows")), look.Sized(playsWidth+40, 0, look.Caption("Plays")))}
	for i := range e.p.Classes {
		rows = append(rows, e.classRow(i))
	}
	add := look.Button("Add a class", theme.ContentAddIcon(), func() {
		n := len(e.p.Classes) + 1
		for slices.ContainsFunc(e.p.Classes, func(c protocol.Class) bool { return c.Name == fmt.Sprint("class ", n) }) {
			n++
		}
		e.p.AddClass(fmt.Sprint("class ", n))
		e.listClasses()
		e.changed()
	})
	look.Replace(e.classes, append(rows, look.Row(add, look.Grow(look.Caption("Rename a class, and the word that it shows follows. Trigger codes are assigned for you.").Wrapped())))...)
	e.listPhases()
}

// presents reports whether anything is shown or played.
func presents(c protocol.Content) bool { return shows(c) || c.Sound != "" || len(c.Beats) > 0 }

func shows(c protocol.Content) bool {
	return c.Text+c.Picture+string(c.Shape) != "" || len(c.Texts)+len(c.Pictures) > 0
}

func (e *editor) classRow(i int) fyne.CanvasObject {
	phases := look.Column(4)
	fill := func() {
		var rows []fyne.CanvasObject
		class := e.p.Classes[i]
		for _, phase := range e.p.Phases {
			c, own := class.During[phase.Name]
			if !own || !presents(c) && c.Lasts.Max == 0 && presents(phase.Content) {
				continue // the class differs there by its code alone
			}
			rows = append(rows, look.Row(look.Sized(nameWidth, 0, look.Body(phase.Name).Clipped()),
				look.Grow(e.contentRow(class.Name, "as the phase", c, true, func(c protocol.Content) { class.During[phase.Name] = c }))))
		}
		look.Replace(phases, rows...)
	}
	fill()
	name := e.parsed(fmt.Sprint("Class ", i+1), e.p.Classes[i].Name, "name", func(name string) error {
		if name == "" {
			return errors.New("give it a name")
		}
		if at := slices.IndexFunc(e.p.Classes, func(c protocol.Class) bool { return c.Name == name }); at >= 0 && at != i {
			return errors.New("another class has that name")
		}
		e.p.RenameClass(i, name)
		fill()
		return nil
	})
	remove := look.Quiet("", theme.DeleteIcon(), func() {
		e.p.RemoveClass(i)
		e.listClasses()
		e.changed()
	})
	look.Allow(remove, len(e.p.Classes) > 2)
	return look.Row(look.Sized(150, 0, name), look.Grow(phases), remove)
}

func (e *editor) listPhases() {
	rows := []fyne.CanvasObject{look.Row(look.Sized(nameWidth, 0, look.Caption("Phase")), look.Sized(lastsWidth, 0, look.Caption("Lasts")),
		look.Grow(look.Caption("Shows")), look.Sized(playsWidth, 0, look.Caption("Plays")))}
	for i := range e.p.Phases {
		phase := &e.p.Phases[i]
		var lasts fyne.CanvasObject = look.Caption(byClass)
		if phase.Lasts.Max > 0 {
			lasts = e.valueBox("The length of "+phase.Name, &phase.Lasts)
		}
		unset := "nothing"
		if slices.ContainsFunc(e.p.Classes, func(c protocol.Class) bool { return shows(c.During[phase.Name]) }) {
			unset = byClass
		}
		rows = append(rows, look.Row(look.Sized(nameWidth, 0, look.Body(phase.Name).Clipped()), look.Sized(lastsWidth, 0, lasts),
			look.Grow(e.contentRow(phase.Name, unset, phase.Content, false, func(c protocol.Content) {
				c.Lasts = phase.Lasts
				phase.Content = c
			}))))
	}
	look.Replace(e.phases, append(rows, look.Caption("A length is “2s”, “300ms”, or a range to draw from, “1.5s to 2s”. What a class shows or plays goes before what is set here.").Wrapped())...)
}

func (e *editor) messages() fyne.CanvasObject {
	box := func(name string, text *string, lines int) fyne.CanvasObject {
		return look.Field(name, e.entry(text, "").Lines(lines))
	}
	return look.Column(10, box("Before the first trial", &e.p.Instructions, 6),
		look.Even(box("After the practice", &e.p.AfterPractice, 3), box("In each break", &e.p.AtBreak, 3), box("At the end", &e.p.AtEnd, 3)),
		look.Even(e.text("In a pause", &e.p.InPause, ""), e.text("To ask for the space bar", &e.p.GoOn, ""), e.text("Before a model's decision", &e.p.Decoded, "")))
}

func (e *editor) decoding() fyne.CanvasObject {
	column := look.Column(10)
	for i := range e.p.Decode {
		d := &e.p.Decode[i]
		column.Add(look.Row(look.Body(fmt.Sprintf("Decode “%s” from", d.Name)),
			look.Sized(84, 0, e.valueBox("The start of "+d.Name, &d.Window.From)), look.Body("to"),
			look.Sized(84, 0, e.valueBox("The end of "+d.Name, &d.Window.To)), look.Body(fmt.Sprintf("after the onset of “%s”", d.Window.Phase))))
	}
	column.Add(look.Caption("The verdict rests on the decoders named here, before any data exist. Each one more raises the bar for all.").Wrapped())
	column.Add(e.decoders(&e.p.Decoders))
	return column
}

// decoders returns a check box for each decoder.
func (f *form) decoders(chosen *[]string) fyne.CanvasObject {
	list := look.Column(0)
	for _, d := range analysis.Decoders() {
		list.Add(look.Row(look.Sized(140, 0, f.member(d.Name, d.Name, chosen)), look.Grow(look.Caption(sentence(d.Summary)).Clipped())))
	}
	return list
}

// fileName is the protocol's name with only what every file system takes.
func (e *editor) fileName() string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return '-'
	}, e.p.Name) + ".toml"
}

// home is the protocol's own file or, for a new name, one among the user's protocols.
func (e *editor) home() string {
	if e.origin != "" && e.p.Name == e.named {
		return e.origin
	}
	return filepath.Join(protocolsFolder(), e.fileName())
}

func (e *editor) save(file string) {
	p, problem := e.p.Clone(), e.problem()
	write := func() {
		attempt(func() error {
			if problem != nil {
				return problem
			}
			return p.SaveAs(file)
		}, func(err error) {
			if !e.app.failed("Cannot save the protocol", err) {
				e.app.config.Protocol, e.app.config.Trials = file, 0
				e.app.showSetUp()
			}
		})
	}
	if _, err := os.Stat(file); err == nil && file != e.origin {
		e.app.ask("Replace that protocol?", file+" exists already. Past sessions keep their own copy of it.", "Cancel", answer{"Replace", write})
		return
	}
	write()
}
