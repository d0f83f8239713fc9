package typeset

import (
	"cmp"
	"image"
	"image/color"
	"slices"
	"sort"
	"strings"

	"github.com/go-text/render"
	"github.com/go-text/typesetting/di"
	"github.com/go-text/typesetting/shaping"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/bidi"
	"golang.org/x/text/unicode/norm"
)

// leading is the distance between baselines, in font sizes.
const leading = 1.45

var spaces = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\t", " ", "\u2028", "\n", "\u2029", "\n", "\u0085", "\n", "\v", "\n", "\f", "\n")

func clean(text string) string { return norm.NFC.String(strings.TrimSpace(spaces.Replace(text))) }

// Draw sets text at size pixels to the em, or smaller if it would not fit in
// box, on a transparent image just large enough. Blank text gives nil.
func Draw(text string, size int, box image.Point, ink color.Color) (*image.RGBA, error) {
	mu.Lock()
	defer mu.Unlock()
	fonts, err := covering(text)
	if text = clean(text); err != nil || text == "" {
		return nil, err
	}
	size = max(1, size)
	lines, extent := layout(text, fonts, size, box.X)
	for size > 1 && (extent.X > box.X || extent.Y > box.Y) {
		size = size * 9 / 10
		lines, extent = layout(text, fonts, size, box.X)
	}

	margin := size / 2 // for strokes and marks beyond the line's box
	img := image.NewRGBA(image.Rectangle{Max: extent.Add(image.Pt(2*margin, 2*margin))})
	pen := render.Renderer{FontSize: float32(size), Color: ink}
	for i, line := range lines {
		x := margin + (extent.X-width(line))/2
		// The middle of lower-case Latin text lies about 0.3 em above the baseline.
		y := margin + int((float64(i)+0.5)*leading*float64(size)+0.3*float64(size))
		for _, run := range line {
			x = pen.DrawShapedRunAt(run, img, x, y)
		}
	}
	return img, nil
}

// layout breaks text into lines, each with its runs from left to right.
func layout(text string, fonts *faces, size, maxWidth int) (lines []shaping.Line, extent image.Point) {
	var shaper shaping.HarfbuzzShaper
	var segmenter shaping.Segmenter
	for paragraph := range strings.SplitSeq(text, "\n") {
		runes := []rune(strings.TrimSpace(paragraph))
		if len(runes) == 0 {
			lines = append(lines, nil)
			continue
		}
		whole := shaping.Input{Text: runes, RunEnd: len(runes), Direction: direction(runes), Size: fixed.I(size)}
		var runs []shaping.Output
		for _, piece := range segmenter.Split(whole, fonts) {
			runs = append(runs, shaper.Shape(piece))
		}
		for _, line := range wrap(runes, runs, whole.Direction, maxWidth) {
			slices.SortFunc(line, func(a, b shaping.Output) int { return cmp.Compare(a.VisualIndex, b.VisualIndex) })
			lines = append(lines, line)
			extent.X = max(extent.X, width(line))
		}
	}
	extent.Y = int(float64(len(lines)) * leading * float64(size))
	return lines, extent
}

// wrap breaks a paragraph into as few lines as fit, of about equal length, so
// that no word is left alone on the last. It never breaks inside a word.
func wrap(paragraph []rune, runs []shaping.Output, d di.Direction, maxWidth int) []shaping.Line {
	within := func(pixels int) []shaping.Line {
		fresh := slices.Clone(runs) // wrapping trims the spaces at line ends in place
		for i := range fresh {
			fresh[i].Glyphs = slices.Clone(fresh[i].Glyphs)
		}
		config := shaping.WrapConfig{Direction: d, BreakPolicy: shaping.Never}
		lines, _ := new(shaping.LineWrapper).WrapParagraph(config, pixels, paragraph, shaping.NewSliceIterator(fresh))
		return lines
	}
	lines := within(maxWidth)
	if len(lines) < 2 {
		return lines
	}
	return within(sort.Search(maxWidth, func(pixels int) bool { return len(within(pixels)) <= len(lines) }))
}

func width(line shaping.Line) (pixels int) {
	for _, run := range line {
		pixels += run.Advance.Ceil()
	}
	return pixels
}

// direction is that of a paragraph's first letter, as Unicode's bidirectional algorithm has it.
func direction(paragraph []rune) di.Direction {
	for _, r := range paragraph {
		switch p, _ := bidi.LookupRune(r); p.Class() {
		case bidi.L:
			return di.DirectionLTR
		case bidi.R, bidi.AL:
			return di.DirectionRTL
		}
	}
	return di.DirectionLTR
}
