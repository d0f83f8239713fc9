// Package board draws the speller's screen: the text, the decoder's evidence,
// the letter under way and the Morse chart.
package board

import (
	"image"
	"image/color"
	"image/draw"
	"strings"
	"time"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// Sign is a letter and its dots and dashes.
type Sign struct{ Text, Code string }

// Guide is what stays the same while a person spells.
type Guide struct {
	// Signal is the task held for a dot or a dash, and Pause the one between them.
	Signal, Pause string
	Chart         []Sign
	// A signal held for DashFrom is a dash. A pause of LetterFrom ends the letter,
	// and one of WordFrom the word.
	DashFrom, LetterFrom, WordFrom time.Duration
}

// State is what changes.
type State struct {
	// Target is the text to copy, if any.
	Target, Text, Symbols string
	// Evidence, from 0 to 1, is for the signal task.
	Evidence float64
	// Held is how long the signal (if Holding) or the pause has lasted.
	Holding bool
	Held    time.Duration
}

// Background is the colour of the screen around the board.
var Background = color.RGBA{40, 44, 52, 255}

// The two tasks' colours are Okabe and Ito's orange and sky blue.
var (
	ink         = color.RGBA{240, 240, 240, 255}
	faint       = color.RGBA{160, 166, 178, 255}
	dimmed      = color.RGBA{88, 94, 106, 255}
	track       = color.RGBA{62, 68, 80, 255}
	signalColor = color.RGBA{230, 159, 0, 255}
	pauseColor  = color.RGBA{86, 180, 233, 255}
)

// The board is laid out on a grid of this size, and scaled to fit.
const gridWidth, gridHeight = 160, 90

// Board draws states at one size.
type Board struct {
	guide                Guide
	unit                 float64
	small, medium, large font.Face
	image                *image.RGBA
}

// New makes a board that fits within size.
func New(guide Guide, size image.Point) (*Board, error) {
	b := &Board{guide: guide, unit: min(float64(size.X)/gridWidth, float64(size.Y)/gridHeight)}
	b.image = image.NewRGBA(image.Rect(0, 0, b.px(gridWidth), b.px(gridHeight)))
	regular, err := opentype.Parse(goregular.TTF)
	for face, height := range map[*font.Face]float64{&b.small: 2.6, &b.medium: 3.6, &b.large: 8} {
		if err == nil {
			*face, err = opentype.NewFace(regular, &opentype.FaceOptions{Size: height * b.unit, DPI: 72})
		}
	}
	return b, err
}

// Draw gives an image that is valid until the next Draw.
func (b *Board) Draw(s State) image.Image {
	b.fill(0, 0, gridWidth, gridHeight, Background)
	if s.Target != "" {
		b.text(10, 7, b.medium, faint, "Copy: "+b.tail(b.medium, s.Target, 125))
	}
	b.text(10, 17, b.large, ink, b.tail(b.large, s.Text+"_", 140))
	b.symbols(10, 24, 2.2, s.Symbols, signalColor)
	b.evidence(s)
	b.timer(s)
	b.chart(s.Symbols)
	return b.image
}

// evidence grows a bar from the middle towards the task that the decoder sees.
func (b *Board) evidence(s State) {
	b.text(10, 35, b.medium, pauseColor, b.guide.Pause+": pause")
	signal := b.guide.Signal + ": dot or dash"
	b.text(150-b.width(b.medium, signal), 35, b.medium, signalColor, signal)
	b.fill(10, 37, 140, 4, track)
	if reach := (s.Evidence - 0.5) * 140; reach > 0 {
		b.fill(80, 37, reach, 4, signalColor)
	} else {
		b.fill(80+reach, 37, -reach, 4, pauseColor)
	}
	b.fill(79.85, 36, 0.3, 6, ink)
}

// timer shows what the present hold will mean if it ends now.
func (b *Board) timer(s State) {
	type stretch struct {
		from time.Duration
		name string
	}
	shade, stretches := pauseColor, []stretch{{0, "same letter"}, {b.guide.LetterFrom, "next letter"}, {b.guide.WordFrom, "next word"}}
	if s.Holding {
		shade, stretches = signalColor, []stretch{{0, "dot"}, {b.guide.DashFrom, "dash"}}
	}
	full := stretches[len(stretches)-1].from.Seconds() * 1.5
	b.fill(10, 45, 140, 1.6, track)
	b.fill(10, 45, 140*min(1, s.Held.Seconds()/full), 1.6, shade)
	for _, part := range stretches {
		x := 10 + 140*part.from.Seconds()/full
		b.fill(x, 44.2, 0.3, 6, faint)
		b.text(x+1, 50, b.small, faint, part.name)
	}
}

// chart dims the signs that the symbols so far have ruled out.
func (b *Board) chart(symbols string) {
	const rows = 7
	columns := (len(b.guide.Chart) + rows - 1) / rows
	for i, sign := range b.guide.Chart {
		x, y := 10+float64(i/rows)*142/float64(columns), 59+float64(i%rows)*4.5
		shade := ink
		switch {
		case symbols == sign.Code:
			shade = signalColor
		case !strings.HasPrefix(sign.Code, symbols):
			shade = dimmed
		}
		sign.Text = strings.Replace(sign.Text, "⌫", "delete", 1) // The font lacks that sign.
		b.text(x, y, b.small, shade, sign.Text)
		b.symbols(x+max(3.5, b.width(b.small, sign.Text)+1), y-1.3, 0.7, sign.Code, shade)
	}
}

func (b *Board) symbols(x, y, size float64, code string, shade color.Color) {
	for _, symbol := range code {
		length := size
		if symbol == '-' {
			length *= 3
		}
		b.fill(x, y, length, size, shade)
		x += length + size*0.9
	}
}

func (b *Board) px(grid float64) int { return int(grid*b.unit + 0.5) }

func (b *Board) fill(x, y, width, height float64, shade color.Color) {
	area := image.Rect(0, 0, max(1, b.px(width)), max(1, b.px(height))).Add(image.Pt(b.px(x), b.px(y)))
	draw.Draw(b.image, area, image.NewUniform(shade), image.Point{}, draw.Src)
}

func (b *Board) text(x, baseline float64, face font.Face, shade color.Color, text string) {
	drawer := font.Drawer{Dst: b.image, Src: image.NewUniform(shade), Face: face, Dot: fixed.P(b.px(x), b.px(baseline))}
	drawer.DrawString(text)
}

func (b *Board) width(face font.Face, text string) float64 {
	return float64(font.MeasureString(face, text).Ceil()) / b.unit
}

// tail is as much of the end of a text as fits a width.
func (b *Board) tail(face font.Face, text string, width float64) string {
	runes := []rune(text)
	runes = runes[max(0, len(runes)-200):]
	for b.width(face, string(runes)) > width {
		runes = runes[1:]
	}
	return string(runes)
}
