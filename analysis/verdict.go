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

func (r *Result) advice() []string {
	s, advice := r.Results[r.Best], []string{}
	if n := len(r.Settings.Decoders); n > 1 {
		advice = append(advice, fmt.Sprintf("This is %s, the best of %d decoders; to allow for that choice, p must be at most %.3g.", s.Decoder, n, alpha(n)))
	}
	if r.Settings.Protocol != "" && !r.Settings.Planned {
		advice = append(advice, "These are not the protocol's own classes, window and decoders: the p-value does not allow for other analyses that were tried.")
	}
	if len(r.People) > 0 {
		above := 0
		for _, person := range r.People {
			if person.Significant {
				above++
			}
		}
		advice = append(advice, fmt.Sprintf("%d of the %d people are above chance on their own.", above, len(r.People)))
	}
	if s.Significant || s.Test == noTest {
		return advice
	}
	if s.Needed > 1 {
		advice = append(advice, fmt.Sprintf("With so few %s, not even a perfect score would beat chance; record more.", s.HeldOut))
	} else {
		advice = append(advice, fmt.Sprintf("These trials needed %s to beat chance. A real accuracy of %s would have been found four times in five; a smaller effect needs more trials.",
			percent(s.Needed), percent(s.Detectable)))
	}
	if c := r.CueResponse; c != nil && c.Present {
		advice = append(advice, "The cues did evoke a response, so the electrodes and triggers were working.")
	} else if c != nil {
		advice = append(advice, "No response to the cues was found either: check the electrodes and the triggers.")
	}
	return advice
}

func percent(fraction float64) string { return fmt.Sprintf("%.0f%%", 100*fraction) }
