package lettering

import (
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/go-text/typesetting/di"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/fontscan"
	"github.com/go-text/typesetting/shaping"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/vg"
)

// shaper is not safe for concurrent use, nor are its fonts.
var shaper struct {
	sync.Mutex
	shaping.HarfbuzzShaper
	segmenter shaping.Segmenter
}

// systemFonts is nil if the computer has none.
var systemFonts = sync.OnceValue(func() *fontscan.FontMap {
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = os.TempDir()
	}
	fonts := fontscan.NewFontMap(log.New(io.Discard, "", 0))
	fonts.SetQuery(fontscan.Query{Families: []string{"Noto Sans", "Noto Sans Arabic", "Noto Sans CJK SC", "Segoe UI", fontscan.SansSerif}})
	if fonts.UseSystemFonts(filepath.Join(cache, "paradigm")) != nil || fonts.ResolveFace('a') == nil {
		return nil
	}
	return fonts
})

// outline shapes a label, and returns its glyphs from an origin on the baseline, and its width.
func outline(label string, size vg.Length, origin vg.Point) (path vg.Path, width vg.Length, ok bool) {
	const em = 1000 // Shaping at a large size keeps its rounding small.
	shaper.Lock()
	defer shaper.Unlock()
	fonts := systemFonts()
	if fonts == nil {
		return nil, 0, false
	}
	runes := []rune(label)
	var runs []shaping.Output
	rightToLeft := 0 // runs in a row, which are laid down in reverse
	for _, run := range shaper.segmenter.Split(shaping.Input{Text: runes, RunEnd: len(runes), Size: fixed.I(em)}, fonts) {
		if run.Direction.Progression() == di.TowardTopLeft {
			runs = slices.Insert(runs, len(runs)-rightToLeft, shaper.Shape(run))
			rightToLeft++
		} else {
			runs, rightToLeft = append(runs, shaper.Shape(run)), 0
		}
	}
	points := func(x fixed.Int26_6) vg.Length { return vg.Length(x) / 64 / em * size }
	for _, run := range runs {
		for _, glyph := range run.Glyphs {
			if shape, ok := run.Face.GlyphData(glyph.GlyphID).(font.GlyphOutline); ok {
				at := origin.Add(vg.Point{X: width + points(glyph.XOffset), Y: points(glyph.YOffset)})
				trace(&path, shape, at, size/vg.Length(run.Face.Upem()))
			}
			width += points(glyph.XAdvance)
		}
	}
	return path, width, true
}

func trace(path *vg.Path, glyph font.GlyphOutline, origin vg.Point, scale vg.Length) {
	for _, segment := range glyph.Segments {
		var p [3]vg.Point
		for i, arg := range segment.Args {
			p[i] = origin.Add(vg.Point{X: vg.Length(arg.X), Y: vg.Length(arg.Y)}.Scale(scale))
		}
		switch segment.Op {
		case opentype.SegmentOpMoveTo:
			path.Move(p[0])
		case opentype.SegmentOpLineTo:
			path.Line(p[0])
		case opentype.SegmentOpQuadTo:
			path.QuadTo(p[0], p[1])
		case opentype.SegmentOpCubeTo:
			path.CubeTo(p[0], p[1], p[2])
		}
	}
}
