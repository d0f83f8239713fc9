package screen

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"paradigm/protocol"
	"paradigm/ui/internal/look"
)

// editor changes a protocol in a form, and redraws its timeline as it does.
type editor struct {
	form
	app      *App
	page     *page
	p        *protocol.Protocol
	origin   string // the file that p came from; "" for a built-in
	named    string // p's name there
	edited   bool
	checking latest[drafted]
	trial    *trialView
	sheets   []*sheet
	// everyPhase shows each class in all phases, and not only where it differs.
	everyPhase bool
}

// sheet is a tab of the editor. It is filled afresh whenever it comes to the
// front, as the other tabs may have changed the classes and phases that it lists.
type sheet struct {
	form
	editor *editor
	p      *protocol.Protocol
	name   string
	rows   func(*sheet) []fyne.CanvasObject
	column *fyne.Container
}

func (s *sheet) fill() {
	clear(s.problems)
	look.Replace(s.column, s.rows(s)...)
	s.editor.check()
}

// reshapes returns the handler of a button that changes which rows there are.
func (s *sheet) reshapes(edit func()) func() {
	return func() {
		edit()
		s.editor.edited = true
		s.fill()
	}
}

// showEditor edits a protocol from a file, or with no file a copy of a built-in one.
func (a *App) showEditor(p *protocol.Protocol, file string) {
	e := &editor{app: a, p: p.Clone(), origin: file, named: p.Name, trial: a.newTrialView()}
	if file == "" {
		e.p.Name, e.p.Title = "my-"+p.Name, ""
		e.p.Description = "Made from the protocol " + p.Name + "."
	}
	e.changed = func() {
		e.edited = true
		e.check()
	}
	e.sheets = []*sheet{
		{name: "Classes", rows: (*sheet).classes}, {name: "Phases", rows: (*sheet).phases},
		{name: "Instructions", rows: (*sheet).messages}, {name: "Decoding", rows: (*sheet).decoding},
	}
	var pages []look.Tab
	for _, s := range e.sheets {
		s.changed, s.editor, s.p, s.column = e.changed, e, e.p, look.Column(6)
		pages = append(pages, look.Tab{Name: s.name, Content: func() fyne.CanvasObject { return look.Scroll(s.column) }})
	}
	tabs := look.NewTabs(pages)
	tabs.OnSelected = func(i int) { e.sheets[i].fill() }
	e.page = &page{
		step: stepSetUp,
		body: look.Panes(look.Sized(290, 0, look.Card(look.Grow(look.Scroll(e.general())))), look.Grow(look.Column(look.Gap,
			look.Card(look.Panes(look.Grow(look.Column(10, e.trial.controls(), e.trial.timeline)), look.Sized(200, 0, look.Widescreen(e.trial.screen)))),
			look.Grow(look.Card(look.Grow(tabs.Container)))))),
		back: look.Button("Back", theme.NavigateBackIcon(), func() { a.leaveFor(a.showSetUp) }),
		next: look.Primary("Save and use", theme.DocumentSaveIcon(), func() { e.save(e.home()) }),
		unsaved: func() string {
			if !e.edited {
				return ""
			}
			return "Your changes to the protocol have not been saved."
		},
	}
	e.page.actions = []fyne.CanvasObject{look.Button("Save in a folder…", nil, func() {
		a.chooseFolder("Save the protocol and its media in", a.lastFolder(), func(dir string) { e.save(filepath.Join(dir, e.fileName())) })
	})}
	a.show(e.page)
	tabs.Select(0)
}

// check plans a copy of the protocol in the background, and shows its timeline or its fault.
func (e *editor) check() {
	p := e.p.Clone()
	e.checking.start(func() (drafted, error) { return draft(p, 0) }, func(d drafted, err error) {
		err = cmp.Or(e.unreadable(), err)
		look.Allow(e.page.next, err == nil)
		if err != nil {
			e.trial.preview.Disable()
			e.page.say(look.Caution, sentence(err.Error()))
			return
		}
		e.trial.set(d)
		if warnings := p.Warnings(); len(warnings) > 0 {
			e.page.say(look.Caution, sentence(warnings[0])+" See Decoding.")
		} else {
			e.page.say(look.Muted, "Will be saved as "+e.home())
		}
	})
}

// unreadable is the fault of a box, on any tab, whose text is no value.
func (e *editor) unreadable() error {
	err := e.problem()
	for _, s := range e.sheets {
		err = cmp.Or(err, s.problem())
	}
	return err
}

func (e *editor) general() fyne.CanvasObject {
	p := e.p
	return look.Column(10, look.Heading("Protocol"),
		e.text("Name", &p.Name, "short, as in file names"),
		e.text("Title", &p.Title, "the name"),
		look.Field("Description", e.entry(&p.Description, "").Lines(4)),
		look.Even(e.whole("Trials of each class", &p.Trials, ""), e.whole("Practice trials", &p.Practice, "none")),
		e.whole("Trials of each class between breaks", &p.Block, "no breaks"),
		e.value("Background", &p.Background),
		e.tick("With a model, give feedback", &p.Feedback))
}

func (s *sheet) messages() []fyne.CanvasObject {
	box := func(name string, text *string, lines int) fyne.CanvasObject {
		return look.Field(name, s.entry(text, "").Lines(lines))
	}
	p := s.p
	return []fyne.CanvasObject{
		box("Before the first trial", &p.Instructions, 6),
		look.Even(box("After the practice", &p.AfterPractice, 2), box("In each break", &p.AtBreak, 2), box("At the end", &p.AtEnd, 2)),
		look.Even(s.text("In a pause", &p.InPause, ""), s.text("To ask for the space bar", &p.GoOn, ""), s.text("Before a model's decision", &p.Decoded, "")),
	}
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
	p, problem := e.p.Clone(), e.unreadable()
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
