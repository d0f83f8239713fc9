package analysis

import (
	"fmt"
	"slices"
	"strings"

	"paradigm/analysis/internal/phrase"
)

// advice says what to make of the verdict.
func (r *Result) advice() []string {
	s, advice := r.Results[r.Best], []string{}
	if n := len(r.Settings.Decoders); n > 1 {
		advice = append(advice, fmt.Sprintf("The decoder %s did best of %d; to allow for that choice, p must be at most %.3g.", s.Decoder, n, alpha(n)))
	}
	if s.Significant {
		advice = append(advice, fmt.Sprintf("The 95%% interval is %s to %s.", percent(s.Interval[0]), percent(s.Interval[1])))
	}
	if r.Settings.Protocol != "" && !r.Settings.Planned {
		advice = append(advice, "These are not the protocol's own classes, window and decoders: the p-value does not allow for other analyses that were tried.")
	}
	advice = slices.Concat(advice, r.groupAdvice(s), r.excusedAdvice())
	if s.Significant || s.Test == noTest {
		return advice
	}
	return append(advice, r.chanceAdvice(s)...)
}

func (r *Result) groupAdvice(s Score) []string {
	if len(r.People) == 0 {
		return nil
	}
	above := 0
	for _, person := range r.People {
		if person.Significant {
			above++
		}
	}
	advice := []string{fmt.Sprintf("Each person has a decoder of their own, and %d of the %d are above chance.", above, len(r.People))}
	for _, c := range s.Transfer {
		if c.Name == byPeople && c.Skipped == "" {
			outcome := "no better than chance"
			if c.Significant {
				outcome = "above chance too"
			}
			advice = append(advice, fmt.Sprintf("One trained on the other people alone scores %s, which is %s.", percent(c.BalancedAccuracy), outcome))
		}
	}
	return advice
}

// excusedAdvice owns up to controls that are above chance, though they are no trap.
func (r *Result) excusedAdvice() []string {
	var kinds []string
	var highest float64
	for _, result := range append([]*Result{r}, r.People...) {
		for _, s := range result.Results {
			for _, c := range s.Controls {
				if c.Significant && c.Excused != "" {
					kinds, highest = append(kinds, strings.ToUpper(c.Name)), max(highest, c.BalancedAccuracy)
				}
			}
		}
	}
	if len(kinds) == 0 {
		return nil
	}
	slices.Sort(kinds)
	return []string{fmt.Sprintf("The %s channels alone score up to %s. What they carry is larger on the scalp, so it is taken for the brain's own signal: see the controls.",
		phrase.List(slices.Compact(kinds)), percent(highest))}
}

func (r *Result) chanceAdvice(s Score) (advice []string) {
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

// Basis says in a sentence which test the p-value is from.
func (s Score) Basis() string {
	switch {
	case s.Test == noTest:
		return ""
	case s.Permutations == 0:
		return "p is from the quick test, with no permutations."
	case s.PValue*float64(s.Permutations+1) < 1.5:
		return fmt.Sprintf("p is from %d permutations, and is the least that they can give.", s.Permutations)
	}
	return fmt.Sprintf("p is from %d permutations.", s.Permutations)
}
