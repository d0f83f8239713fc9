package speller

import (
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
	// own is the prior weight of the sign that ends here, and total that of all that pass here.
	own, total float64
}

// tree holds every node, the root first. All letters are equally likely, so that no
// language is favoured; a digit is a tenth as likely.
var tree = func() []node {
	nodes := []node{{}}
	for _, sign := range chart {
		weight, at := 1.0, 0
		if len(sign.Code) == 5 {
			weight = 0.1
		}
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
		nodes[at].key, nodes[at].own = sign.Text, weight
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
