package screen

import (
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"paradigm/protocol"
	"paradigm/session"
	"paradigm/ui/internal/look"
)

// speller is the part of the Run screen that follows the thought-to-speech converter.
type speller struct {
	view                 *fyne.Container
	text, symbols, rates *look.Text
	evidence             *look.Meter
	erase                *look.Pushbutton
}

func newSpeller(l *live) *speller {
	s := &speller{
		text: look.Headline("_").Clipped(), symbols: look.Headline(" "), rates: look.Caption(""), evidence: look.NewMeter(),
		erase: look.Button("Delete a letter", theme.ContentClearIcon(), l.sends(session.DeleteLetter)),
	}
	s.view = look.Card(
		look.Row(look.Grow(look.Stat("Text", s.text)), look.Sized(150, 0, look.Stat("This letter", s.symbols))),
		look.Row(look.Caption("Evidence: pause"), look.Grow(s.evidence), look.Caption("mark")), s.rates)
	return s
}

func (s *speller) set(state session.Spelling) {
	s.text.Set(shorten(state.Text+"_", 40))
	s.symbols.Set(strings.NewReplacer(".", "• ", "-", "— ").Replace(state.Symbols) + " ")
	s.evidence.Set(state.Evidence)
	s.rates.Set(spellingRates(state))
}

// spellingRates leaves out the two rates that are zero unless a text is being copied.
func spellingRates(s session.Spelling) string {
	rates := fmt.Sprintf("%.1f characters a minute", s.CharactersPerMinute)
	if s.ErrorRate > 0 || s.BitsPerMinute > 0 {
		rates += fmt.Sprintf("  ·  %.1f%% wrong  ·  %.1f bits a minute", 100*s.ErrorRate, s.BitsPerMinute)
	}
	return rates
}

// showSpeller puts the speller's settings on the Set up screen, in place of a protocol.
func (s *setUp) showSpeller() {
	dot := ""
	if s.app.config.Dot > 0 {
		dot = protocol.Duration(s.app.config.Dot).String()
	}
	s.title.Set("The speller")
	s.description.Set("Two mental tasks become Morse code, the code becomes text, and each word is spoken. After Nicolaou, Georgiou and Polycarpou.")
	look.Replace(s.detail, widget.NewSeparator(),
		look.Body("1.  Run the mental-tasks protocol with this participant.").Wrapped(),
		look.Body("2.  On its result, press “Train a model…”. The model takes this person's best pair of tasks.").Wrapped(),
		look.Body("3.  With that model chosen here, one task held briefly is a dot and held long a dash. The other task is the pause.").Wrapped(),
		s.text("Text to copy: errors are counted against it, and a simulated participant spells it", &s.app.config.SpellText, "empty for free spelling"),
		look.Row(look.Sized(200, 0, look.Field("A dot is held for", s.parsed("The dot", dot, "the usual time", func(text string) error {
			if s.app.config.Dot = 0; text == "" {
				return nil
			}
			return (*protocol.Duration)(&s.app.config.Dot).UnmarshalText([]byte(text))
		})))),
		s.tick("Any language: do not favour English where a letter is in doubt", &s.app.config.AnyLanguage))
}
