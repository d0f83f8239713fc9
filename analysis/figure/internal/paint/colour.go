package paint

import (
	"image/color"
	"math"
)

// theme is a set of colours. The series are Okabe and Ito's, which people with
// any common colour blindness can tell apart; their vermilion is kept for alarms.
type theme struct {
	ground, ink, grid, muted, alarm color.RGBA
	series                          []color.RGBA
	diverging                       ramp
}

var (
	lightTheme = theme{
		ground: rgb(0xffffff), ink: rgb(0x20242a), grid: rgb(0xe4e6ea), muted: rgb(0xaab0b8), alarm: rgb(0xd55e00),
		series:    colours(0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0x4a4f57, 0xc9bd1e),
		diverging: colours(0x1c5a9e, 0x74aed4, 0xf7f7f7, 0xee9a72, 0xa82a22),
	}
	darkTheme = theme{
		ground: rgb(0x1d232b), ink: rgb(0xe8eaed), grid: rgb(0x33363b), muted: rgb(0x6b727c), alarm: rgb(0xf07a28),
		series:    colours(0x3d9bd6, 0xe69f00, 0x1fb88d, 0xcc79a7, 0xa5d8f6, 0xc4c8ce, 0xf0e442),
		diverging: lightTheme.diverging,
	}
	// sequential samples matplotlib's viridis, whose lightness rises evenly.
	sequential = ramp(colours(0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725))
	// counts runs from pale to dark blue, for cells that carry a number.
	counts = ramp(colours(0xf3f8fc, 0x8fc1e0, 0x1f77b4, 0x08346b))
)

func (t *theme) colour(series int) color.RGBA { return t.series[series%len(t.series)] }

func rgb(hex uint32) color.RGBA {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}

func colours(hex ...uint32) []color.RGBA {
	out := make([]color.RGBA, len(hex))
	for i, h := range hex {
		out[i] = rgb(h)
	}
	return out
}

// ramp is a colour scale, as evenly spaced stops.
type ramp []color.RGBA

// at gives the colour a fraction of the way along.
func (r ramp) at(fraction float64) color.RGBA {
	if math.IsNaN(fraction) {
		fraction = 0
	}
	x := max(0, min(fraction, 1)) * float64(len(r)-1)
	i := min(int(x), len(r)-2)
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + (x-float64(i))*(float64(b)-float64(a)) + 0.5) }
	return color.RGBA{mix(r[i].R, r[i+1].R), mix(r[i].G, r[i+1].G), mix(r[i].B, r[i+1].B), 255}
}

// inkOn is black or white, whichever reads better on c.
func inkOn(c color.RGBA) color.RGBA {
	if color.GrayModel.Convert(c).(color.Gray).Y > 135 {
		return lightTheme.ink
	}
	return lightTheme.ground
}
