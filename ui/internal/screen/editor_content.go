package screen

import (
	"cmp"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"paradigm/protocol"
	"paradigm/ui/internal/look"
)

// contentRow edits what is shown and played in one phase, by every class or by one.
type contentRow struct {
	*sheet
	name    string
	content protocol.Content
	store   func(protocol.Content)
	detail  *fyne.Container
}

// The widths of the editor's columns.
const (
	classWidth = 140
	nameWidth  = 96
	lastsWidth = 92
	showsWidth = 128
	playsWidth = 128
	codeWidth  = 48
	iconWidth  = 32 // a button with no words
)

// The ways of filling the screen, beside the shapes.
const (
	showsText     = "text"
	showsTexts    = "list of texts"
	showsPicture  = "picture"
	showsPictures = "list of pictures"
	byClass       = "by class"
	fromFile      = "From a file…"
)

// unset says what stands in for each setting that the content leaves out.
type unset struct{ shows, plays, code string }

// contentRow returns the controls. With timed, the content's length is among them.
func (s *sheet) contentRow(name string, c protocol.Content, without unset, timed bool, store func(protocol.Content)) *fyne.Container {
	r := &contentRow{sheet: s, name: name, content: c, store: store, detail: container.NewStack()}
	kind := cmp.Or(string(c.Shape), without.shows)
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
	kinds := []string{without.shows, showsText, showsTexts, showsPicture, string(protocol.Cross), string(protocol.Circle), string(protocol.Square)}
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
	plays := r.medium(&r.content.Sound, without.plays, protocol.Sounds(), ".wav")
	code := r.wholeBox("The code of "+name, &r.content.Code, without.code)
	code.OnChanged = r.storing(code.OnChanged)
	row := look.Row(look.Sized(showsWidth, 0, visual), look.Grow(r.detail), look.Sized(playsWidth, 0, plays), look.Sized(codeWidth, 0, code))
	rows := look.Column(4, row)
	if len(c.Beats) > 0 {
		rows.Add(look.Row(look.Sized(showsWidth, 0, look.Caption("The sound plays at")), look.Grow(r.beats())))
	}
	if timed {
		lasts := r.valueBox("The length for "+name, &r.content.Lasts)
		lasts.OnChanged = r.storing(lasts.OnChanged)
		rows.Add(look.Row(look.Sized(showsWidth, 0, look.Caption("It lasts")), look.Sized(lastsWidth, 0, lasts)))
	}
	return rows
}

func (r *contentRow) commit() {
	r.store(r.content)
	r.changed()
}

// storing makes the handler of a box that is tied to the content store it too.
func (r *contentRow) storing(parse func(string)) func(string) {
	return func(text string) {
		parse(text)
		r.commit()
	}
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
		look.Replace(r.detail, r.medium(&r.content.Picture, "none", protocol.Pictures(), ".png", ".jpg", ".jpeg", ".gif", ".bmp", ".webp"))
	default:
		look.Replace(r.detail)
	}
}

// medium is a list of the built-in sounds or pictures, which also offers to choose a file.
func (r *contentRow) medium(value *string, none string, builtins []string, extensions ...string) *look.Dropdown {
	list := look.Choice(append([]string{none, fromFile}, builtins...), "", nil)
	present := func() {
		list.Selected = filepath.Base(cmp.Or(*value, none))
		list.Refresh()
	}
	set := func(name string) {
		*value = name
		present()
		r.commit()
	}
	list.OnChanged = func(name string) {
		switch name {
		case none:
			set("")
		case fromFile:
			present()
			r.editor.app.chooseFile("Choose a file for "+r.name, set, extensions...)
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

// contentHeadings names the columns of a contentRow.
func contentHeadings() fyne.CanvasObject {
	return look.Row(look.Grow(look.Caption("Shows")), look.Sized(playsWidth, 0, look.Caption("Plays")), look.Sized(codeWidth, 0, look.Caption("Code")))
}

func shows(c protocol.Content) bool {
	return c.Text+c.Picture+string(c.Shape) != "" || len(c.Texts)+len(c.Pictures) > 0
}

// presents reports whether anything is shown or played.
func presents(c protocol.Content) bool { return shows(c) || c.Sound != "" || len(c.Beats) > 0 }
