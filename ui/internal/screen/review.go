package screen

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"paradigm/analysis"
	"paradigm/analysis/figure"
	"paradigm/eeg"
	"paradigm/ui/internal/chart"
	"paradigm/ui/internal/look"
)

// review lets the experimenter accept or overrule what the cleaning proposed.
type review struct {
	app       *App
	page      *page
	result    *analysis.Result
	browser   *browser
	component *fyne.Container
	decided   int
}

// item is a channel, trial or component under review.
type item struct {
	name, measure string
	decision      analysis.Decision
	*analysis.Judgement
	// inspect shows the evidence.
	inspect func()
}

func (a *App) showReview(j *job) {
	result := j.found.Result
	// The result on show must not change, so the review marks a copy.
	own, cleaning := *result, *result.Cleaning
	cleaning.Channels, cleaning.Trials, cleaning.Components = slices.Clone(cleaning.Channels), slices.Clone(cleaning.Trials), slices.Clone(cleaning.Components)
	own.Cleaning = &cleaning
	r := &review{app: a, result: &own, browser: newBrowser(), component: look.Column(look.Gap)}
	r.browser.opened = r.mark
	r.component.Hide()

	var selectFirst [3]func()
	tab := func(i int, name, about string, items []item) look.Tab {
		return look.Tab{Name: name, Content: func() (view fyne.CanvasObject) {
			view, selectFirst[i] = r.list(about, items)
			return view
		}}
	}
	tabs := look.NewTabs([]look.Tab{
		tab(0, "Trials", "Practice and void trials have numbers too, but are never decoded.", r.trials()),
		tab(1, "Channels", "A dropped channel is left out of every trial.", r.channels()),
		tab(2, "Components", "A dropped component is taken out of the EEG.", r.components()),
	})
	tabs.OnSelected = func(i int) { selectFirst[i]() }
	again := func() { a.analyse(j.again()) }
	r.page = &page{
		step: stepResult,
		body: look.Panes(look.Grow(container.NewStack(r.browser.view, r.component)), look.Sized(sideWidth, 0, look.Card(look.Grow(tabs.Container)))),
		back: look.Button("Back", theme.NavigateBackIcon(), func() {
			if r.decided > 0 {
				again()
			} else {
				a.showResult(j)
			}
		}),
		next:   look.Primary("Analyse again", theme.ViewRefreshIcon(), again),
		status: look.NewStatus(look.Muted, "Ticked items are kept. Judge by the signal, not by the accuracy: each decision is saved, and the report counts them."),
		leave:  r.browser.close,
	}
	a.show(r.page)
	tabs.Select(0)
}

func (r *review) showTraces(on bool) {
	look.Reveal(r.browser.view, on)
	look.Reveal(r.component, !on)
}

func (r *review) trials() (items []item) {
	for i := range r.result.Cleaning.Trials {
		t := &r.result.Cleaning.Trials[i]
		name := fmt.Sprintf("%d  %s", r.result.Cleaning.TrialNumber(i), t.Class)
		if len(r.result.Settings.Paths) > 1 {
			name = fmt.Sprintf("%d:%s", t.Recording+1, name)
		}
		items = append(items, item{name, fmt.Sprintf("%.0f µV", t.Amplitude),
			analysis.Decision{Kind: analysis.ATrial, Index: i}, &t.Judgement, func() {
				r.showTraces(true)
				r.browser.goTo(r.result.Settings.Paths[t.Recording], t.Sample)
			}})
	}
	return items
}

func (r *review) channels() (items []item) {
	for i := range r.result.Cleaning.Channels {
		c := &r.result.Cleaning.Channels[i]
		items = append(items, item{c.Name, fmt.Sprintf("%.0f µV", c.Amplitude),
			analysis.Decision{Kind: analysis.AChannel, Index: i}, &c.Judgement, func() {
				r.showTraces(true)
				r.browser.traces.ScrollTo(r.row(c.Name))
			}})
	}
	return items
}

func (r *review) components() (items []item) {
	for i := range r.result.Cleaning.Components {
		c := &r.result.Cleaning.Components[i]
		items = append(items, item{fmt.Sprint("Component ", i+1), fmt.Sprintf("%.1f%% of variance", 100*c.Variance),
			analysis.Decision{Kind: analysis.AComponent, Index: i}, &c.Judgement, func() {
				look.Replace(r.component, look.Grow(r.app.figureCard(figure.Component(*c, i), 240)))
				r.showTraces(false)
			}})
	}
	return items
}

