package speller

import (
	"math"
	"slices"
	"strings"
	"time"
)

// shownEvidence is the number of segments whose evidence a State carries.
const shownEvidence = 40

// State is all that a screen needs to show.
type State struct {
	// Evidence is the probability of the signal task in each of the latest segments, oldest first.
	Evidence []float64 `json:"evidence"`
	// Holding says whether the signal task seems to be held, and Held for how long that
	// hold or pause has lasted. It stops counting well after Timing.WordGap.
	Holding bool          `json:"holding"`
	Held    time.Duration `json:"held"`
	// Symbols are the finished dots and dashes of the present letter, and Letter is what
	// they would spell if it ended here.
	Symbols string `json:"symbols"`
	Letter  string `json:"letter"`
	// Text may still change in its last word, as more evidence comes.
	Text string `json:"text"`
	// Words have been finished since the last State. They are to be spoken.
	Words []string `json:"words,omitempty"`
	Rates Rates    `json:"rates"`
	// PlainText and PlainRates are what trusting each segment's decision would have given.
	PlainText  string `json:"plain_text"`
	PlainRates Rates  `json:"plain_rates"`
}

// transcript turns the evidence of successive segments into text.
type transcript struct {
	segment  time.Duration
	target   string
	weigher  *weigher
	plain    plainReader
	evidence []float64
	steps    int
	// spoken is the length of the keys whose words have been handed out.
	spoken int
}

func newTranscript(o Options, segment time.Duration) *transcript {
	s, l := o.Timing().in(segment), english()
	if o.AnyLanguage {
		l = nil
	}
	return &transcript{segment: segment, target: o.Target, weigher: newWeigher(s, l), plain: plainReader{segments: s}}
}

func (t *transcript) step(evidence float64) {
	t.weigher.step(evidence)
	t.plain.step(evidence)
	t.evidence = append(t.evidence[max(0, len(t.evidence)+1-shownEvidence):], 1/(1+math.Exp(-evidence)))
	t.steps++
}

// erase drops the unfinished letter, or if there is none the last letter of the text.
func (t *transcript) erase() {
	keys, symbols := t.weigher.best().reading()
	if symbols == "" {
		keys += deleteKey
		t.plain.keys += deleteKey
	}
	t.weigher.restart(keys)
	t.plain.symbols = ""
}

// finish ends the last letter and the last word.
func (t *transcript) finish() {
	keys, symbols := t.weigher.best().reading()
	t.weigher.settled = keys + keyOf(symbols) + " "
	t.weigher.restart(t.weigher.settled)
	for range t.plain.letterFrom {
		t.plain.step(0)
	}
}

func (t *transcript) state(finished bool) State {
	now, elapsed := t.weigher.best(), time.Duration(t.steps)*t.segment
	keys, symbols := now.reading()
	s := State{
		Evidence: slices.Clone(t.evidence), Holding: now.signal, Held: time.Duration(now.length) * t.segment,
		Symbols: symbols, Letter: keyOf(symbols),
		Text: typeOut(keys), Rates: rate(keys, t.target, finished, elapsed),
		PlainText: typeOut(t.plain.keys), PlainRates: rate(t.plain.keys, t.target, finished, elapsed),
	}
	for settled := t.weigher.settled; t.spoken < len(settled); t.spoken++ {
		if settled[t.spoken] != ' ' {
			continue
		}
		// A space that was not typed, as after a deletion, ends no word.
		if before, after := typeOut(settled[:t.spoken]), typeOut(settled[:t.spoken+1]); after != before {
			s.Words = append(s.Words, before[strings.LastIndex(before, " ")+1:])
		}
	}
	return s
}
