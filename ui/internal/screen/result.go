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
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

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
	tabs  *container.AppTabs
	meter *look.Meter
	stop  *widget.Button
	// needResult are the buttons that are of no use before there is one.
	needResult []*widget.Button
	review     *widget.Button
}

func (a *App) showResult(j *job) {
	r := &result{job: j, app: a, body: look.Column(8), meter: look.NewMeter()}
	r.stop = look.Button("Cancel", nil, a.stopAnalysis)
	r.review = look.Button("Review", theme.VisibilityIcon(), func() { a.showReview(j) })
	train := look.Button("Train a model…", nil, r.askToTrain)
	all := look.Button("Export figures…", nil, r.exportAll)
	save := look.Button("Save report…", theme.DocumentSaveIcon(), func() {
		found := r.found
		a.saveFile("Save the report as", r.fileStem()+"_report.html", func(w io.Writer) error { return report.Write(w, found.Result, session.Software) })
	})
	r.needResult = []*widget.Button{train, all, save}
	r.page = &page{
		step: stepResult, body: r.body, status: look.NewStatus(look.Muted, ""),
		actions: []fyne.CanvasObject{r.meter, r.stop,
			look.Button("Other settings…", nil, func() { a.showRecordings(j.request) }), r.review, train, all, save},
		next:  look.Primary("New session", nil, a.showSetUp),
		keys:  map[fyne.KeyName]*widget.Button{fyne.KeyR: r.review, fyne.KeyS: save},
		leave: func() { j.changed = func() {} },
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
	look.Allow(r.review, r.found != nil && r.found.Cleaning != nil)
	switch {
	case running && r.found != nil:
		r.page.status.Set(look.Muted, "A quick result. Refining its p-values…")
	case running:
		r.page.status.Set(look.Muted, r.progress.Stage)
	case r.err != nil && r.found != nil && !cancelled:
		r.page.status.Set(look.Bad, sentence("the p-values were not refined: "+r.err.Error()))
	case r.found != nil:
		r.page.status.Set(look.Muted, r.test())
	default:
		r.page.status.Set(look.Muted, "")
		why := look.Line(look.Bad, sentence(r.err.Error()))
		if cancelled {
			why = look.Line(look.Muted, "The analysis was cancelled.")
		}
		r.wait(look.Heading("No result"), why, look.Row(look.Grow(look.Caption("The recording is safe: an analysis only reads it.")),
			look.Button("Analyse again", theme.ViewRefreshIcon(), func() { r.app.analyse(r.again()) })))
	}
	if r.found != r.shown {
		r.shown = r.found
		r.fill()
	}
}

// test names the test behind the sentence's p-value.
func (r *result) test() string {
	if len(r.found.Results) == 0 {
		return ""
	}
	best := r.found.Results[r.found.Best]
	if best.Permutations > 0 {
		return fmt.Sprintf("p from %s.", look.Count(best.Permutations, "permutation"))
	}
	return "p from the quick test."
}

// source names what was analysed.
func (r *result) source() string {
	var names []string
	for _, path := range r.request.Paths {
		names = append(names, filepath.Base(path))
	}
	if len(names) > 3 {
		names = append(names[:2], fmt.Sprintf("and %d more", len(names)-2))
	}
	return strings.Join(names, ", ")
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
		selected = r.tabs.SelectedIndex()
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

	// Tabs are filled when first opened: a paper's figures are many.
	r.tabs = container.NewAppTabs()
	contents := map[*container.TabItem]func() fyne.CanvasObject{}
	add := func(name string, content func() fyne.CanvasObject) {
		tab := container.NewTabItem(name, container.NewStack())
		contents[tab] = content
		r.tabs.Append(tab)
	}
	add("Result", r.overview)
	add("Decoders", func() fyne.CanvasObject { return r.group(figure.Decoders, nil, r.methods()) })
	add("Controls", func() fyne.CanvasObject { return r.group(figure.Controls, nil) })
	add("Data quality", func() fyne.CanvasObject { return r.group(figure.Quality, nil) })
	add("Timing", func() fyne.CanvasObject { return r.group(figure.Timing, nil, r.timing()) })
	if len(warnings) > 0 {
		add(fmt.Sprintf("Warnings (%d)", len(warnings)), func() fyne.CanvasObject { return look.Card(lines(look.Caution, warnings)...) })
	}
	r.tabs.OnSelected = func(tab *container.TabItem) {
		if holder := tab.Content.(*fyne.Container); len(holder.Objects) == 0 {
			look.Replace(holder, look.Scroll(look.Column(0, look.Sized(0, 6, container.NewStack()), contents[tab]())))
		}
	}
	r.tabs.SelectIndex(min(selected, len(r.tabs.Items)-1))
	r.tabs.OnSelected(r.tabs.Selected())
	look.Replace(r.body, append(r.runNews(), r.verdictCard(), look.Grow(r.tabs))...)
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
	words.Add(look.Caption(fmt.Sprintf("%s  ·  %g to %g s  ·  %s", r.source(), s.Window.From, s.Window.To, strings.Join(s.Decoders, ", "))).Clipped())
	stripe := look.NewDrawing(5, 0, func(p *look.Pen, size fyne.Size) { p.Box(0, 0, 5, size.Height, 2.5, look.Color(tone)) })
	return look.Card(look.Panes(stripe, look.Grow(words)))
}

// overview sets the accuracy, the confusion matrix and the first decoder's own figure side by side.
func (r *result) overview() fyne.CanvasObject {
	var first []fyne.CanvasObject
	var taken []string
	take := func(group figure.Group, most int) {
		for _, f := range r.found.figures {
			if f.Group == group && len(first) < most && (group == figure.Headline || !strings.Contains(f.ID, "confusion")) {
				first, taken = append(first, r.app.figureCard(f, 270)), append(taken, f.ID)
			}
		}
	}
	take(figure.Headline, 3)
	take(figure.Decoders, 3)
	return r.group(figure.Headline, taken, look.Even(first...))
}

// group shows, under some cards, a group's figures two abreast and then its tables.
func (r *result) group(group figure.Group, except []string, top ...fyne.CanvasObject) fyne.CanvasObject {
	column := look.Column(look.Gap, top...)
	var cards []fyne.CanvasObject
	for _, f := range r.found.figures {
		if f.Group == group && !slices.Contains(except, f.ID) {
			cards = append(cards, r.app.figureCard(f, float32(f.Height)))
		}
	}
	for pair := range slices.Chunk(cards, 2) {
		column.Add(look.Even(pair...))
	}
	for _, t := range r.found.tables {
		if t.Group == group {
			column.Add(r.app.tableCard(t))
		}
	}
	if len(column.Objects) == 0 {
		column.Add(look.Card(look.Line(look.Muted, "This analysis has nothing to show here.")))
	}
	return column
}

// methods says what each decoder did, and what it had to adapt.
func (r *result) methods() fyne.CanvasObject {
	var parts []fyne.CanvasObject
	for _, s := range r.found.Results {
		part := look.Column(4, look.Strong(s.Decoder), look.Body(s.Method).Wrapped())
		part.Objects = append(part.Objects, lines(look.Muted, s.Notes)...)
		if s.AsPublishedAccuracy != nil {
			part.Add(look.Line(look.Caution, fmt.Sprintf("As published: %.1f%%. %s", 100**s.AsPublishedAccuracy, sentence(s.AsPublishedWhy))))
		}
		parts = append(parts, part)
	}
	return look.Card(parts...)
}

// timing sums up each run's audit.
func (r *result) timing() fyne.CanvasObject {
	if len(r.found.audits) == 0 {
		return look.Card(look.Line(look.Muted, "These recordings have no timing audit: Paradigm did not present their cues. "+
			"If they hold a sensor channel, the command “paradigm timing” measures them."))
	}
	var rows []fyne.CanvasObject
	for _, audit := range r.found.audits {
		lag, jitter, codes := "no sensor", "no sensor", "no trigger line"
		if audit.LagMs != nil && audit.JitterMs != nil {
			lag, jitter = fmt.Sprintf("%.2f ms", *audit.LagMs), fmt.Sprintf("%.2f ms", *audit.JitterMs)
		}
		if audit.Codes != nil {
			codes = fmt.Sprintf("%d of %d", audit.Codes.Matched, audit.Codes.Sent)
		}
		doubted := map[int]bool{}
		for _, flag := range audit.Flagged {
			doubted[flag.Trial] = true
		}
		rows = append(rows, look.Even(look.Stat("Codes recorded as sent and on time", look.Heading(codes)), look.Stat("Lag, trigger to onset", look.Heading(lag)),
			look.Stat("Jitter (SD)", look.Heading(jitter)), look.Stat("Flagged", look.Heading(look.Count(len(doubted), "trial")))))
	}
	return look.Card(rows...)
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
		r.page.status.Set(look.Muted, "Exporting…")
		background(func() (string, error) { return writeAll(parent, name, exports) }, func(dir string, err error) {
			r.page.status.Set(look.Muted, "")
			if !r.app.failed("Cannot export the figures", err) {
				r.app.saved(dir)
			}
		})
	})
}
