package screen

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"paradigm/protocol"
	"paradigm/ui/internal/look"
)

func (s *sheet) classNames() (names []string) {
	for _, class := range s.p.Classes {
		names = append(names, class.Name)
	}
	return names
}

func (s *sheet) classes() []fyne.CanvasObject {
	rows := []fyne.CanvasObject{look.Panes(look.Sized(classWidth, 0, look.Caption("Name")),
		look.Grow(look.Row(look.Sized(nameWidth, 0, look.Caption("During")), look.Grow(contentHeadings()))), look.Sized(iconWidth, 0, look.Caption("")))}
	for i := range s.p.Classes {
		rows = append(rows, look.Inset(2, 0, s.classRow(i)))
	}
	add := look.Button("Add a class", theme.ContentAddIcon(), s.reshapes(func() { s.p.AddClass(freeName("class", s.classNames())) }))
	every := look.Tick("Show every phase", s.editor.everyPhase, func(on bool) {
		s.editor.everyPhase = on
		s.fill()
	})
	return append(rows, look.Row(add, look.Grow(look.Caption("Rename a class, and the word that it shows follows. A new class gets free trigger codes.").Wrapped()), every))
}

func (s *sheet) classRow(i int) fyne.CanvasObject {
	phases := look.Column(4, s.classPhases(i)...)
	name := s.nameBox("Class", i, s.classNames, func(name string) {
		s.p.RenameClass(i, name)
		s.editor.trial.follow(name, "")
		look.Replace(phases, s.classPhases(i)...)
	})
	remove := look.Quiet("", theme.DeleteIcon(), s.reshapes(func() { s.p.RemoveClass(i) }))
	look.Allow(remove, len(s.p.Classes) > 2)
	return look.Panes(look.Column(0, look.Sized(classWidth, 0, name)), look.Grow(phases), look.Column(0, remove))
}

// classPhases has a row for each phase in which a class has more of its own than a code, or for every phase.
func (s *sheet) classPhases(i int) (rows []fyne.CanvasObject) {
	class := &s.p.Classes[i]
	for at, phase := range s.p.Phases {
		c, own := class.During[phase.Name]
		differs := own && (presents(c) || c.Lasts.Max > 0 || !presents(phase.Content))
		if s.p.Content(i, at).Lasts.Max == 0 || !differs && !s.editor.everyPhase {
			continue
		}
		without := unset{"as in Phases", "as in Phases", ""}
		if phase.Code != 0 {
			without.code = strconv.Itoa(phase.Code)
		}
		content := s.contentRow(fmt.Sprintf("the %s of class %d", phase.Name, i+1), c, without, c.Lasts.Max > 0, func(c protocol.Content) {
			class.Set(phase.Name, c)
			s.editor.trial.follow(class.Name, phase.Name)
		})
		rows = append(rows, look.Row(look.Sized(nameWidth, 0, look.Body(phase.Name).Clipped()), look.Grow(content)))
	}
	return rows
}

// nameBox edits the name at an index among some, and keeps it apart from the others.
func (s *sheet) nameBox(what string, i int, names func() []string, rename func(string)) *look.Entry {
	return s.parsed(fmt.Sprint(what, " ", i+1), names()[i], "name", func(name string) error {
		if name == "" {
			return errors.New("give it a name")
		}
		if at := slices.Index(names(), name); at >= 0 && at != i {
			return errors.New("another has that name")
		}
		rename(name)
		return nil
	})
}

// freeName numbers a word so that it is none of some names.
func freeName(word string, taken []string) string {
	for n := len(taken) + 1; ; n++ {
		if name := fmt.Sprint(word, " ", n); !slices.Contains(taken, name) {
			return name
		}
	}
}
