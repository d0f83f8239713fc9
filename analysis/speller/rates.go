package speller

import (
	"math"
	"slices"
	"strings"
	"time"
)

// Rates say how well spelling goes. A space counts as a character.
type Rates struct {
	CharactersPerMinute float64 `json:"characters_per_minute"`
	// ErrorRate is the edit distance from the target over the target's length. With no
	// target it is the share of letters that were deleted.
	ErrorRate float64 `json:"character_error_rate"`
	// BitsPerMinute is Wolpaw's information transfer rate, for a choice among 37 characters.
	BitsPerMinute float64 `json:"bits_per_minute"`
}

// rate measures what some keys have typed. Until the spelling is finished, the text is
// held against the beginning of the target that it is closest to.
func rate(keys, target string, finished bool, elapsed time.Duration) Rates {
	text := []rune(strings.TrimSpace(typeOut(keys)))
	var r Rates
	if target == "" {
		deleted := strings.Count(keys, deleteKey)
		r.ErrorRate = float64(deleted) / float64(max(1, len(text)+deleted))
	} else {
		distances := editDistances(text, []rune(typeOut(target)))
		length := len(distances) - 1
		for least := slices.Min(distances); !finished && distances[length] > least; {
			length--
		}
		r.ErrorRate = float64(distances[length]) / float64(max(1, length))
	}
	if elapsed > 0 {
		r.CharactersPerMinute = float64(len(text)) / elapsed.Minutes()
		r.BitsPerMinute = r.CharactersPerMinute * bitsPerCharacter(r.ErrorRate)
	}
	return r
}

// editDistances gives Levenshtein's distance from text to each beginning of target, by length.
func editDistances(text, target []rune) []int {
	row := make([]int, len(target)+1)
	for j := range row {
		row[j] = j
	}
	for _, got := range text {
		diagonal := row[0]
		row[0]++
		for j, want := range target {
			if got != want {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row
}

func bitsPerCharacter(wrong float64) float64 {
	choices := float64(len(chart)) // a space in place of the sign that deletes
	switch {
	case wrong == 0:
		return math.Log2(choices)
	case wrong >= 1-1/choices:
		return 0
	}
	return math.Log2(choices) + (1-wrong)*math.Log2(1-wrong) + wrong*math.Log2(wrong/(choices-1))
}
