package stimuli

import (
	"fmt"
	"image"
	"image/color"
	"math"

	"golang.org/x/image/draw"

	"paradigm/protocol"
	"paradigm/stimuli/internal/typeset"
)

// Sizes, as fractions of the screen's height. Cues are small, so that the eyes need not move.
const (
	promptSize  = 1.0 / 10
	messageSize = 1.0 / 26
	shapeSize   = 1.0 / 10
	crossSize   = 1.0 / 14
	pictureSize = 0.6
)

// Check reports the first of a plan's prompts, or of texts, that no font can draw. The plan may be nil.
func Check(plan *protocol.Plan, texts ...string) error {
	for _, text := range texts {
		if err := typeset.Check(text); err != nil {
			return err
		}
	}
	if plan == nil {
		return nil
	}
	checked := map[*protocol.Visual]bool{nil: true}
	for _, trial := range plan.Trials {
		for _, c := range trial.Cues {
			if checked[c.Show] {
				continue
			}
			checked[c.Show] = true
			if err := typeset.Check(c.Show.Text); err != nil {
				return fmt.Errorf("cannot show the phase %q: %w", c.Phase, err)
			}
		}
	}
	return nil
}

// Render draws what the participant sees of a visual on a screen of width by
// height pixels. It needs no window, and is safe for concurrent use.
func Render(v protocol.Visual, background color.Color, width, height int) (image.Image, error) {
	img, err := drawVisual(v, background, image.Pt(width, height))
	return centred(img, background, width, height), err
}

// RenderMessage is Render for the text of Stage.Message.
func RenderMessage(text string, background color.Color, width, height int) (image.Image, error) {
	img, err := drawMessage(text, background, image.Pt(width, height))
	return centred(img, background, width, height), err
}

func centred(img *image.RGBA, background color.Color, width, height int) image.Image {
	whole := image.NewRGBA(image.Rect(0, 0, max(1, width), max(1, height)))
	draw.Draw(whole, whole.Rect, image.NewUniform(background), image.Point{}, draw.Src)
	if img != nil {
		draw.Draw(whole, img.Rect.Add(whole.Rect.Max.Sub(img.Rect.Max).Div(2)), img, image.Point{}, draw.Over)
	}
	return whole
}

// drawVisual draws v for a screen of that size, on a transparent image just
// large enough. A blank visual gives nil.
func drawVisual(v protocol.Visual, background color.Color, size image.Point) (*image.RGBA, error) {
	height := unit(size)
	switch {
	case v.Picture != nil:
		return scaled(v.Picture, image.Pt(size.X*9/10, int(height*pictureSize))), nil
	case v.Shape != "":
		return drawShape(v.Shape, height, ink(background))
	}
	return typeset.Draw(v.Text, int(height*promptSize), size.Mul(8).Div(10), ink(background))
}

func drawMessage(text string, background color.Color, size image.Point) (*image.RGBA, error) {
	em := int(unit(size) * messageSize)
	// Lines of more than about 70 letters are hard to read.
	return typeset.Draw(text, em, image.Pt(min(size.X*8/10, 32*em), size.Y*9/10), ink(background))
}

// unit is the screen's height, or its width where it stands upright.
func unit(size image.Point) float64 { return float64(max(1, min(size.X, size.Y))) }

// ink is white, or black on a light background.
func ink(background color.Color) color.Color {
	if color.GrayModel.Convert(background).(color.Gray).Y > 150 {
		return color.Black
	}
	return color.White
}

func drawShape(shape protocol.Shape, height float64, ink color.Color) (*image.RGBA, error) {
	half := max(1, math.Round(height*shapeSize/2))
	// cover is the share of the pixel at (x, y) from the centre that lies inside the shape.
	var cover func(x, y float64) float64
	switch shape {
	case protocol.Square:
		cover = func(_, _ float64) float64 { return 1 }
	case protocol.Circle:
		cover = func(x, y float64) float64 { return half - math.Hypot(x, y) + 0.5 }
	case protocol.Cross:
		half = max(2, math.Round(height*crossSize/2))
		arm := max(1, math.Round(half/12))
		cover = func(x, y float64) float64 { return arm - min(math.Abs(x), math.Abs(y)) + 0.5 }
	default:
		return nil, fmt.Errorf("cannot draw the shape %q", shape)
	}
	mask := image.NewAlpha(image.Rect(0, 0, int(2*half), int(2*half)))
	for i := range mask.Pix {
		x, y := float64(i%mask.Stride)+0.5-half, float64(i/mask.Stride)+0.5-half
		mask.Pix[i] = uint8(255 * max(0, min(1, cover(x, y))))
	}
	img := image.NewRGBA(mask.Rect)
	draw.DrawMask(img, img.Rect, image.NewUniform(ink), image.Point{}, mask, image.Point{}, draw.Src)
	return img, nil
}

// scaled returns a copy of src as large as fits in box, in the same proportions.
func scaled(src image.Image, box image.Point) *image.RGBA {
	from := src.Bounds()
	if from.Empty() {
		return nil
	}
	factor := min(float64(box.X)/float64(from.Dx()), float64(box.Y)/float64(from.Dy()))
	side := func(pixels int) int { return max(1, int(math.Round(factor*float64(pixels)))) }
	img := image.NewRGBA(image.Rect(0, 0, side(from.Dx()), side(from.Dy())))
	if img.Rect.Size() == from.Size() {
		draw.Draw(img, img.Rect, src, from.Min, draw.Src)
	} else {
		draw.BiLinear.Scale(img, img.Rect, src, from, draw.Src, nil)
	}
	return img
}
