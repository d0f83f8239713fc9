package screen

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"paradigm/eeg/bids"
	"paradigm/protocol"
	"paradigm/ui/internal/browse"
	"paradigm/ui/internal/look"
)

// setUp is the first step: what to run, on whom, and with which equipment.
type setUp struct {
	form
	app  *App
	page *page

	title, description *look.Text
	edit               *look.Pushbutton
	trial              *trialView
	detail             *fyne.Container // the trial, or the speller's settings
	// recorded are the study's runs, and repeat says if this participant has any.
	recorded []bids.Run
	repeat   *look.Text
	// unfit is why the protocol cannot be run, while it is being read too.
	unfit   error
	reading latest[drafted]
}

// The entries of the protocol list that are no protocol.
const (
	spellerEntry = "speller: thought to speech"
	newEntry     = "A new protocol…"
	fileEntry    = "A protocol file…"
)

var errReading = errors.New("reading the protocol…")

func (a *App) showSetUp() {
	s := &setUp{app: a, title: look.Headline("").Clipped(), description: look.Body("").In(look.Muted).Wrapped(), trial: a.newTrialView(), detail: look.Column(10)}
	s.changed, s.repeat = s.judge, look.Caption("").In(look.Caution).Wrapped()
	s.edit = look.Button("Edit a copy", theme.DocumentCreateIcon(), func() {
		file := a.config.Protocol
		if slices.Contains(protocol.Builtins(), file) {
			file = ""
		}
		a.showEditor(s.trial.protocol, file)
	})
	subject := s.entry(&a.config.Subject, "such as 01, never a name")
	subject.OnSubmitted = func(string) { look.Press(s.page.next) }
	banners := look.Column(6)
	banners.Hide()
	s.page = &page{
		step: stepSetUp, focus: subject, next: look.Primary("Check the signal", theme.NavigateNextIcon(), s.start),
		body: look.Column(look.Gap, banners, look.Grow(look.Panes(
			look.Grow(look.Card(look.Row(look.Grow(s.title), look.Sized(230, 0, s.protocols()), s.edit), s.description, look.Grow(s.detail))),
			look.Sized(sideWidth+30, 0, look.Scroll(look.Column(look.Gap, s.participant(subject), s.rig(), s.options())))))),
	}
	a.show(s.page)
	s.read()
	a.offerUnfinished(banners)
	study := a.config.Study
	background(func() ([]bids.Run, error) { return bids.Runs(study) }, func(runs []bids.Run, _ error) { // a new study has none
		s.recorded = runs
		s.countRuns()
	})
}

// protocols lists the built-in protocols and the user's own.
func (s *setUp) protocols() fyne.CanvasObject {
	config, names, files := &s.app.config, protocol.Builtins(), map[string]string{}
	selected := config.Protocol
	entries, _ := os.ReadDir(protocolsFolder())
	for _, entry := range entries {
		if isProtocol(entry.Name()) {
			names, files[entry.Name()] = append(names, entry.Name()), filepath.Join(protocolsFolder(), entry.Name())
		}
	}
	if !slices.Contains(protocol.Builtins(), selected) {
		selected = filepath.Base(selected)
		files[selected] = config.Protocol
	}
	if config.Speak {
		selected = spellerEntry
	}
	return look.Choice(append(names, spellerEntry, newEntry, fileEntry), selected, func(name string) {
		switch config.Speak = name == spellerEntry; name {
		case spellerEntry:
		case newEntry:
			background(func() (*protocol.Protocol, error) { return protocol.Load(protocol.Builtins()[0]) }, func(p *protocol.Protocol, err error) {
				if s.app.page == s.page && !s.app.failed("Cannot start a protocol", err) {
					s.app.showEditor(p, "")
				}
			})
			return
		case fileEntry:
			s.app.showSetUp()
			s.app.chooseFile("Open a protocol", func(path string) { s.app.open([]string{path}) }, ".toml")
			return
		default:
			config.Protocol = cmp.Or(files[name], name)
		}
		s.read()
	})
}

// read loads and plans the chosen protocol in the background.
func (s *setUp) read() {
	config := s.app.config
	s.reading.drop()
	delete(s.problems, "The dot")
	look.Reveal(s.edit, !config.Speak)
	if config.Speak {
		s.unfit = nil
		s.showSpeller()
		s.judge()
		return
	}
	s.unfit = errReading
	s.edit.Disable()
	s.judge()
	s.reading.start(func() (drafted, error) {
		p, err := protocol.Load(config.Protocol)
		if err != nil {
			return drafted{}, err
		}
		return draft(p, config.Trials)
	}, func(d drafted, err error) {
		s.unfit = err
		s.showProtocol(d)
		s.judge()
	})
}

