package speller

import (
	"math"
	"strings"
	"time"
)

const (
	// lengthSpread is the standard deviation of the log of a hold's length that the decoder allows for.
	lengthSpread = 0.2
	// oddLength is the probability of any one length, however far from the aim.
	oddLength = 0.001
	// wordEnds is the prior probability that a letter is the last of its word.
	wordEnds = 0.2
	// strongestEvidence caps one segment's log-likelihood ratio, so that an artefact
	// cannot outvote its neighbours.
	strongestEvidence = 4
	// sureBy is the lead in log probability over every rival at which a word is settled.
	sureBy = 5
)

var never = math.Inf(-1)

// segments is a Timing in whole segments.
type segments struct {
	dot, dash, gap, letterGap, wordGap float64
	dashFrom, letterFrom, wordFrom     int
}

func (t Timing) in(segment time.Duration) segments {
	count := func(d time.Duration) float64 { return float64(d) / float64(segment) }
	from := func(d time.Duration) int { return int(math.Ceil(count(d))) }
	return segments{count(t.Dot), count(t.Dash), count(t.Gap), count(t.LetterGap), count(t.WordGap), from(t.DashFrom), from(t.LetterFrom), from(t.WordFrom)}
}

// logLength is the log probability that a hold aimed at one length lasts another.
func logLength(length int, aim float64) float64 {
	z := math.Log(float64(length)/aim) / lengthSpread
	return math.Log(oddLength + math.Exp(-z*z/2)/(float64(length)*lengthSpread*math.Sqrt(2*math.Pi)))
}

// path is the likeliest way into a state.
type path struct {
	score float64 // log probability, less that of the best path
	keys  string  // the signs and spaces before the present letter
}

// merge keeps the likelier of two paths. Paths that differ in timing alone add up.
func (p *path) merge(score float64, keys, more string) {
	switch {
	case p.score > never && len(p.keys) == len(keys)+len(more) && strings.HasSuffix(p.keys, more) && p.keys[:len(keys)] == keys:
		p.score = max(p.score, score) + math.Log1p(math.Exp(-math.Abs(p.score-score)))
	case score > p.score:
		*p = path{score, keys + more}
	}
}

// state is where a path stands: in a hold or pause that has lasted some segments, after
// the dots and dashes of a node. Lengths stop counting at the longest that matters.
type state struct {
	node, length int
	signal       bool
}

// weigher decodes Morse with a hidden semi-Markov model (Yu, 2010), by passing
// tokens: it keeps the likeliest text that leads to each state, so a wrong segment is
// outweighed by its neighbours, by how long holds last, and by the chart.
type weigher struct {
	segments
	longest int
	states  []state
	paths   []path
	// endings says what follows if each state's hold ends now. outlook is the log
	// probability that it ends now or later, which makes open paths comparable.
	endings []move
	outlook []float64
	// settled is the keys on which every path agrees.
	settled string
}

type move struct {
	to     int
	weight float64
	keys   string
}

func newWeigher(s segments) *weigher {
	w := &weigher{segments: s, longest: int(1.5 * s.wordGap)}
	for node := range tree {
		for _, signal := range []bool{false, true} {
			for length := 1; length <= w.longest; length++ {
				w.states = append(w.states, state{node, length, signal})
			}
		}
	}
	w.endings, w.outlook = make([]move, len(w.states)), make([]float64, len(w.states))
	ahead := 0.0
	for i := len(w.states) - 1; i >= 0; i-- {
		if w.states[i].length == w.longest {
			ahead = 0
		}
		w.endings[i] = w.ending(w.states[i])
		ahead += math.Exp(w.endings[i].weight)
		w.outlook[i] = math.Log(ahead)
	}
	w.restart("")
	return w
}

func (w *weigher) index(s state) int {
	i := 2*s.node*w.longest + s.length - 1
	if s.signal {
		i += w.longest
	}
	return i
}

// ending is what follows if a state's hold ends now.
func (w *weigher) ending(s state) move {
	n, first := tree[s.node], w.index(state{0, 1, true})
	switch {
	case s.signal:
		next, aim := n.next[0], w.dot
		if s.length >= w.dashFrom {
			next, aim = n.next[1], w.dash
		}
		if next == 0 {
			return move{weight: never}
		}
		return move{w.index(state{next, 1, false}), logLength(s.length, aim) + math.Log(tree[next].total/(n.total-n.own)), ""}
	case s.node == 0:
		return move{first, logLength(int(w.wordGap), w.wordGap), ""}
	case s.length < w.letterFrom:
		return move{w.index(state{s.node, 1, true}), logLength(s.length, w.gap) + math.Log(max(0, 1-n.own/n.total)), ""}
	case s.length < w.wordFrom:
		return move{first, logLength(s.length, w.letterGap) + math.Log((1-wordEnds)*n.own/n.total), n.key}
	default:
		// A rest may be of any length, so no length past the aim is less likely than the aim.
		return move{first, logLength(min(s.length, int(w.wordGap)), w.wordGap) + math.Log(wordEnds*n.own/n.total), n.key + " "}
	}
}

// restart forgets every path but one, which rests after the given keys.
func (w *weigher) restart(keys string) {
	w.paths = w.noPaths()
	w.paths[w.index(state{0, w.longest, false})] = path{0, keys}
}

func (w *weigher) noPaths() []path {
	paths := make([]path, len(w.states))
	for i := range paths {
		paths[i].score = never
	}
	return paths
}

// step takes one segment's log-likelihood ratio of the signal task against the pause.
func (w *weigher) step(evidence float64) {
	evidence = max(-strongestEvidence, min(strongestEvidence, evidence))
	next := w.noPaths()
	offer := func(from path, m move) {
		score := from.score + m.weight
		if w.states[m.to].signal {
			score += evidence
		}
		if score > never && w.outlook[m.to] > never {
			next[m.to].merge(score, from.keys, m.keys)
		}
	}
	top := w.paths[w.best()].score
	for i, p := range w.paths {
		if p.score -= top; p.score == never {
			continue
		}
		offer(p, move{to: i + min(1, w.longest-w.states[i].length)})
		offer(p, w.endings[i])
	}
	w.paths = next
	w.settle()
}

func (w *weigher) promise(i int) float64 { return w.paths[i].score + w.outlook[i] }

func (w *weigher) best() int {
	best := 0
	for i := range w.paths {
		if w.promise(i) > w.promise(best) {
			best = i
		}
	}
	return best
}

// reading gives a path's keys and its unfinished letter, as they stand.
func (w *weigher) reading(i int) (keys, symbols string) {
	s, keys := w.states[i], w.paths[i].keys
	switch n := tree[s.node]; {
	case s.signal || s.length < w.letterFrom || s.node == 0:
		return keys, n.code
	case s.length < w.wordFrom:
		return keys + n.key, ""
	default:
		return keys + n.key + " ", ""
	}
}

// settle fixes the best path's finished words once no near rival disputes them, and
// drops the far rivals that do: a word that was spoken cannot be taken back.
func (w *weigher) settle() {
	best := w.best()
	keys, _ := w.reading(best)
	keys = keys[:strings.LastIndex(keys, " ")+1]
	if len(keys) <= len(w.settled) {
		return
	}
	var rivals []int
	for i := range w.paths {
		if other, _ := w.reading(i); !strings.HasPrefix(other, keys) {
			if w.promise(i) > w.promise(best)-sureBy {
				return
			}
			rivals = append(rivals, i)
		}
	}
	for _, i := range rivals {
		w.paths[i].score = never
	}
	w.settled = keys
}
