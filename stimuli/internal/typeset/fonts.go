// Package typeset draws text in any script: shaped, in either direction,
// wrapped and centred. Liberation Sans is built in, so Latin, Greek and Cyrillic
// prompts look the same everywhere; the system's fonts supply the rest.
package typeset

import (
	"bytes"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/fontscan"
)

// mu guards the faces, whose caches are not safe for concurrent use.
var mu sync.Mutex

var builtIn = sync.OnceValue(func() *font.Face {
	face, err := font.ParseTTF(bytes.NewReader(liberationsansregular.TTF))
	if err != nil {
		panic(err) // the font is compiled in
	}
	return face
})

// system indexes the installed fonts, which takes seconds the first time ever.
var system = sync.OnceValue(func() *fontscan.FontMap {
	fonts := fontscan.NewFontMap(log.New(io.Discard, "", 0))
	cache, err := os.UserCacheDir()
	if err != nil || os.MkdirAll(filepath.Join(cache, "paradigm"), 0o755) != nil {
		cache = os.TempDir()
	}
	if fonts.UseSystemFonts(filepath.Join(cache, "paradigm")) != nil {
		return nil
	}
	fonts.SetQuery(fontscan.Query{Families: []string{
		"Noto Sans", "Noto Sans Arabic", "Noto Sans Hebrew", "Noto Sans CJK SC",
		"Segoe UI", "Microsoft YaHei", "PingFang SC", fontscan.SansSerif,
	}})
	return fonts
})

func has(face *font.Face, r rune) bool {
	_, ok := face.NominalGlyph(r)
	return ok || invisible(r)
}

// invisible runes steer shaping and need no glyph.
func invisible(r rune) bool {
	return unicode.IsSpace(r) || unicode.In(r, unicode.Cf, unicode.Variation_Selector)
}

// faces picks the fonts of one text. It keeps to a font for as long as that has
// the characters, so that a word is not patched together from several.
type faces struct{ used []*font.Face }

func facesFor(text []rune) *faces {
	f := &faces{}
	for _, r := range text {
		if !has(builtIn(), r) {
			f.ResolveFace(r)
		}
	}
	f.used = append(f.used, builtIn())
	return f
}

// ResolveFace returns a font with r if there is one.
func (f *faces) ResolveFace(r rune) *font.Face {
	if i := slices.IndexFunc(f.used, func(face *font.Face) bool { return has(face, r) }); i >= 0 {
		return f.used[i]
	}
	if fonts := system(); fonts != nil {
		if face := fonts.ResolveFace(r); face != nil && has(face, r) {
			f.used = append(f.used, face)
			return face
		}
	}
	return builtIn()
}

// Check reports the first character of text that no font has.
func Check(text string) error {
	mu.Lock()
	defer mu.Unlock()
	_, err := covering(text)
	return err
}

func covering(text string) (*faces, error) {
	runes := []rune(clean(text))
	f := facesFor(runes)
	for _, r := range runes {
		if !has(f.ResolveFace(r), r) {
			return nil, fmt.Errorf("no font on this computer has %#U, in %.40q; install one that does (the Noto fonts cover most scripts), or show the text as a picture", r, text)
		}
	}
	return f, nil
}
