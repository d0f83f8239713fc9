package main

import (
	"fmt"
	"slices"

	"paradigm/analysis/model"
	"paradigm/analysis/speller"
	"paradigm/eeg"
	"paradigm/session"
)

// loadDecoder gives a run the live side of the model that it names.
func loadDecoder(c session.Config) (session.Decoder, error) {
	m, err := model.Load(c.Model)
	if err != nil {
		return nil, err
	}
	if !c.Speak {
		return &trialDecoder{model: m}, nil
	}
	if m.Info().Speller == nil {
		return nil, fmt.Errorf("%s cannot spell; train a model on a mental-tasks session, with the decoder ar-svm or psd-svm", c.Model)
	}
	return &morseDecoder{model: m, options: speller.Options{Dot: c.Dot, Target: c.SpellText, AnyLanguage: c.AnyLanguage}}, nil
}

// trialDecoder decodes each trial as its window ends.
type trialDecoder struct {
	model *model.Model
	live  *model.Live
}

func (d *trialDecoder) Start(rateHz float64, channels []eeg.Channel) (warnings []string, err error) {
	d.live, err = d.model.Live(rateHz, channels)
	return d.model.Warnings(), err
}

func (d *trialDecoder) Feed(s session.Samples) (decoded session.Decoded) {
	if s.Break {
		d.live.Break()
	}
	for _, e := range s.Events {
		d.live.Mark(e)
	}
	for _, made := range d.live.Push(s.First, s.Data) {
		decoded.Decisions = append(decoded.Decisions, session.Decision{
			Sample: made.Sample, Class: made.Class, Predicted: made.Predicted, Confidence: slices.Max(made.Probabilities),
		})
	}
	return decoded
}

func (d *trialDecoder) Finish() session.Decoded { return session.Decoded{} }

// morseDecoder spells.
type morseDecoder struct {
	model   *model.Model
	options speller.Options
	speller *speller.Speller
}

func (d *morseDecoder) Start(rateHz float64, channels []eeg.Channel) (warnings []string, err error) {
	// A run that carries on in another folder keeps its text.
	if d.speller == nil {
		d.speller, err = speller.New(d.model, rateHz, channels, d.options)
	}
	return d.model.Warnings(), err
}

func (d *morseDecoder) Feed(s session.Samples) (decoded session.Decoded) {
	if s.Spelling {
		if state, changed := d.speller.Push(s.First, s.Data); changed {
			decoded = spelled(state)
		}
	}
	if s.DeleteLetter {
		words := decoded.Words
		decoded = spelled(d.speller.Delete())
		decoded.Words = append(words, decoded.Words...)
	}
	return decoded
}

func (d *morseDecoder) Finish() session.Decoded { return spelled(d.speller.Finish()) }

func spelled(s speller.State) session.Decoded {
	state := &session.Spelling{
		Evidence: 0.5, Holding: s.Holding, Held: s.Held, Symbols: s.Symbols, Text: s.Text, PlainText: s.PlainText,
		CharactersPerMinute: s.Rates.CharactersPerMinute, ErrorRate: s.Rates.ErrorRate, BitsPerMinute: s.Rates.BitsPerMinute,
	}
	if n := len(s.Evidence); n > 0 {
		state.Evidence = s.Evidence[n-1]
	}
	return session.Decoded{Spelling: state, Words: s.Words}
}

func (d *morseDecoder) Guide() session.SpellingGuide {
	pair, t := d.model.Info().Speller, d.options.Timing()
	guide := session.SpellingGuide{Signal: pair.Signal, Pause: pair.Pause, DashFrom: t.DashFrom, LetterFrom: t.LetterFrom, WordFrom: t.WordFrom}
	for _, sign := range speller.Chart() {
		guide.Chart = append(guide.Chart, session.MorseSign(sign))
	}
	return guide
}

func (d *morseDecoder) Perform(text string, seed uint64) (holds []session.Hold, err error) {
	pair := d.model.Info().Speller
	performed, _, err := speller.Perform(text, d.options.Timing(), seed)
	for _, h := range performed {
		task := pair.Pause
		if h.Signal {
			task = pair.Signal
		}
		holds = append(holds, session.Hold{From: h.From, To: h.To, Task: task})
	}
	return holds, err
}