// row finds a channel among the traces; -1 if it is not there.
func (r *review) row(name string) int {
	if r.browser.recording == nil {
		return -1
	}
	return slices.IndexFunc(r.browser.recording.Channels, func(c eeg.Channel) bool { return c.Name == name })
}

// mark shades the decoded window of each trial, and colours what is dropped.
func (r *review) mark() {
	b, settings := r.browser, r.result.Settings
	if b.recording == nil {
		return
	}
	b.spans = nil
	for _, t := range r.result.Cleaning.Trials {
		if settings.Paths[t.Recording] != b.path {
			continue
		}
		span := chart.Span{From: t.Sample + int(settings.Window.From*b.recording.RateHz), To: t.Sample + int(settings.Window.To*b.recording.RateHz), Tone: look.Accent}
		if t.Dropped {
			span.Tone = look.Bad
		}
		b.spans = append(b.spans, span)
	}
	for _, c := range r.result.Cleaning.Channels {
		var tone fyne.ThemeColorName
		if c.Dropped {
			tone = look.Bad
		}
		if row := r.row(c.Name); row >= 0 {
			b.traces.Flag(row, tone)
		}
	}
	b.read()
}

func (r *review) decide(it item, drop bool, done func()) {
	it.decision.Drop = drop
	// The file is small, and writing it here keeps decisions in their order.
	if !r.app.failed("Cannot save the decision", analysis.Decide(r.result, it.decision)) {
		it.Dropped, it.Reviewed = drop, true
		r.decided++
		r.page.say(look.Good, look.Count(r.decided, "decision")+" saved. Analyse again to apply them.")
		r.mark()
	}
	done()
}

// list shows items with a box to keep or drop each. selectFirst picks the first that was proposed for dropping.
func (r *review) list(about string, items []item) (view fyne.CanvasObject, selectFirst func()) {
	if len(items) == 0 {
		return look.Inset(10, 0, look.Column(0, look.Caption("This analysis has none.").Wrapped())), func() {}
	}
	tally := look.Caption("").Wrapped()
	var list *look.List
	var accept *look.Pushbutton
	update := func() {
		var dropped, open int
		for _, it := range items {
			if it.Dropped {
				dropped++
			}
			if it.Proposed != "" && !it.Reviewed {
				open++
			}
		}
		tally.Set(fmt.Sprintf("%d of %d dropped", dropped, len(items)))
		look.Reveal(accept, open > 0)
		list.Refresh()
	}
	accept = look.Button("Confirm those dropped", nil, func() {
		for _, it := range items {
			if it.Proposed != "" && !it.Reviewed {
				r.decide(it, true, update)
			}
		}
	})
	list = look.NewList(func() int { return len(items) }, func() (fyne.CanvasObject, func(int)) {
		keep, name, note := look.Tick("", true, nil), look.Body(""), look.Caption("").Clipped()
		return look.Row(keep, name, look.Grow(note)), func(i int) {
			keep.Checked, keep.OnChanged = !items[i].Dropped, func(on bool) {
				list.Select(i)
				r.decide(items[i], !on, update)
			}
			name.Set(items[i].name)
			tone, text := items[i].verdict()
			note.In(tone).Set(text)
		}
	}, func(i int) { items[i].inspect() })
	list.OnToggled = func(i int) { r.decide(items[i], !items[i].Dropped, update) }
	update()
	return look.Column(6, look.Sized(0, 40, look.Row(look.Grow(tally), accept)), look.Grow(list.View), look.Caption(about).Wrapped()), func() {
		list.UnselectAll()
		list.Select(max(0, slices.IndexFunc(items, func(it item) bool { return it.Proposed != "" })))
	}
}

func (it item) verdict() (fyne.ThemeColorName, string) {
	switch {
	case it.Dropped && it.Proposed != "":
		return look.Bad, "dropped: " + it.Proposed
	case it.Dropped:
		return look.Bad, "dropped by you"
	case it.Proposed != "":
		return look.Caution, "kept by you despite: " + it.Proposed
	}
	return look.Muted, it.measure
}
