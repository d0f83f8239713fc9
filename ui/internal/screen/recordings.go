package screen

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"paradigm/analysis"
	"paradigm/eeg/formats"
	"paradigm/ui/internal/look"
)

// recordings is the screen that chooses what to analyse, and how.
type recordings struct {
	form
	app     *App
	page    *page
	request analysis.Request
	files   *fyne.Container
	facts   *look.Text
	what    *fyne.Container
	// held is what the chosen files hold; nil while they are read, or if one cannot be.
	held    *holdings
	unfit   error
	reading latest[*holdings]
}

// holdings say what some recordings hold.
type holdings struct {
	*analysis.Contents
	summary string
}

func survey(paths []string) (*holdings, error) {
	if len(paths) == 0 {
		return nil, errors.New("tick a recording")
	}
	contents, err := analysis.Survey(analysis.Request{Paths: paths})
	if err != nil {
		return nil, err
	}
	h := &holdings{Contents: contents}
	if r, err := formats.Open(paths[0]); err == nil { // a study is no one recording
		r.Close()
		h.summary = fmt.Sprintf("%s: %s at %.5g Hz, %s", filepath.Base(paths[0]), look.Count(len(r.Channels), "channel"), r.RateHz,
			about(time.Duration(float64(r.Samples)/r.RateHz)*time.Second))
	}
	return h, nil
}

func (a *App) showRecordings(request analysis.Request, back func()) {
	r := &recordings{app: a, request: request, files: look.Column(0), facts: look.Caption("").Wrapped(), what: look.Column(10)}
	r.changed = r.judge
	add := func(paths ...string) {
		for _, path := range paths {
			if !slices.Contains(r.request.Paths, path) {
				r.request.Paths = append(slices.Clip(r.request.Paths), path)
			}
		}
		r.listFiles()
	}
	quick := look.Tick("The quick test alone, with no permutations", request.Permutations == analysis.QuickOnly, func(on bool) {
		if r.request.Permutations = 0; on {
			r.request.Permutations = analysis.QuickOnly
		}
	})
	r.page = &page{
		body: look.Panes(
			look.Sized(sideWidth, 0, look.Card(look.Heading("Recordings"), look.Caption("Files that are ticked are taken as runs of one person. A study's folder is analysed person by person.").Wrapped(), look.Grow(look.Scroll(r.files)), r.facts,
				look.Row(look.Button("Add from another folder…", theme.ContentAddIcon(), func() { a.chooseFile("Add a recording", func(path string) { add(path) }) })))),
			look.Sized(sideWidth, 0, look.Card(look.Heading("What to tell apart"), look.Grow(r.what))),
			look.Grow(look.Card(look.Heading("Decoders"), look.Caption("With none ticked: the protocol's own, or tangent. Trying several and keeping the best inflates an accuracy; tick them together, and the verdict allows for it.").Wrapped(),
				look.Grow(look.Scroll(look.Column(0, r.decoders(&r.request.Decoders), r.tick("With cnn-lstm, its table of bands by lobes (many minutes)", &r.request.LongCharts)))),
				look.Column(0, r.tick("Also each paper's own procedure (as published)", &r.request.AsPublished), quick)))),
		back:    look.Button("Back", theme.NavigateBackIcon(), back),
		next:    look.Primary("Analyse", theme.NavigateNextIcon(), r.analyse),
		dropped: func(paths []string) { add(paths...) },
	}
	a.show(r.page)
	r.listFiles()
}

// listFiles offers the chosen files, and the others of their kind in their folders.
func (r *recordings) listFiles() {
	offered := slices.Clone(r.request.Paths)
	for _, path := range r.request.Paths {
		entries, _ := os.ReadDir(filepath.Dir(path))
		for _, entry := range entries {
			if len(offered) < 200 && !entry.IsDir() && strings.EqualFold(filepath.Ext(entry.Name()), filepath.Ext(path)) {
				if other := filepath.Join(filepath.Dir(path), entry.Name()); !slices.Contains(offered, other) {
					offered = append(offered, other)
				}
			}
		}
	}
	slices.Sort(offered)
	ticks := form{changed: r.read}
	var rows []fyne.CanvasObject
	for _, path := range offered {
		rows = append(rows, ticks.member(shorten(filepath.Base(path), 36), path, &r.request.Paths))
	}
	look.Replace(r.files, rows...)
	r.read()
}

func (r *recordings) read() {
	paths := slices.Clone(r.request.Paths)
	r.held, r.unfit = nil, nil
	r.judge()
	r.reading.start(func() (*holdings, error) { return survey(paths) }, func(held *holdings, err error) {
		if r.held, r.unfit = held, err; err == nil {
			r.facts.Set(held.summary)
			r.listClasses()
		}
		r.judge()
	})
}

func (r *recordings) listClasses() {
	request, held := &r.request, r.held
	request.Classes = slices.DeleteFunc(slices.Clone(request.Classes), func(class string) bool {
		return !slices.ContainsFunc(held.Events, func(e analysis.EventCount) bool { return e.Name == class })
	})
	hint := "Tick the events that start a trial of each class."
	var parts []fyne.CanvasObject
	if len(held.Targets) == 0 {
		if request.Target = ""; len(request.Classes) == 0 {
			request.Classes = held.Classes
		}
		request.Window = cmp.Or(request.Window, held.Window, analysis.Window{To: 1})
	} else {
		parts = append(parts, look.Field("As the protocol “"+held.Protocol+"” defines",
			look.Choice(held.Targets, cmp.Or(request.Target, held.Targets[0]), func(name string) { request.Target = name })))
		hint = "Or tick events to take as the classes. A window of 0 to 0 is the protocol's."
	}
	list := look.Column(0)
	for _, e := range held.Events[:min(len(held.Events), 200)] {
		list.Add(look.Row(r.member(shorten(e.Name, 28), e.Name, &request.Classes), look.Space(), look.Caption(look.Count(e.Count, "event"))))
	}
	look.Replace(r.what, append(parts, look.Caption(hint).Wrapped(), look.Grow(look.Scroll(list)),
		look.Even(r.number("From (s after the event)", &request.Window.From), r.number("To (s)", &request.Window.To)))...)
}

func (r *recordings) judge() {
	err, window, classes := cmp.Or(r.unfit, r.problem()), r.request.Window, len(r.request.Classes)
	switch {
	case err != nil || r.held == nil:
	case len(r.held.Events) == 0:
		err = errors.New("these recordings hold no events, so they have no trials to decode")
	case classes == 1 || classes == 0 && len(r.held.Targets) == 0:
		err = errors.New("tick two or more kinds of event to tell apart")
	case window.To <= window.From && (window != analysis.Window{} || len(r.held.Targets) == 0):
		err = errors.New("the window must end after it starts")
	}
	look.Allow(r.page.next, err == nil && r.held != nil)
	switch {
	case err != nil:
		r.page.say(look.Caution, sentence(err.Error()))
	case r.held == nil:
		r.page.say(look.Muted, "Reading…")
	default:
		r.page.say(look.Good, "Ready. Other settings never replace the verdict that a protocol planned.")
	}
}

// analyse puts files and classes in order first, so that the order of the clicks cannot change the result.
func (r *recordings) analyse() {
	request := r.request
	request.Paths, request.Classes = slices.Sorted(slices.Values(request.Paths)), slices.Sorted(slices.Values(request.Classes))
	r.app.analyse(&job{request: request})
}
