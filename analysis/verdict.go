package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"paradigm/analysis/internal/phrase"
)

// conclude draws the verdict from the scores, and puts it in words.
func (r *Result) conclude() {
	for i, s := range r.Results {
		best := r.Results[r.Best]
		if s.Significant && !best.Significant || s.Significant == best.Significant && s.lead() > best.lead() {
			r.Best = i
		}
	}
	r.Significant = r.Results[r.Best].Significant
	r.nameTraps()
	r.Sentence, r.Advice = r.sentence(), r.advice()
}

// lead is how far a score has come from chance towards perfection.
func (s Score) lead() float64 { return (s.BalancedAccuracy - s.Chance) / (1 - s.Chance) }

// nameTraps names each control that some decoder could decode.
func (r *Result) nameTraps() {
	for _, trap := range []Trap{
		{"before-cue", "the class can be decoded before it is known (%s): suspect drift, an order that can be foreseen, or misplaced triggers"},
		{"eog", "the EOG channels alone tell the classes apart (%s): eye movements may be what is decoded"},
		{"emg", "the EMG channels alone tell the classes apart (%s): muscle activity may be what is decoded"},
	} {
		var evidence []string
		for _, s := range r.Results {
			for _, c := range s.Controls {
				if c.Name == trap.Name && c.Significant && c.Excused == "" {
					evidence = append(evidence, fmt.Sprintf("%s with %s", percent(c.BalancedAccuracy), s.Decoder))
				}
			}
		}
		if evidence != nil {
			r.trap(trap.Name, fmt.Sprintf(trap.Message, strings.Join(evidence, ", ")))
		}
	}
}

func (r *Result) sentence() string {
	s := r.Results[r.Best]
	subject := fmt.Sprintf("The %d classes", len(s.Classes))
	if n := len(s.Classes); n > 2 && s.Chance > 0.499 && len(r.People) == 0 {
		subject = fmt.Sprintf("The best two of the %d classes", n)
	} else if n <= 3 {
		subject = phrase.List(s.Classes)
		if initial, size := utf8.DecodeRuneInString(subject); unicode.IsDigit(initial) {
			subject = "Classes " + subject
		} else {
			subject = string(unicode.ToTitle(initial)) + subject[size:]
		}
	}
	if s.Test == noTest {
		return subject + " cannot be judged: they were recorded in blocks, so slow drift would pass for a difference between them."
	}
	verb := "could not be told apart"
	if s.Significant {
		verb = "can be told apart"
	} else if s.Needed > 1 {
		verb = "cannot be judged on so few " + s.HeldOut
	}
	figure := percent(s.BalancedAccuracy)
	if math.Abs(s.BalancedAccuracy-s.Accuracy) >= 0.01 {
		figure += " (balanced)"
	}
	trials, counted := fmt.Sprintf("%d trials", s.Trials), r.counted(s.Decoder)
	if len(counted) > 0 {
		trials += " from " + phrase.Count(len(counted), "person", "people")
	}
	sentence := fmt.Sprintf("%s %s: %s of %s, chance %s, %s.", subject, verb, figure, trials, percent(s.Chance), phrase.P(s.PValue))
	if s.Significant && slices.ContainsFunc(r.Traps, func(t Trap) bool { return slices.Contains([]string{"eog", "emg", "before-cue"}, t.Name) }) {
		sentence += " But a control is above chance too, so this may not come from the task."
	} else if s.Significant && slices.ContainsFunc(append(counted, s), func(s Score) bool { return s.HeldOut == byBlocks }) {
		sentence += " But class is tied to time, so slow drift may have helped."
	}
	return sentence
}

// counted lists the people's scores that a group's figure for a decoder is made of.
func (r *Result) counted(decoder string) (scores []Score) {
	for _, person := range r.People {
		for _, s := range person.Results {
			if s.Decoder == decoder && s.Test != noTest {
				scores = append(scores, s)
			}
		}
	}
	return scores
}

func percent(fraction float64) string { return fmt.Sprintf("%.0f%%", 100*fraction) }
