package look

import (
	"fmt"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Text is plain text with no margin of its own, so that it lines up with the
// edges of buttons and cards. It stays on one line unless wrapped.
type Text struct {
	widget.BaseWidget
	segment *widget.TextSegment
	rich    *widget.RichText
}

func newText(text string, size fyne.ThemeSizeName, ink fyne.ThemeColorName, bold bool) *Text {
	t := &Text{segment: &widget.TextSegment{Text: leftToRight(text), Style: widget.RichTextStyle{
		Inline: true, SizeName: size, ColorName: ink, TextStyle: fyne.TextStyle{Bold: bold},
	}}}
	t.rich = widget.NewRichText(t.segment)
	t.ExtendBaseWidget(t)
	return t
}

// leftToRight keeps an English sentence in order when it opens with a word of a right-to-left script.
func leftToRight(text string) string {
	if first, _ := utf8.DecodeRuneInString(text); unicode.In(first, unicode.Arabic, unicode.Hebrew) && strings.ContainsAny(text, "aeiou") {
		return "\u200e" + text
	}
	return text
}

// Headline is the largest text of a screen.
func Headline(text string) *Text { return newText(text, theme.SizeNameHeadingText, Ink, true) }

// Heading names a card.
func Heading(text string) *Text { return newText(text, theme.SizeNameSubHeadingText, Ink, true) }

// Strong is body text in bold.
func Strong(text string) *Text { return newText(text, theme.SizeNameText, Ink, true) }

// Body is ordinary text.
func Body(text string) *Text { return newText(text, theme.SizeNameText, Ink, false) }

// Caption is small, quiet text.
func Caption(text string) *Text { return newText(text, theme.SizeNameCaptionText, Muted, false) }

// Wrapped lets the text run on to further lines.
func (t *Text) Wrapped() *Text {
	t.rich.Wrapping = fyne.TextWrapWord
	return t
}

// Clipped ends the text with an ellipsis where it does not fit.
func (t *Text) Clipped() *Text {
	t.rich.Truncation = fyne.TextTruncateEllipsis
	return t
}

// Centred sets the text in the middle of its width.
func (t *Text) Centred() *Text {
	t.segment.Style.Alignment = fyne.TextAlignCenter
	return t
}

// In gives the text a colour.
func (t *Text) In(ink fyne.ThemeColorName) *Text {
	if t.segment.Style.ColorName != ink {
		t.segment.Style.ColorName = ink
		t.Refresh()
	}
	return t
}

// Set changes the words. Setting the same words again costs nothing.
func (t *Text) Set(text string) {
	if text = leftToRight(text); t.segment.Text != text {
		t.segment.Text = text
		t.Refresh()
	}
}

// CreateRenderer implements fyne.Widget.
func (t *Text) CreateRenderer() fyne.WidgetRenderer {
	inset := -sizes[theme.SizeNameInnerPadding]
	return widget.NewSimpleRenderer(container.New(layout.NewCustomPaddedLayout(inset, inset, inset, inset), t.rich))
}

// Clock writes a duration as minutes and seconds, "12:05".
func Clock(d time.Duration) string {
	seconds := int(max(d, 0).Round(time.Second).Seconds())
	return fmt.Sprintf("%d:%02d", seconds/60, seconds%60)
}

// Count writes a number with its noun, "1 trial" or "3 trials".
func Count(n int, noun string) string {
	switch {
	case n == 1:
	case noun == "class":
		noun = "classes"
	default:
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
