package screen

import (
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"paradigm/analysis"
	"paradigm/analysis/figure"
	"paradigm/ui/internal/look"
)

func (a *App) showStudy() {
	body, dir := look.Column(0), a.config.Study
	p := &page{
		body: body, status: look.NewStatus(look.Muted, dir),
		next: look.Primary("New session", nil, a.showSetUp),
		actions: []fyne.CanvasObject{
			look.Button("Open another study…", theme.FolderOpenIcon(), func() {
				a.chooseFolder("Choose a study's folder", dir, func(dir string) { a.open([]string{dir}) })
			}),
			look.Button("Import a recording…", theme.ContentAddIcon(), func() {
				a.chooseFile("Import a recording", func(path string) { a.askToImport([]string{path}) })
			}),
		},
		dropped: func(paths []string) { a.askToImport(paths) },
	}
	a.show(p)
	background(func() ([]person, error) { return readStudy(dir) }, func(people []person, err error) {
		switch {
		case len(people) > 0:
			look.Replace(body, look.Grow(a.studyView(people)))
		case err != nil:
			look.Replace(body, look.Grow(look.Middle(look.Card(look.Heading("Cannot read the study"), look.Line(look.Bad, sentence(err.Error()))))))
		default:
			look.Replace(body, look.Grow(look.Middle(look.Card(look.Heading("No sessions yet"),
				look.Body("Every session that you run appears here with its verdict. To add a recording made by another program, drop its file on this window.").Wrapped()))))
		}
	})
}

func (a *App) studyView(people []person) fyne.CanvasObject {
	detail := look.Column(look.Gap)
	list := look.NewList(func() int { return len(people) }, func() (fyne.CanvasObject, func(int)) {
		code, tally := look.Strong("").Clipped(), look.Caption("")
		return look.Inset(6, 8, look.Column(0, code, tally)), func(i int) {
			code.Set(people[i].code)
			tally.Set(people[i].tally())
		}
	}, func(i int) {
		a.person = people[i].code
		look.Replace(detail, a.personView(people[i])...)
	})
	list.Select(max(0, slices.IndexFunc(people, func(p person) bool { return p.code == a.person })))
	group := look.Button("Analyse everyone", nil, func() { a.analyse(&job{request: analysis.Request{Paths: []string{a.config.Study}}}) })
	look.Reveal(group, len(people) > 1)
	return look.Panes(
		look.Sized(250, 0, look.Card(look.Row(look.Grow(look.Heading("People")), a.saveButton(tableExport(verdicts(people)))), look.Grow(list.View), group)),
		look.Grow(look.Scroll(detail)))
}

func (a *App) personView(p person) []fyne.CanvasObject {
	var paths []string
	var trend []figure.Session
	rows := look.Column(8)
	for _, s := range p.sessions {
		if s.Task == p.sessions[len(p.sessions)-1].Task {
			paths = append(paths, s.paths...)
		}
		if s.result != nil {
			trend = append(trend, figure.Session{Label: s.label(), Result: s.result})
		}
		rows.Objects = append(rows.Objects, widget.NewSeparator(), a.sessionRow(s))
	}
	together := look.Button("Analyse sessions together…", nil, func() { a.showRecordings(analysis.Request{Paths: paths}, a.showStudy) })
	look.Reveal(together, len(p.sessions) > 1)
	cards := []fyne.CanvasObject{look.Card(look.Row(look.Grow(look.Heading("Participant "+p.code).Clipped()), together), rows)}
	if len(trend) > 1 {
		cards = slices.Insert(cards, 0, a.figureCard(figure.Trend(trend), 200))
	}
	if p.interrupted != "" {
		cards = slices.Insert(cards, 0, look.Banner(look.Caution, filepath.Base(p.interrupted)+" did not reach its end.",
			look.Button("Go on with the remaining trials", nil, func() { a.goOn(p.interrupted) })))
	}
	return cards
}

func (a *App) sessionRow(s pastSession) fyne.CanvasObject {
	ours, date := !s.began.IsZero(), "from another program"
	if ours {
		date = s.began.Format(dateLayout)
	}
	if len(s.paths) > 1 {
		date += ", " + look.Count(len(s.paths), "part")
	}
	if s.result != nil && s.result.Simulated {
		date += ", simulated"
	}
	verdict, open := look.Line(look.Muted, "Not analysed yet."), look.Button("Analyse", nil, func() { a.openVerdict(s.paths) })
	if s.result != nil {
		text := s.result.Sentence
		if ours && !s.result.Settings.Planned {
			text += " This is not the analysis that the protocol planned."
		}
		verdict, open.Text = look.Line(verdictTone(s.result), text), "Open"
	} else if !ours {
		verdict, open.Text = look.Line(look.Muted, "It has no protocol, so you choose what to tell apart."), "Analyse…"
		open.OnTapped = func() { a.showRecordings(analysis.Request{Paths: s.paths}, a.showStudy) }
	}
	return look.Row(look.Sized(230, 0, look.Column(0, look.Strong(s.label()).Clipped(), look.Caption(date).Clipped())), look.Grow(verdict), look.Sized(90, 0, open))
}
