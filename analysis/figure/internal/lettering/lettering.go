// Package lettering writes the labels of plots in any script. Liberation Sans
// is built in; a label that it cannot spell is shaped with the system's fonts.
package lettering

import (
	"strings"
	"sync"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/font/liberation"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Font is the font of all labels, at a size.
func Font(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

// Handler measures and draws labels. A label is always one line of plain text.
var Handler = sync.OnceValue(func() text.Handler {
	return handler{text.Plain{Fonts: font.NewCache(liberation.Collection())}}
})

type handler struct{ text.Plain }

// Lines turns line breaks into spaces, with whatever else XML cannot hold.
func (handler) Lines(label string) []string {
	return []string{strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, label)}
}

func (h handler) Box(label string, f font.Font) (width, height, depth vg.Length) {
	width, height, depth = h.Plain.Box(label, f)
	if !h.spells(label) {
		if _, shaped, ok := outline(label, f.Size, vg.Point{}); ok {
			width = shaped
		}
	}
	return width, height, depth
}

func (h handler) Draw(c vg.Canvas, label string, style text.Style, at vg.Point) {
	if label = h.Lines(label)[0]; label == "" {
		return
	}
	width, height, depth := h.Box(label, style.Font)
	origin := vg.Point{X: width * vg.Length(style.XAlign), Y: (height+depth)*vg.Length(style.YAlign) + depth}
	c.Push()
	defer c.Pop()
	c.SetColor(style.Color)
	if style.Rotation == 0 {
		origin = origin.Add(at)
	} else {
		c.Translate(at)
		c.Rotate(style.Rotation)
	}
	face := h.Fonts.Lookup(style.Font, style.Font.Size)
	if isSVG(c) {
		c.FillString(face, origin, label)
		return
	}
	if !h.spells(label) {
		if path, _, ok := outline(label, style.Font.Size, origin); ok {
			c.Fill(path)
			return
		}
	}
	// An image canvas kerns by the same pixels at every size, which runs "11"
	// together in small type. So each letter is placed here.
	before := ""
	for _, r := range label {
		letter := string(r)
		origin.X += face.Width(before+letter) - face.Width(letter)
		c.FillString(face, origin, letter)
		before = letter
	}
}

// spells says whether the built-in font has the label, and needs no shaping for it.
func (h handler) spells(label string) bool {
	var buffer sfnt.Buffer
	return !strings.ContainsFunc(label, func(r rune) bool {
		if r < 0x100 {
			return false
		}
		glyph, _ := h.Fonts.Lookup(Font(1), 1).Face.GlyphIndex(&buffer, r)
		return glyph == 0 || unicode.In(r, unicode.Hebrew, unicode.Mn)
	})
}

// isSVG says whether the viewer will shape the text itself.
func isSVG(c vg.Canvas) bool {
	switch c := c.(type) {
	case *draw.Canvas:
		return isSVG(c.Canvas)
	case draw.Canvas:
		return isSVG(c.Canvas)
	case *vgsvg.Canvas:
		return true
	}
	return false
}