func (s *setUp) showProtocol(d drafted) {
	if d.plan == nil {
		s.title.Set(filepath.Base(s.app.config.Protocol))
		s.description.Set("")
		look.Replace(s.detail, look.Banner(look.Bad, sentence(s.unfit.Error()), look.Button("Read it again", theme.ViewRefreshIcon(), s.read)))
		return
	}
	s.title.Set(cmp.Or(d.protocol.Title, d.protocol.Name))
	s.description.Set(d.protocol.Description)
	s.edit.Enable()
	if slices.Contains(protocol.Builtins(), s.app.config.Protocol) {
		s.edit.SetText("Edit a copy")
	} else {
		s.edit.SetText("Edit")
	}
	s.trial.set(d)
	look.Replace(s.detail, append(lines(look.Caution, d.protocol.Warnings()),
		widget.NewSeparator(), s.trial.controls(), s.trial.timeline, look.Grow(look.Widescreen(s.trial.screen)), s.trial.caption)...)
}

func (s *setUp) participant(subject fyne.CanvasObject) fyne.CanvasObject {
	a := s.app
	return look.Card(look.Heading("Participant"),
		look.Row(look.Grow(look.Field("Code", subject)), look.Sized(90, 0, s.text("Visit", &a.config.Session, "optional"))), s.repeat,
		look.Row(look.Grow(look.Stat("Study folder", look.Body(shorten(fromHome(a.config.Study), 28)).Clipped())), look.Button("Change…", nil, func() {
			a.chooseFolder("Choose the study's folder", a.config.Study, func(dir string) {
				a.setStudy(dir)
				a.showSetUp()
			})
		})))
}

// countRuns keeps the next person from being recorded under the last one's code.
func (s *setUp) countRuns() {
	code := s.app.config.Subject
	n := len(slices.DeleteFunc(slices.Clone(s.recorded), func(r bids.Run) bool { return r.Subject != code }))
	s.repeat.Set(fmt.Sprintf("%s has %s in this study already. Is it the same person?", code, look.Count(n, "run")))
	look.Reveal(s.repeat, n > 0)
}

func (s *setUp) rig() fyne.CanvasObject {
	rig, list := s.app.config.Rig, look.Column(3)
	for _, row := range [][2]string{{"Amplifier", describe(sourceKinds, rig.Source, "Not chosen yet")}, {"Triggers", describe(triggerKinds, rig.Trigger, "Not chosen yet")}, {"Display", describeDisplay(rig)}} {
		list.Add(look.Row(look.Sized(62, 0, look.Caption(row[0])), look.Grow(look.Body(row[1]).Clipped())))
	}
	return look.Card(look.Row(look.Grow(look.Heading("Rig")), look.Button("Set up the rig", theme.SettingsIcon(), func() { s.app.showRig(rig) })), list)
}

func (s *setUp) options() fyne.CanvasObject {
	a := s.app
	trials := s.wholeBox("Trials", &a.config.Trials, "the protocol's")
	parse := trials.OnChanged
	trials.OnChanged = func(text string) {
		parse(text)
		s.read()
	}
	row := look.Even(look.Field("Trials of each class", trials))
	if kind, _ := splitSpec(sourceKinds, a.config.Rig.Source); kind.rehearses {
		a.config.Speed = max(1, a.config.Speed)
		row.Add(s.number("Speed, to rehearse", &a.config.Speed))
	} else {
		a.config.Speed = 1
	}
	model := look.Button("Choose…", nil, func() {
		a.choose("Choose a model", browse.Request{Kind: browse.File}, modelsFolder(), "", func(path string) {
			a.config.Model = path
			a.showSetUp()
		})
	})
	if a.config.Model != "" {
		model = look.Button("Remove", nil, func() {
			a.config.Model = ""
			a.showSetUp()
		})
	}
	name := look.Body(filepath.Base(cmp.Or(a.config.Model, "none"))).Clipped()
	return look.Card(row, look.Row(look.Grow(look.Stat("Model, for live feedback or the speller", name)), model))
}

// judge enables the next step, or says why it cannot be taken.
func (s *setUp) judge() {
	config := s.app.config
	err := cmp.Or(s.problem(), s.unfit, config.Check())
	look.Allow(s.page.next, err == nil)
	s.countRuns()
	switch {
	case errors.Is(err, errReading):
		s.page.say(look.Muted, "Reading the protocol…")
	case err != nil:
		s.page.say(look.Caution, sentence(err.Error()))
	case config.Speed > 1 && !config.Speak:
		s.page.say(look.Good, fmt.Sprintf("Ready to rehearse at %g times the speed: about %s.", config.Speed, about(time.Duration(float64(s.trial.plan.Length())/config.Speed))))
	default:
		s.page.say(look.Good, "Ready. The next step connects to the amplifier; nothing is recorded until you start the run.")
	}
}

func (s *setUp) start() {
	if !s.app.preset {
		s.app.settings.SetString(protocolSetting, s.app.config.Protocol)
	}
	config := s.app.config
	if config.Speak {
		config.Protocol, config.Trials = "", 0
	}
	s.app.launch(config, nil)
}
