package screen

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"paradigm/protocol"
	"paradigm/ui/internal/look"
)

func (s *sheet) phaseNames() (names []string) {
	for _, phase := range s.p.Phases {
		names = append(names, phase.Name)
	}
	return names
}

func (s *sheet) phases() []fyne.CanvasObject {
	rows := []fyne.CanvasObject{look.Row(look.Sized(nameWidth, 0, look.Caption("Phase")), look.Sized(lastsWidth, 0, look.Caption("Lasts")),
		look.Grow(contentHeadings()), look.Sized(3*iconWidth, 0, look.Caption("")))}
	for i := range s.p.Phases {
		rows = append(rows, s.phaseRow(i))
	}
	add := look.Button("Add a phase", theme.ContentAddIcon(), s.reshapes(func() { s.p.AddPhase(freeName("phase", s.phaseNames())) }))
	return append(rows, look.Row(add, look.Grow(look.Caption("A length is “2s”, “300ms”, or a range to draw from, “1.5s to 2s”. A class's own settings, under Classes, replace these.").Wrapped())))
}

func (s *sheet) phaseRow(i int) fyne.CanvasObject {
	phases, number := s.p.Phases, fmt.Sprint("phase ", i+1)
	phase := &phases[i]
	name := s.nameBox("Phase", i, s.phaseNames, func(name string) { s.p.RenamePhase(i, name) })
	var lasts fyne.CanvasObject = look.Caption(byClass)
	if phase.Lasts.Max > 0 {
		lasts = s.valueBox("The length of "+number, &phase.Lasts)
	}
	content := s.contentRow(number, phase.Content, s.leftToClasses(phase.Name), false, func(c protocol.Content) {
		c.Lasts = phase.Lasts
		phase.Content = c
		s.editor.trial.follow("", phase.Name)
	})
	move := func(icon fyne.Resource, to int) fyne.CanvasObject {
		button := look.Quiet("", icon, s.reshapes(func() { phases[i], phases[to] = phases[to], phases[i] }))
		look.Allow(button, to >= 0 && to < len(phases))
		return button
	}
	remove := look.Quiet("", theme.DeleteIcon(), s.reshapes(func() { s.p.RemovePhase(i) }))
	look.Allow(remove, len(phases) > 1)
	return look.Row(look.Sized(nameWidth, 0, name), look.Sized(lastsWidth, 0, lasts), look.Grow(content),
		look.Strip(move(theme.MoveUpIcon(), i-1), move(theme.MoveDownIcon(), i+1), remove))
}

// leftToClasses tells the settings of a phase that some class has from those that none has.
func (s *sheet) leftToClasses(phase string) unset {
	either := func(has func(protocol.Content) bool, some, none string) string {
		if slices.ContainsFunc(s.p.Classes, func(c protocol.Class) bool { return has(c.During[phase]) }) {
			return some
		}
		return none
	}
	return unset{
		shows: either(shows, byClass, "nothing"),
		plays: either(func(c protocol.Content) bool { return c.Sound != "" }, byClass, "nothing"),
		code:  either(func(c protocol.Content) bool { return c.Code != 0 }, "class", "none"),
	}
}
