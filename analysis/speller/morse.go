package speller

import (
	"math"
	"slices"
	"strings"
)

// Sign is an entry of the Morse chart.
type Sign struct {
	// Text is a letter, a digit, or "⌫" for the sign that deletes a letter.
	Text string `json:"text"`
	// Code is dots and dashes, as ".-".
	Code string `json:"code"`
}

const (
	deleteKey = "⌫"
	// unknownKey is what the plain decoder writes for a code that is not on the chart.
	unknownKey = "?"
)

// chart is the letters and digits of International Morse (ITU-R M.1677-1). Its sign for
// an error, eight dots, is too slow here; the code that deletes is one that it leaves free.
var chart = []Sign{
	{"A", ".-"}, {"B", "-..."}, {"C", "-.-."}, {"D", "-.."}, {"E", "."}, {"F", "..-."}, {"G", "--."},
	{"H", "...."}, {"I", ".."}, {"J", ".---"}, {"K", "-.-"}, {"L", ".-.."}, {"M", "--"}, {"N", "-."},
	{"O", "---"}, {"P", ".--."}, {"Q", "--.-"}, {"R", ".-."}, {"S", "..."}, {"T", "-"}, {"U", "..-"},
	{"V", "...-"}, {"W", ".--"}, {"X", "-..-"}, {"Y", "-.--"}, {"Z", "--.."},
	{"1", ".----"}, {"2", "..---"}, {"3", "...--"}, {"4", "....-"}, {"5", "....."},
	{"6", "-...."}, {"7", "--..."}, {"8", "---.."}, {"9", "----."}, {"0", "-----"},
	{deleteKey, "..--"},
}

// Chart lists the signs that can be spelled.
func Chart() []Sign { return slices.Clone(chart) }

// keyOf returns the text of a code, or "" if it is not on the chart.
func keyOf(code string) string {
	if i := slices.IndexFunc(chart, func(s Sign) bool { return s.Code == code }); i >= 0 {
		return chart[i].Text
	}
	return ""
}

// node is a run of dots and dashes with which some sign begins.
type node struct {
	code, key string
	// next is the node after a dot and after a dash; 0, the root, where there is none.
	next [2]int
	// total is the weight of the signs that begin so, and logShare the log of their share of all.
	total, logShare float64
}

// weightOf is a sign's prior weight where the language is ignored.
func weightOf(key string) float64 {
	if key >= "0" && key <= "9" {
		return 0.3
	}
	return 1
}

// tree holds every node, the root first.
var tree = func() []node {
	nodes := []node{{}}
	for _, sign := range chart {
		weight, at := weightOf(sign.Text), 0
		nodes[0].total += weight
		for i, symbol := range sign.Code {
			branch := strings.IndexRune(".-", symbol)
			if nodes[at].next[branch] == 0 {
				nodes[at].next[branch] = len(nodes)
				nodes = append(nodes, node{code: sign.Code[:i+1]})
			}
			at = nodes[at].next[branch]
			nodes[at].total += weight
		}
		nodes[at].key = sign.Text
	}
	for i := range nodes {
		nodes[i].logShare = math.Log(nodes[i].total / nodes[0].total)
	}
	return nodes
}()

// typeOut turns keys into text. A space never begins the text or follows a space or a
// deletion, and deleting after a space takes the letter before it too: whoever stops
// to think about a wrong letter has ended the word without meaning to.
func typeOut(keys string) string {
	var text []rune
	last := ' '
	for _, key := range keys {
		switch {
		case string(key) == deleteKey:
			text = []rune(strings.TrimRight(string(text), " "))
			text = text[:max(0, len(text)-1)]
		case key != ' ' || last != ' ' && string(last) != deleteKey:
			text = append(text, key)
		}
		last = key
	}
	return string(text)
}
