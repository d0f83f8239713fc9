package screen

import (
	"fmt"
	"path/filepath"
	"slices"

	"paradigm/session"
	"paradigm/ui/internal/look"
)

// askToImport asks whose recordings these are, and copies them into the study.
func (a *App) askToImport(paths []string, others ...answer) {
	to, f := session.Destination{Study: a.config.Study}, form{changed: func() {}}
	title := "Import " + filepath.Base(paths[0])
	if len(paths) > 1 {
		title = "Import " + look.Count(len(paths), "recording")
	}
	a.popUp(title, look.Column(10,
		look.Body(fmt.Sprintf("A copy goes into the study %s. If a run there awaits this file, leave the boxes empty: the two are joined by their codes.", to.Study)).Wrapped(),
		look.Even(f.text("Participant's code", &to.Subject, "such as 01"), f.text("Visit", &to.Session, "optional"), f.text("Task", &to.Task, "optional")),
	), "Cancel", append(others, answer{"Import", func() { a.leaveFor(func() { a.importFiles(paths, to) }) }})...)
}

// importFiles shows the result of a run that a file completes, and otherwise the study.
func (a *App) importFiles(paths []string, to session.Destination) {
	from := a.page
	done := from.status.Meanwhile("Importing…")
	background(func() (all []session.Outcome, err error) {
		for _, path := range slices.Sorted(slices.Values(paths)) {
			outcomes, err := session.Import(path, to)
			if all = append(all, outcomes...); err != nil {
				return all, err
			}
		}
		return all, nil
	}, func(all []session.Outcome, err error) {
		done()
		switch {
		case a.page != from || len(all) == 0:
		case len(all) == 1 && all[0].Done > 0:
			a.conclude(all[0])
		default:
			a.person = to.Subject
			a.showStudy()
		}
		a.failed("Cannot import that", err)
	})
}
