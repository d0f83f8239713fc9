// Package look is the app's visual language: its colours and sizes, and the
// few building blocks that every screen is made of. It knows nothing of EEG.
package look

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// The colours that the screens ask for by name. The three that signal a state
// are darker or lighter forms of Okabe and Ito's colour-blind-safe set.
const (
	Ink     = theme.ColorNameForeground
	Accent  = theme.ColorNamePrimary
	Good    = theme.ColorNameSuccess
	Caution = theme.ColorNameWarning
	Bad     = theme.ColorNameError
	Rule    = theme.ColorNameSeparator
	Muted   = fyne.ThemeColorName("muted")
	Surface = fyne.ThemeColorName("surface")
	Trace   = fyne.ThemeColorName("trace")
)

// Gap is the space between cards, and inside their edges.
const Gap = 14

// palette gives each colour as 0xRRGGBBAA, light and then dark.
var palette = map[fyne.ThemeColorName][2]uint32{
	Ink:                                {0x1b2330ff, 0xe6eaf0ff},
	Muted:                              {0x5d6979ff, 0x9aa6b6ff},
	Surface:                            {0xffffffff, 0x1d232bff},
	Trace:                              {0x2c4463ff, 0xa9c1deff},
	Accent:                             {0x0a68b4ff, 0x56b4e9ff},
	Good:                               {0x00805eff, 0x3cc79aff},
	Caution:                            {0xb06c00ff, 0xf0b43cff},
	Bad:                                {0xc23c0cff, 0xff8457ff},
	Rule:                               {0xdfe3e9ff, 0x313a46ff},
	theme.ColorNameBackground:          {0xf3f5f8ff, 0x13171dff},
	theme.ColorNameButton:              {0xe2e7eeff, 0x2c3541ff},
	theme.ColorNameDisabled:            {0x939dabff, 0x6b7686ff},
	theme.ColorNameDisabledButton:      {0xeceff3ff, 0x232a33ff},
	theme.ColorNameFocus:               {0x56b4e966, 0x56b4e966},
	theme.ColorNameForegroundOnError:   {0xffffffff, 0x13171dff},
	theme.ColorNameForegroundOnPrimary: {0xffffffff, 0x0c1620ff},
	theme.ColorNameHeaderBackground:    {0xf3f5f8ff, 0x13171dff},
	theme.ColorNameHyperlink:           {0x0a68b4ff, 0x56b4e9ff},
	theme.ColorNameInputBackground:     {0xeef1f5ff, 0x12171dff},
	theme.ColorNameInputBorder:         {0xc2c9d4ff, 0x4a5667ff},
	theme.ColorNameMenuBackground:      {0xffffffff, 0x252d37ff},
	theme.ColorNameOverlayBackground:   {0xffffffff, 0x1d232bff},
	theme.ColorNamePlaceHolder:         {0x7d8897ff, 0x7d8897ff},
	theme.ColorNameScrollBar:           {0x5d697966, 0x9aa6b666},
	theme.ColorNameScrollBarBackground: {0, 0},
	theme.ColorNameSelection:           {0x0a68b422, 0x56b4e930},
	theme.ColorNameShadow:              {0x1b233026, 0x00000066},
}

var sizes = map[fyne.ThemeSizeName]float32{
	theme.SizeNameText:            14,
	theme.SizeNameCaptionText:     12,
	theme.SizeNameSubHeadingText:  17,
	theme.SizeNameHeadingText:     23,
	theme.SizeNameInnerPadding:    7,
	theme.SizeNameInlineIcon:      18,
	theme.SizeNameInputRadius:     6,
	theme.SizeNameSelectionRadius: 6,
	theme.SizeNameLineSpacing:     2,
}

// Shade chooses between the light and the dark colours.
type Shade string

// The shades. System follows the desktop.
const (
	System Shade = ""
	Light  Shade = "light"
	Night  Shade = "dark"
)

// Theme returns the app's theme in a shade.
func Theme(shade Shade) fyne.Theme { return appTheme{theme.DefaultTheme(), shade} }

type appTheme struct {
	fyne.Theme
	shade Shade
}

func (t appTheme) Color(name fyne.ThemeColorName, variant fyne.ThemeVariant) color.Color {
	pair, ours := palette[name]
	value := pair[0]
	if t.shade == Night || t.shade == System && variant == theme.VariantDark {
		value, variant = pair[1], theme.VariantDark
	} else {
		variant = theme.VariantLight
	}
	if !ours {
		return t.Theme.Color(name, variant)
	}
	return color.NRGBA{R: uint8(value >> 24), G: uint8(value >> 16), B: uint8(value >> 8), A: uint8(value)}
}

func (t appTheme) Size(name fyne.ThemeSizeName) float32 {
	if size, ours := sizes[name]; ours {
		return size
	}
	return t.Theme.Size(name)
}

// Tracked gives a slider a track that shows. Fyne draws it in the colour of a text box, which is close to the page's.
func Tracked(slider *widget.Slider) fyne.CanvasObject {
	return container.NewThemeOverride(slider, trackTheme{Theme(System)})
}

type trackTheme struct{ fyne.Theme }

func (trackTheme) Color(name fyne.ThemeColorName, _ fyne.ThemeVariant) color.Color {
	if name == theme.ColorNameInputBackground {
		name = theme.ColorNameInputBorder
	}
	return Color(name)
}

// Color returns a named colour in the present shade.
func Color(name fyne.ThemeColorName) color.NRGBA {
	return color.NRGBAModel.Convert(theme.Color(name)).(color.NRGBA)
}

// Tint returns the opaque colour of a card washed with a share, 0 to 1, of a named colour.
func Tint(name fyne.ThemeColorName, share float32) color.NRGBA {
	under, over := Color(Surface), Color(name)
	mix := func(a, b uint8) uint8 { return uint8(float32(a) + (float32(b)-float32(a))*share) }
	return color.NRGBA{R: mix(under.R, over.R), G: mix(under.G, over.G), B: mix(under.B, over.B), A: 255}
}

// ShadeIcon is a disc half filled, for the button that changes between light and dark.
var ShadeIcon = theme.NewThemedResource(fyne.NewStaticResource("shade.svg", []byte(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">`+
	`<path d="M12 2a10 10 0 0 0 0 20a10 10 0 0 0 0-20zM12 4a8 8 0 0 1 0 16z"/></svg>`)))

// Dark reports whether the app is drawn light on dark.
func Dark() bool { return Color(Surface).R < 128 }
