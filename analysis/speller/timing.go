package speller

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"time"
)

// Timing is how long the participant aims to keep up each task.
type Timing struct {
	// Dot and Dash are holds of the signal task.
	Dot, Dash time.Duration
	// Gap, LetterGap and WordGap are holds of the pause task: within a letter, between
	// letters, and between words. A longer one is a rest.
	Gap, LetterGap, WordGap time.Duration
	// A hold is a dash from DashFrom on. A pause ends a letter from LetterFrom on, and
	// a word from WordFrom on.
	DashFrom, LetterFrom, WordFrom time.Duration
}

const (
	defaultDot = 3 * time.Second
	// A dot needs at least two segments; the longest keeps the decoder's tables small.
	shortestDot, longestDot = time.Second, 10 * time.Second
)

// Timing gives the lengths that follow from the dot's. They are closer together than
// Morse's 1:3:7, which saves time and still leaves room for slop.
func (o Options) Timing() Timing {
	dots := func(n float64) time.Duration { return time.Duration(n * float64(cmp.Or(o.Dot, defaultDot))) }
	return Timing{
		Dot: dots(1), Dash: dots(2.6), Gap: dots(1), LetterGap: dots(2.6), WordGap: dots(5.6),
		DashFrom: dots(1.7), LetterFrom: dots(1.7), WordFrom: dots(3.9),
	}
}

// Hold is a stretch in which the participant keeps up one task.
type Hold struct {
	From, To time.Duration
	// Signal is true for the task of the dots and dashes, and false for the pause.
	Signal bool
}

// The slop of the simulated participant, as standard deviations of the logarithm of a length.
const (
	holdSlop = 0.12
	// The pace wanders as well, and forgets itself over some 20 holds.
	paceSlop, paceMemory = 0.05, 0.95
)

// Perform is a simulated participant who spells a text without a mistake, but with
// human slop in the length of every hold. The holds follow each other from 0 to length.
func Perform(text string, t Timing, seed uint64) (holds []Hold, length time.Duration, err error) {
	if text, err = spellable(text); err != nil {
		return nil, 0, err
	}
	if text == "" {
		return nil, 0, errors.New("there is no text to spell")
	}
	random, pace := rand.New(rand.NewPCG(seed, 0x5105)), 0.0
	hold := func(aim time.Duration, signal bool) {
		pace = paceMemory*pace + paceSlop*math.Sqrt(1-paceMemory*paceMemory)*random.NormFloat64()
		end := length + time.Duration(float64(aim)*math.Exp(pace+holdSlop*random.NormFloat64()))
		holds, length = append(holds, Hold{length, end, signal}), end
	}
	pause := t.LetterGap
	for _, letter := range text {
		if letter == ' ' {
			pause = t.WordGap
			continue
		}
		for _, symbol := range codeOf(letter) {
			hold(pause, false)
			if pause = t.Gap; symbol == '.' {
				hold(t.Dot, true)
			} else {
				hold(t.Dash, true)
			}
		}
		pause = t.LetterGap
	}
	hold(t.WordGap+t.Gap, false)
	return holds, length, nil
}

func codeOf(letter rune) string {
	if i := slices.IndexFunc(chart, func(s Sign) bool { return s.Text == string(letter) }); i >= 0 {
		return chart[i].Code
	}
	return ""
}

// spellable puts a text in capitals with single spaces, or says what in it has no sign.
func spellable(text string) (string, error) {
	text = strings.ToUpper(strings.Join(strings.Fields(text), " "))
	for _, letter := range text {
		if letter != ' ' && codeOf(letter) == "" {
			return "", fmt.Errorf("the Morse chart has no sign for %q; use the letters A to Z, digits and spaces", letter)
		}
	}
	return text, nil
}
