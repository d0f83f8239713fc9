package screen

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"paradigm/analysis/figure"
	"paradigm/analysis/report"
	"paradigm/session"
	"paradigm/ui/internal/look"
)

// result is the fourth step: the verdict in a sentence, and then its evidence.
type result struct {
	*job
	app   *App
	page  *page
	body  *fyne.Container
	shown *findings
	tabs  *look.Tabs
	meter *look.Meter
	stop  *look.Pushbutton
	// needResult are the buttons that are of no use before there is one, and needPerson those of none for a group.
	needResult, needPerson []*look.Pushbutton
	review                 *look.Pushbutton
}

func (a *App) showResult(j *job) {
	r := &result{job: j, app: a, body: look.Column(8), meter: look.NewMeter()}
	r.stop = look.Button("Cancel", nil, a.stopAnalysis)
	r.review = look.Button("Review", theme.VisibilityIcon(), func() { a.showReview(j) })
	train := look.Button("Train a model…", nil, r.askToTrain)
	all := look.Button("Export figures…", nil, r.settled(r.exportAll))
	save := look.Button("Save report…", theme.DocumentSaveIcon(), r.settled(func() {
		found := r.found
		a.saveFile("Save the report as", r.fileStem()+"_report.html", func(w io.Writer) error { return report.Write(w, found.Result, session.Software) })
	}))
	r.needResult, r.needPerson = []*look.Pushbutton{all, save}, []*look.Pushbutton{r.review, train}
	r.page = &page{
		step: stepResult, body: r.body, status: look.NewStatus(look.Muted, ""),
		actions: []fyne.CanvasObject{r.meter, r.stop, train, all, save},
		next:    look.Primary("New session", nil, a.showSetUp),
		keys:    map[fyne.KeyName]*look.Pushbutton{fyne.KeyR: r.review, fyne.KeyS: save},
		leave:   func() { j.changed = func() {} },
	}
	a.show(r.page)
	j.changed = r.update
	r.wait(look.Heading("Analysing…").Centred(), look.Caption(r.source()).Centred().Wrapped())
	r.update()
}

// wait fills the page while there is no result.
func (r *result) wait(objects ...fyne.CanvasObject) {
	look.Replace(r.body, append(r.runNews(), look.Grow(look.Middle(look.Card(objects...))))...)
}

func (r *result) update() {
	running, cancelled := r.cancel != nil, errors.Is(r.err, context.Canceled)
	look.Reveal(r.meter, running)
	look.Reveal(r.stop, running)
	r.meter.Set(share(r.progress))
	for _, button := range r.needResult {
		look.Allow(button, r.found != nil)
	}
	for _, button := range r.needPerson {
		look.Allow(button, r.found != nil && r.found.Cleaning != nil)
	}
	switch {
	case running && r.found != nil:
		r.stop.SetText("Stop refining")
		r.page.say(look.Muted, "A quick result. Refining its p-values…")
	case running:
		r.page.say(look.Muted, r.progress.Stage)
	case r.err != nil && r.found != nil && !cancelled:
		r.page.say(look.Bad, sentence("the p-values were not refined: "+r.err.Error()))
	case r.found != nil:
		r.page.say(look.Muted, r.found.Results[r.found.Best].Basis())
	default:
		r.page.say(look.Muted, "")
		why := look.Line(look.Bad, sentence(r.err.Error()))
		if cancelled {
			why = look.Line(look.Muted, "The analysis was cancelled.")
		}
		r.wait(look.Heading("No result"), why, look.Caption("The recording is safe: an analysis only reads it."), look.Row(look.Space(), r.otherSettings(),
			look.Button("Analyse again", theme.ViewRefreshIcon(), func() { r.app.analyse(r.again()) })))
	}
	if r.found != r.shown {
		r.shown = r.found
		r.fill()
	}
}

// settled does something with the result, asking first while its p-values may still change.
func (r *result) settled(do func()) func() {
	return func() {
		if r.cancel == nil {
			do()
			return
		}
		r.app.ask("The p-values are not final", "They are from the quick test, and the permutations that are running will replace them. The accuracies will stay as they are.",
			"Wait", answer{"Save the quick result", do})
	}
}

