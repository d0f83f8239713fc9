package screen

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"paradigm/analysis"
	"paradigm/session"
	"paradigm/ui/internal/look"
)

// offerUnfinished finishes the study's runs that were cut off, and puts a banner
// in a container for each run that needs the experimenter.
func (a *App) offerUnfinished(banners *fyne.Container) {
	study := a.config.Study
	background(func() ([]session.Recovery, error) {
		if _, err := os.Stat(study); err != nil {
			return nil, nil // a study is made by its first run
		}
		return session.Recover(study)
	}, func(found []session.Recovery, err error) {
		// A run is reported as recovered only once, so it is kept until it is answered.
		a.unfinished = append(slices.DeleteFunc(a.unfinished, func(r session.Recovery) bool { return r.State != session.Recovered }), found...)
		var all []fyne.CanvasObject
		for _, r := range a.unfinished[:min(len(a.unfinished), 3)] {
			all = append(all, a.unfinishedBanner(r))
		}
		if err != nil {
			all = append(all, look.Banner(look.Bad, sentence(err.Error())))
		}
		look.Replace(banners, all...)
		look.Reveal(banners, len(all) > 0)
	})
}

func (a *App) unfinishedBanner(r session.Recovery) fyne.CanvasObject {
	switch r.State {
	case session.InProgress:
		return look.Banner(look.Accent, r.Name+" is still being recorded. Its result will be in the study when it ends.", look.Button("Look again", nil, a.showSetUp))
	case session.AwaitingFile:
		return look.Banner(look.Caution, r.Name+" awaits the file that the amplifier's own program recorded.", look.Button("Join the file…", nil, a.chooseVendorFile))
	}
	answered := func(then func()) func() {
		return func() {
			a.unfinished = slices.DeleteFunc(a.unfinished, func(other session.Recovery) bool { return other.Name == r.Name })
			then()
		}
	}
	buttons := []fyne.CanvasObject{look.Button("Dismiss", nil, answered(a.showSetUp))}
	if r.Done < r.Total {
		buttons = append(buttons, look.Primary(goOnLabel(r.Outcome), nil, answered(func() { a.goOn(r.Journal) })))
	}
	return look.Banner(look.Caution, fmt.Sprintf("%s was cut off after %d of %d trials. What it recorded has been recovered.", r.Name, r.Done, r.Total), buttons...)
}

func goOnLabel(o session.Outcome) string {
	return "Go on with the remaining " + look.Count(o.Total-o.Done, "trial")
}

func (a *App) remainderBanner(o session.Outcome) fyne.CanvasObject {
	return look.Banner(look.Caution, fmt.Sprintf("The run ended after %d of %d trials.", o.Done, o.Total), look.Button(goOnLabel(o), nil, func() { a.goOn(o.Journal) }))
}

// goOn runs the trials that a run did not complete. The result is then of both runs.
func (a *App) goOn(journal string) {
	background(func() (session.Config, error) { return session.Continue(journal) }, func(config session.Config, err error) {
		if !a.failed("Cannot go on with that run", err) {
			a.launch(config, nil)
		}
	})
}

// conclude leads on from a run: to its result, if it can have one.
func (a *App) conclude(o session.Outcome) {
	switch {
	case o.Journal == "":
		a.showSetUp()
	case len(o.Recordings) == 0 || o.Spelling != nil || o.Done == 0:
		a.showOutcome(o)
	default:
		a.analyse(&job{request: analysis.Request{Paths: slices.Concat(o.Earlier, o.Recordings)}, outcome: &o})
	}
}

// showOutcome ends a run that has nothing to analyse, or nothing yet.
func (a *App) showOutcome(o session.Outcome) {
	p := &page{step: stepResult, next: look.Primary("New session", nil, a.showSetUp)}
	parts := []fyne.CanvasObject{look.Headline("The run is saved")}
	for _, path := range o.Recordings {
		parts = append(parts, look.Caption(path).Wrapped())
	}
	if s := o.Spelling; s != nil {
		parts = append(parts, look.Stat("Spelled", look.Heading(s.Text).Wrapped()), look.Body(spellingRates(*s)).Wrapped())
	}
	if len(o.Recordings) == 0 {
		parts = []fyne.CanvasObject{look.Headline("Now join the recording"),
			look.Body("Stop the recording in the amplifier's own program. Then choose its file, or drop it on this window: it is copied into the study, matched with the cues of " +
				filepath.Base(o.Journal) + ", and analysed. You can also do this later.").Wrapped()}
		p.actions = []fyne.CanvasObject{look.Button("Later", nil, a.showSetUp)}
		p.next = look.Primary("Join the file…", theme.FolderOpenIcon(), a.chooseVendorFile)
		p.dropped = func(paths []string) { a.importFiles(paths, session.Destination{Study: a.config.Study}) }
	}
	if o.Done < o.Total {
		parts = append(parts, a.remainderBanner(o))
	}
	p.body = look.Middle(look.Card(append(parts, lines(look.Caution, o.Warnings)...)...))
	a.show(p)
}

func (a *App) chooseVendorFile() {
	a.chooseFile("Choose the file that the amplifier's program recorded", func(path string) {
		a.importFiles([]string{path}, session.Destination{Study: a.config.Study})
	})
}
