package speller

import (
	_ "embed"
	"math"
	"strings"
	"sync"
)

// englishWords is a list of everyday words, model-written. The commonest come first.
//
//go:embed english.txt
var englishWords string

const (
	commonWords, commonWeight = 55, 8
	// openMind is the share of the prior that ignores the language, so that a name, a
	// number or a foreign word can always be spelled.
	openMind = 0.15
	// wordEnds is the share of spaces in that part, and deletes the prior of the sign that deletes.
	wordEnds, deletes = 0.2, 0.02
)

// ending is the last three characters of the present word, with spaces before its first.
type ending [3]byte

var newWord = ending{' ', ' ', ' '}

func (e ending) then(character byte) ending {
	if character == ' ' {
		return newWord
	}
	return ending{e[1], e[2], character}
}

func endingOf(text string) ending {
	e := newWord
	for _, character := range []byte(text) {
		e = e.then(character)
	}
	return e
}

// language counts the characters that follow each ending of up to three characters.
// The nil language expects any letter as much as another.
type language map[string]*followers

type followers struct {
	counts       map[byte]float64
	total, kinds float64
}

var english = sync.OnceValue(func() language {
	l := language{}
	for rank, word := range strings.Fields(strings.ToUpper(englishWords)) {
		weight, e := 1.0, newWord
		if rank < commonWords {
			weight = commonWeight
		}
		for _, character := range []byte(word + " ") {
			for from := range len(e) + 1 {
				l.count(string(e[from:]), character, weight)
			}
			e = e.then(character)
		}
	}
	return l
})

func (l language) count(before string, character byte, weight float64) {
	if l[before] == nil {
		l[before] = &followers{counts: map[byte]float64{}}
	}
	f := l[before]
	if f.counts[character] == 0 {
		f.kinds++
	}
	f.counts[character] += weight
	f.total += weight
}

// logPrior is the log probability of the next key. Longer endings refine shorter ones
// as far as their counts warrant (Witten and Bell, 1991).
func (l language) logPrior(e ending, key string) float64 {
	if key == deleteKey {
		return math.Log(deletes)
	}
	flat := wordEnds
	if key != " " {
		flat = (1 - wordEnds) * weightOf(key) / tree[0].total
	}
	p := flat
	for from := len(e); from >= 0; from-- {
		if f := l[string(e[from:])]; f != nil {
			p = (f.counts[key[0]] + f.kinds*p) / (f.total + f.kinds)
		}
	}
	return math.Log(openMind*flat + (1-openMind)*p)
}