// source names what was analysed.
func (r *result) source() string {
	var names []string
	for _, path := range r.request.Paths {
		names = append(names, filepath.Base(path))
	}
	return some(names, 3)
}

func (r *result) fileStem() string {
	name := filepath.Base(r.request.Paths[0])
	return strings.TrimSuffix(strings.TrimSuffix(name, filepath.Ext(name)), "_eeg")
}

// runNews offers the rest of a run that ended early.
func (r *result) runNews() []fyne.CanvasObject {
	if o := r.outcome; o != nil && o.Done < o.Total {
		return []fyne.CanvasObject{r.app.remainderBanner(*o)}
	}
	return nil
}

func (r *result) fill() {
	f, selected := r.found, 0
	if r.tabs != nil {
		selected = r.tabs.Selected()
	}
	warnings := slices.Concat(f.problems, f.Warnings)
	if r.outcome != nil {
		warnings = append(warnings, r.outcome.Warnings...)
	}
	for _, audit := range f.audits {
		warnings = append(warnings, audit.Warnings...)
	}
	slices.Sort(warnings)
	warnings = slices.Compact(warnings)

	group := func(name string, group figure.Group, top ...func() fyne.CanvasObject) look.Tab {
		return look.Tab{Name: name, Content: func() fyne.CanvasObject { return look.Scroll(r.group(group, top)) }}
	}
	tabs := []look.Tab{
		{Name: "Result", Content: r.overview}, group("Scores", figure.Headline), group("Decoders", figure.Decoders, r.methods),
		group("Controls", figure.Controls), group("Data quality", figure.Quality), group("Timing", figure.Timing, r.timing),
	}
	if len(warnings) > 0 {
		tabs = append(tabs, look.Tab{Name: fmt.Sprintf("Warnings (%d)", len(warnings)), Content: func() fyne.CanvasObject {
			return look.Scroll(look.Column(0, look.Card(lines(look.Caution, warnings)...)))
		}})
	}
	r.tabs = look.NewTabs(tabs, r.otherSettings(), r.review)
	r.tabs.Select(selected)
	look.Replace(r.body, append(r.runNews(), r.verdictCard(), look.Grow(r.tabs.Container))...)
}

func (r *result) otherSettings() fyne.CanvasObject {
	return look.Button("Other decoders and settings", theme.SettingsIcon(), func() {
		r.app.showRecordings(r.request, func() { r.app.showResult(r.job) })
	})
}

func (r *result) verdictCard() fyne.CanvasObject {
	f, tone := r.found, verdictTone(r.found.Result)
	words := look.Column(4, look.Headline(f.Sentence).Wrapped())
	for _, trap := range f.Traps {
		words.Add(look.Line(look.Caution, sentence(trap.Message)))
	}
	if len(f.Advice) > 0 {
		words.Add(look.Body(strings.Join(f.Advice, " ")).Wrapped())
	}
	s := f.Settings
	facts := fmt.Sprintf("%s  ·  %g to %g s  ·  %s", r.source(), s.Window.From, s.Window.To, strings.Join(s.Decoders, ", "))
	if f.Cleaning != nil && f.Cleaning.Overruled > 0 {
		facts += "  ·  " + look.Count(f.Cleaning.Overruled, "decision") + " in review overruled the cleaning"
	}
	if f.Simulated {
		facts = "Simulated EEG  ·  " + facts
	}
	words.Add(look.Caption(facts).Clipped())
	stripe := look.NewDrawing(5, 0, func(p *look.Pen, size fyne.Size) { p.Box(0, 0, 5, size.Height, 2.5, look.Color(tone)) })
	return look.Card(look.Panes(stripe, look.Grow(words)))
}

func (r *result) exportAll() {
	var exports []export
	for _, f := range r.found.figures {
		exports = append(exports, figureExports(f)...)
	}
	for _, t := range r.found.tables {
		exports = append(exports, tableExport(t))
	}
	name := r.fileStem() + "_figures"
	r.app.chooseFolder("Export every figure (PNG, SVG) and table (TSV) to", r.app.lastFolder(), func(parent string) {
		done := r.page.status.Meanwhile("Exporting…")
		background(func() (string, error) { return writeAll(parent, name, exports) }, func(dir string, err error) {
			done()
			if !r.app.failed("Cannot export the figures", err) {
				r.app.saved(dir)
			}
		})
	})
}
