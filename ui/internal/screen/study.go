package screen

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"paradigm/analysis"
	"paradigm/analysis/figure"
	"paradigm/eeg/bids"
	"paradigm/protocol"
	"paradigm/session"
	"paradigm/ui/internal/look"
)

// spellerTask names the speller's runs, which have no trials and so no verdict.
const spellerTask = "speak"

// person is a participant with their sessions, in the study's order.
type person struct {
	code     string
	sessions []pastSession
	// interrupted is the journal of the last run, if trials of it remain.
	interrupted string
}

type pastSession struct {
	bids.Run
	// paths are its recordings: several if the run went on from earlier ones.
	paths []string
	// result is nil until the session has been analysed.
	result *analysis.Result
	// began is zero unless Paradigm presented the session's protocol.
	began time.Time
}

func (s pastSession) label() string {
	label := fmt.Sprint(s.Task, " ", max(s.Number, 1))
	if s.Session != "" {
		label = s.Session + ": " + label
	}
	return label
}

func readStudy(dir string) ([]person, error) {
	if _, err := os.Stat(dir); err != nil {
		return nil, nil // a study is made by its first run
	}
	dir, _ = filepath.Abs(dir)
	runs, err := bids.Runs(dir)
	var people []person
	for _, run := range runs {
		if run.Task == spellerTask {
			continue
		}
		s := pastSession{Run: run, paths: append(session.Earlier(run.SourceDir()), run.RecordingPath())}
		s.result, _ = analysis.Saved(s.paths...) // one that cannot be read is offered for analysis
		if info, err := os.Stat(filepath.Join(run.SourceDir(), protocol.FileName)); err == nil {
			s.began = info.ModTime()
		}
		if len(people) == 0 || people[len(people)-1].code != run.Subject {
			people = append(people, person{code: run.Subject})
		}
		last := &people[len(people)-1]
		continued := func(earlier pastSession) bool { return slices.Contains(s.paths, earlier.RecordingPath()) }
		last.sessions = append(slices.DeleteFunc(last.sessions, continued), s)
	}
	for i, p := range people {
		last := slices.MaxFunc(p.sessions, func(a, b pastSession) int { return a.began.Compare(b.began) })
		if _, err := session.Continue(last.SourceDir()); err == nil {
			people[i].interrupted = last.SourceDir()
		}
	}
	return people, err
}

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
	list := widget.NewList(func() int { return len(people) },
		func() fyne.CanvasObject {
			return look.Inset(6, 8, look.Column(0, look.Strong("").Clipped(), look.Caption("")))
		},
		func(i int, row fyne.CanvasObject) {
			texts, decoded := row.(*fyne.Container).Objects[0].(*fyne.Container).Objects, 0
			for _, s := range people[i].sessions {
				if s.result != nil && verdictTone(s.result) == look.Good {
					decoded++
				}
			}
			texts[0].(*look.Text).Set(people[i].code)
			texts[1].(*look.Text).Set(fmt.Sprintf("%s, %d decoded", look.Count(len(people[i].sessions), "session"), decoded))
		})
	list.HideSeparators = true
	list.OnSelected = func(i int) {
		a.person = people[i].code
		look.Replace(detail, a.personView(people[i])...)
	}
	list.Select(max(0, slices.IndexFunc(people, func(p person) bool { return p.code == a.person })))
	group := look.Button("Analyse everyone", nil, func() { a.analyse(&job{request: analysis.Request{Paths: []string{a.config.Study}}}) })
	look.Reveal(group, len(people) > 1)
	return look.Panes(
		look.Sized(250, 0, look.Card(look.Row(look.Grow(look.Heading("People")), a.saveButton(tableExport(verdicts(people)))), look.Grow(list), group)),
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
	together := look.Button("Analyse sessions together…", nil, func() { a.showRecordings(analysis.Request{Paths: paths}) })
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
		date = s.began.Format("2 Jan 2006, 15:04")
	}
	if len(s.paths) > 1 {
		date += ", " + look.Count(len(s.paths), "part")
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
		open.OnTapped = func() { a.showRecordings(analysis.Request{Paths: s.paths}) }
	}
	return look.Row(look.Sized(190, 0, look.Column(0, look.Strong(s.label()).Clipped(), look.Caption(date))), look.Grow(verdict), look.Sized(90, 0, open))
}

// verdictTone is Good only for an accuracy that is above chance with no trap in sight.
func verdictTone(r *analysis.Result) fyne.ThemeColorName {
	switch {
	case len(r.Traps) > 0:
		return look.Caution
	case r.Significant:
		return look.Good
	}
	return look.Muted
}

// verdicts is the study as a table, with a row for each decoder of each analysed session.
func verdicts(people []person) figure.Table {
	t := figure.Table{ID: "verdicts", Header: strings.Fields("participant session task run decoder trials balanced_accuracy chance p_value significant traps")}
	number := func(x float64) string { return strconv.FormatFloat(x, 'g', 6, 64) }
	for _, p := range people {
		for _, s := range p.sessions {
			if s.result == nil {
				continue
			}
			var traps []string
			for _, trap := range s.result.Traps {
				traps = append(traps, trap.Name)
			}
			for _, score := range s.result.Results {
				t.Rows = append(t.Rows, []string{p.code, s.Session, s.Task, strconv.Itoa(s.Number), score.Decoder, strconv.Itoa(score.Trials),
					number(score.BalancedAccuracy), number(score.Chance), number(score.PValue), strconv.FormatBool(score.Significant), strings.Join(traps, ",")})
			}
		}
	}
	return t
}
