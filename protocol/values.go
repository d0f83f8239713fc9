package protocol

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"image/color"
	"strconv"
	"strings"
	"time"
)

// Duration is a time.Duration that a file writes as "300ms" or "1.5s".
type Duration time.Duration

// String writes d in seconds, or in milliseconds if it is shorter than one.
func (d Duration) String() string {
	if t := time.Duration(d); t.Abs() < time.Second {
		return t.String()
	}
	return strconv.FormatFloat(float64(d)/float64(time.Second), 'f', -1, 64) + "s"
}

// UnmarshalText reads a number and its unit: ms, s or min.
func (d *Duration) UnmarshalText(text []byte) error {
	t, err := time.ParseDuration(strings.NewReplacer(" ", "", "min", "m").Replace(string(text)))
	if err != nil {
		return fmt.Errorf(`%.40q is not a time; write a number and its unit, such as "300ms" or "1.5s"`, text)
	}
	if t.Abs() > maxPhase {
		return fmt.Errorf("%.40q is over the limit of one hour; check its unit", text)
	}
	*d = Duration(t)
	return nil
}

// Span is a fixed length, with Min equal to Max, or a range from which each
// trial draws uniformly, in steps of a millisecond.
type Span struct{ Min, Max time.Duration }

// String writes s as "2s" or "1.5s to 2s".
func (s Span) String() string {
	if s.Min == s.Max {
		return Duration(s.Min).String()
	}
	return Duration(s.Min).String() + " to " + Duration(s.Max).String()
}

// UnmarshalText reads what String writes.
func (s *Span) UnmarshalText(text []byte) error {
	from, to, isRange := strings.Cut(string(text), "to")
	if !isRange {
		to = from
	}
	var low, high Duration
	if err := cmp.Or(low.UnmarshalText([]byte(strings.TrimSpace(from))), high.UnmarshalText([]byte(strings.TrimSpace(to)))); err != nil {
		return fmt.Errorf(`%w (a range is "1.5s to 2s")`, err)
	}
	if low <= 0 || high < low {
		return fmt.Errorf(`%.40q is not a length; give a time above zero, or a range with the shorter time first: "1.5s to 2s"`, text)
	}
	*s = Span{time.Duration(low), time.Duration(high)}
	return nil
}

// Color is an opaque sRGB colour, which a file writes as "#808080".
type Color struct{ R, G, B uint8 }

// RGBA makes Color a color.Color.
func (c Color) RGBA() (r, g, b, a uint32) { return color.RGBA{c.R, c.G, c.B, 255}.RGBA() }

// String writes c as "#rrggbb".
func (c Color) String() string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// UnmarshalText reads "#rrggbb", "black", "grey" or "white".
func (c *Color) UnmarshalText(text []byte) error {
	named := map[string]string{"black": "#000000", "grey": "#808080", "gray": "#808080", "white": "#ffffff"}
	digits, ok := strings.CutPrefix(cmp.Or(named[strings.ToLower(string(text))], string(text)), "#")
	rgb, err := hex.DecodeString(digits)
	if !ok || err != nil || len(rgb) != 3 {
		return fmt.Errorf(`%.40q is not a colour; write "black", "grey", "white", or red, green and blue as "#808080"`, text)
	}
	*c = Color{rgb[0], rgb[1], rgb[2]}
	return nil
}

// Shape is a plain figure in the middle of the screen.
type Shape string

// The shapes. Circle and Square are filled.
const (
	Cross  Shape = "cross"
	Circle Shape = "circle"
	Square Shape = "square"
)
