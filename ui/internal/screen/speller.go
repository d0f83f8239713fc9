package screen

import (
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"paradigm/session"
	"paradigm/ui/internal/look"
)

// speller is the part of the Run screen that follows the thought-to-speech converter.
type speller struct {
	view                 *fyne.Container
	text, symbols, rates *look.Text
	evidence             *look.Meter
	erase                *look.Pushbutton
	copying              bool
}

func newSpeller(l *live) *speller {
	s := &speller{
		text: look.Headline("_").Clipped(), symbols: look.Headline(" "), rates: look.Caption(""), evidence: look.NewMeter(),
		erase: look.Button("Delete a letter", theme.ContentClearIcon(), l.sends(session.DeleteLetter)), copying: l.config.SpellText != "",
	}
	s.view = look.Card(
		look.Row(look.Grow(look.Stat("Text", s.text)), look.Sized(150, 0, look.Stat("This letter", s.symbols))),
		look.Row(look.Caption("Evidence: pause"), look.Grow(s.evidence), look.Caption("mark")), s.rates)
	return s
}

func (s *speller) set(state session.Spelling) {
	const shown = 40 // characters, counted from the end
	text := []rune(state.Text + "_")
	if len(text) > shown {
		text = append([]rune("…"), text[len(text)-shown:]...)
	}
	s.text.Set(string(text))
	s.symbols.Set(strings.NewReplacer(".", "• ", "-", "— ").Replace(state.Symbols) + " ")
	s.evidence.Set(state.Evidence)
	rates := fmt.Sprintf("%.1f characters a minute", state.CharactersPerMinute)
	if s.copying {
		rates += fmt.Sprintf("  ·  %.1f%% wrong  ·  %.1f bits a minute", 100*state.ErrorRate, state.BitsPerMinute)
	}
	s.rates.Set(rates)
}
