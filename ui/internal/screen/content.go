package screen

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"paradigm/protocol"
	"paradigm/ui/internal/look"
)

// contentRow edits what is shown and played in one phase, by every class or by one.
type contentRow struct {
	*editor
	name    string
	content protocol.Content
	store   func(protocol.Content)
	detail  *fyne.Container
}

// The ways of filling the screen, beside the shapes.
const (
	showsText     = "text"
	showsTexts    = "one of some texts"
	showsPicture  = "picture"
	showsPictures = "one of some pictures"
	byClass       = "by class"
	fromFile      = "From a file…"
)

// contentRow returns the controls. unset is what an empty screen is called.
func (e *editor) contentRow(name, unset string, c protocol.Content, ofClass bool, store func(protocol.Content)) *fyne.Container {
	r := &contentRow{editor: e, name: name, content: c, store: store, detail: container.NewStack()}
	kind := cmp.Or(string(c.Shape), unset)
	switch {
	case c.Text != "":
		kind = showsText
	case len(c.Texts) > 0:
		kind = showsTexts
	case c.Picture != "":
		kind = showsPicture
	case len(c.Pictures) > 0:
		kind = showsPictures
	}
	kinds := []string{unset, showsText, showsTexts, showsPicture, string(protocol.Cross), string(protocol.Circle), string(protocol.Square)}
	visual := look.Choice(kinds, kind, func(kind string) {
		c := &r.content
		c.Text, c.Texts, c.Shape, c.Picture, c.Pictures = "", nil, "", "", nil
		switch shape := protocol.Shape(kind); shape {
		case protocol.Cross, protocol.Circle, protocol.Square:
			c.Shape = shape
		}
		r.showDetail(kind)
		r.commit()
	})
	r.showDetail(kind)
	silent := "nothing"
	if ofClass {
		silent = unset
	} else if slices.ContainsFunc(e.p.Classes, func(c protocol.Class) bool { return c.During[name].Sound != "" }) {
		silent = byClass
	}
	plays := r.medium(&r.content.Sound, silent, protocol.Sounds(), ".wav")
	row := look.Row(look.Sized(showsWidth, 0, visual), look.Grow(r.detail), look.Sized(playsWidth, 0, plays))
	rows := look.Column(4, row)
	if len(c.Beats) > 0 {
		rows.Add(look.Row(look.Sized(showsWidth, 0, look.Caption("The sound plays at")), look.Grow(r.beats())))
	}
	if ofClass && c.Lasts.Max > 0 {
		lasts := r.parsed("The length for "+name, c.Lasts.String(), "", func(text string) error {
			defer func() { r.store(r.content) }()
			return r.content.Lasts.UnmarshalText([]byte(text))
		})
		rows.Add(look.Row(look.Sized(showsWidth, 0, look.Caption("It lasts")), look.Sized(lastsWidth, 0, lasts)))
	}
	return rows
}

func (r *contentRow) commit() {
	r.store(r.content)
	r.changed()
}

func (r *contentRow) showDetail(kind string) {
	box := func(text, hint string, set func(string)) {
		look.Replace(r.detail, look.NewEntry(text, hint, func(text string) {
			set(text)
			r.commit()
		}))
	}
	switch kind {
	case showsText:
		box(r.content.Text, "the words", func(text string) { r.content.Text = text })
	case showsTexts:
		box(strings.Join(r.content.Texts, " | "), "one | two | three", func(text string) { r.content.Texts = split(text, "|") })
	case showsPictures:
		box(strings.Join(r.content.Pictures, " | "), "one.png | two.png", func(text string) { r.content.Pictures = split(text, "|") })
	case showsPicture:
		look.Replace(r.detail, r.medium(&r.content.Picture, "none", protocol.Pictures(), ".png", ".jpg", ".jpeg"))
	default:
		look.Replace(r.detail)
	}
}

// medium is a list of the built-in sounds or pictures, which also offers to choose a file.
func (r *contentRow) medium(value *string, unset string, builtins []string, extensions ...string) *widget.Select {
	list := look.Choice(append([]string{unset, fromFile}, builtins...), "", nil)
	present := func() {
		list.Selected = filepath.Base(cmp.Or(*value, unset))
		list.Refresh()
	}
	set := func(name string) {
		*value = name
		present()
		r.commit()
	}
	list.OnChanged = func(name string) {
		switch name {
		case unset:
			set("")
		case fromFile:
			present()
			r.app.chooseFile("Choose a file for "+r.name, set, extensions...)
		default:
			set(name)
		}
	}
	present()
	return list
}

func (r *contentRow) beats() fyne.CanvasObject {
	var texts []string
	for _, beat := range r.content.Beats {
		texts = append(texts, beat.String())
	}
	return r.parsed("The beats of "+r.name, strings.Join(texts, ", "), "0s, 1.5s", func(text string) error {
		parts := split(text, ",")
		beats := make([]protocol.Duration, len(parts))
		for i, part := range parts {
			if err := beats[i].UnmarshalText([]byte(part)); err != nil {
				return err
			}
		}
		r.content.Beats = beats
		r.store(r.content)
		return nil
	})
}
