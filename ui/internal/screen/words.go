package screen

import (
	"fmt"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"fyne.io/fyne/v2"

	"paradigm/ui/internal/look"
)

const dateLayout = "2 Jan 2006, 15:04"

// sentence gives a message its full stop, and its capital unless it opens with a file's name or the like.
func sentence(text string) string {
	text = strings.TrimSpace(text)
	word, _, _ := strings.Cut(text, " ")
	if first, n := utf8.DecodeRuneInString(text); n > 0 && !strings.ContainsAny(word, `./\_:0123456789`) {
		text = string(unicode.ToUpper(first)) + text[n:]
	}
	if text != "" && !strings.ContainsAny(text[len(text)-1:], ".?!") {
		text += "."
	}
	return text
}

// lines gives each message a status line.
func lines(tone fyne.ThemeColorName, messages []string) []fyne.CanvasObject {
	var all []fyne.CanvasObject
	for _, message := range messages {
		all = append(all, look.Line(tone, sentence(message)))
	}
	return all
}

// some lists names in at most so many entries, of which the last may count the rest.
func some(names []string, most int) string {
	if len(names) > most {
		return fmt.Sprintf("%s, and %d more", strings.Join(names[:most-1], ", "), len(names)-most+1)
	}
	return strings.Join(names, ", ")
}

// shorten keeps the end of a long text.
func shorten(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return "…" + string(runes[len(runes)-most+1:])
	}
	return text
}

// about writes a length to the nearest minute.
func about(d time.Duration) string {
	minutes := max(1, int(d.Round(time.Minute).Minutes()))
	if minutes < 60 {
		return look.Count(minutes, "minute")
	}
	return fmt.Sprintf("%d h %d min", minutes/60, minutes%60)
}
