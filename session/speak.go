package session

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"paradigm/protocol"
	"paradigm/recorder/sim"
	"paradigm/session/internal/board"
	"paradigm/session/internal/journal"
	"paradigm/session/internal/speech"
)

// Speller is a Decoder that turns two mental tasks into Morse code. Its methods
// beyond Decoder's may be called at any time.
type Speller interface {
	Decoder
	Guide() SpellingGuide
	// Perform gives the holds of a simulated participant who spells a text.
	Perform(text string, seed uint64) ([]Hold, error)
}

type (
	// SpellingGuide is what stays the same while a person spells.
	SpellingGuide = board.Guide
	// MorseSign is a letter of the SpellingGuide's chart.
	MorseSign = board.Sign
)

// Hold is a stretch of one mental task, counted from the start of the spelling.
type Hold struct {
	From, To time.Duration
	Task     string
}

// spelling is a speller under way.
type spelling struct {
	speller Speller
	// voice is nil where there is no speech engine.
	voice *speech.Voice
	// holds are the simulated participant's.
	holds []sim.Hold
	// state follows from the samples that came at arrived.
	state   Spelling
	arrived time.Time
	// stale is true until state has been drawn.
	stale bool
}

// prepareSpelling refuses a model that cannot spell, or a text that cannot be spelled.
func (r *run) prepareSpelling() (err error) {
	speller, ok := r.Decoder.(Speller)
	if !ok {
		return errors.New("this model cannot spell; train one on a mental-tasks session")
	}
	r.spelling = &spelling{speller: speller, state: Spelling{Evidence: 0.5}}
	if r.spelling.voice, err = speech.Open(); err != nil {
		r.layout.Warnings = append(r.layout.Warnings, err.Error())
	}
	if r.Rig.Source != simulated {
		return nil
	}
	holds, err := speller.Perform(r.SpellText, r.Seed)
	if err != nil {
		return err
	}
	tasks, err := protocol.Load(cmp.Or(r.Protocol, spellerProtocol))
	if err != nil {
		return err
	}
	for _, h := range holds {
		class := slices.IndexFunc(tasks.Classes, func(c protocol.Class) bool { return c.Name == h.Task })
		if class < 0 {
			return fmt.Errorf("the simulated participant knows the tasks of %s, and %q is not among them; train the model on a simulated session of that protocol", tasks.Name, h.Task)
		}
		r.spelling.holds = append(r.spelling.holds, sim.Hold{From: h.From, To: h.To, Class: class})
	}
	return nil
}

// spell shows the speller until the run is stopped, or the simulated participant has finished.
func (r *run) spell() {
	s, guide := r.spelling, r.spelling.speller.Guide()
	r.hold(Instructions, fmt.Sprintf("Spell in Morse code with two mental tasks.\n\n"+
		"Hold \"%s\" briefly for a dot, and longer for a dash. Between them, do \"%s\".\n\n"+
		"A longer pause ends the letter, and a still longer one speaks the word.", guide.Signal, guide.Pause))
	screen, err := board.New(guide, r.stage.Size())
	r.fail(err)
	over := func() bool { return false }
	if len(s.holds) > 0 {
		last := &s.holds[len(s.holds)-1]
		start, length := time.Now(), r.scaled(last.To+rest)
		last.To += time.Minute // The closing pause is kept up until the run has ended.
		r.fail(r.amplifier.Imagine(start, s.holds))
		over = func() bool { return time.Since(start) > length }
	}
	defer r.live.listening.Store(false)
	for s.stale = true; !r.stopping && !over(); {
		r.live.listening.Store(!r.mustPause())
		switch {
		case r.mustPause():
			r.interlude(Paused, "Paused.")
			s.stale = true
		case s.stale:
			s.stale = false
			picture := screen.Draw(board.State{
				Target: r.SpellText, Text: s.state.Text, Symbols: s.state.Symbols,
				Evidence: s.state.Evidence, Holding: s.state.Holding, Held: s.state.Held,
			})
			arrived := s.arrived
			r.fail(r.onStage(func() error { return r.stage.Show(picture) }))
			if !arrived.IsZero() {
				r.delays = append(r.delays, time.Since(arrived))
			}
		default:
			r.watch(nil)
		}
	}
}

// spelled takes in the speller's news.
func (r *run) spelled(news liveNews) {
	s := r.spelling
	if news.Spelling == nil || s == nil {
		return
	}
	if news.Spelling.Text != s.state.Text {
		r.note(journal.Entry{Kind: journal.Event, Text: "text/" + news.Spelling.Text})
		r.live.offer(news.Spelling.Text)
	}
	s.state, s.arrived, s.stale = *news.Spelling, news.arrived, true
	r.outcome.Spelling = news.Spelling
	r.Updates(Update{Spelling: news.Spelling})
	for _, word := range news.Words {
		r.note(journal.Entry{Kind: journal.Event, Text: "word/" + word})
		if s.voice == nil {
			continue
		}
		if err := s.voice.Say(word); err != nil {
			r.alarm(SpeechFailed, err.Error())
		}
	}
}
