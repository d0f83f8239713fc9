package speller

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"
)

const (
	// lengthSpread is the standard deviation of the log of a hold's length that the decoder allows for.
	lengthSpread = 0.2
	// oddLength is the probability of any one length, however far from the aim.
	oddLength = 0.0001
	// strongestEvidence caps one segment's log-likelihood ratio, so that an artefact
	// cannot outvote many neighbours.
	strongestEvidence = 6
	// sureBy is the lead in log probability over every rival at which a word is settled.
	sureBy = 5
	// A path is given up when it falls this far behind the best, or out of the best mostPaths.
	hopeless, mostPaths = 15, 400
)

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

// state is all of a path that bears on its future: it is in a hold or pause that has
// lasted some segments, after the dots and dashes of a node, and after some letters.
type state struct {
	node, length int16
	signal       bool
	ending       ending
}

// path is one reading of all the evidence so far.
type path struct {
	state
	score float64 // log probability, less that of the best path
	keys  string  // the signs and spaces before the present letter
	// signals tallies the segments that it takes for the signal task.
	signals tally
}

// reading gives a path's keys and its unfinished letter.
func (p path) reading() (keys, symbols string) { return p.keys, tree[p.node].code }

// weigher decodes Morse with a hidden semi-Markov model, by a beam search. A wrong
// segment is outweighed by its neighbours, by how long holds last, by the chart and by
// the language.
type weigher struct {
	segments
	language language
	// holdEnds and pauseEnds give, by length, the log probability of ending there. Lengths
	// stop counting at their last entry.
	holdEnds, pauseEnds []float64

	// paths has the best first.
	paths, spare []path
	places       map[state]int
	all          tally
	// settled is the keys on which every path agrees.
	settled string
}

func newWeigher(s segments, l language) *weigher {
	w := &weigher{segments: s, language: l, places: map[state]int{}, paths: []path{{}}}
	for length := range int(1.5*s.wordGap) + 1 {
		length := max(length, 1)
		hold, pause := logLength(length, s.dot), logLength(length, s.gap)
		if length >= s.dashFrom {
			hold = logLength(length, s.dash)
		}
		if length >= s.wordFrom {
			// A rest may be of any length, so no length past the aim is less likely than the aim.
			pause = logLength(min(length, int(s.wordGap)), s.wordGap)
		} else if length >= s.letterFrom {
			pause = logLength(length, s.letterGap)
		}
		w.holdEnds, w.pauseEnds = append(w.holdEnds, hold), append(w.pauseEnds, pause)
	}
	w.restart("")
	return w
}

func (w *weigher) longest() int16 { return int16(len(w.holdEnds) - 1) }

func (w *weigher) best() path { return w.paths[0] }

// restart forgets every path but one, which rests after the given keys.
func (w *weigher) restart(keys string) {
	rest := state{length: w.longest(), ending: endingOf(typeOut(keys))}
	w.paths = append(w.paths[:0], path{state: rest, keys: keys, signals: w.best().signals})
}

// typed is a path after one more key.
func (w *weigher) typed(p path, key string) path {
	afterDeleting := strings.HasSuffix(p.keys, deleteKey)
	p.score += w.language.logPrior(p.ending, key)
	if p.keys += key; key == deleteKey || afterDeleting {
		p.ending = endingOf(typeOut(p.keys))
	} else {
		p.ending = p.ending.then(key[0])
	}
	return p
}

// stay is the path that keeps up its task for one more segment.
func (w *weigher) stay(p path) (_ path, possible bool) {
	p.length = min(p.length+1, w.longest())
	switch n := tree[p.node]; {
	case p.signal:
	case int(p.length) == w.letterFrom:
		if n.key == "" {
			return p, false
		}
		// The language's prior replaces the chart's, which stood in for it symbol by symbol.
		p.node, p.score = 0, p.score-n.logShare
		p = w.typed(p, n.key)
	case int(p.length) == w.wordFrom:
		p = w.typed(p, " ")
	}
	return p, true
}

// change is the path that takes up the other task.
func (w *weigher) change(p path) (_ path, possible bool) {
	n, length := tree[p.node], int(p.length)
	if p.signal, p.length = !p.signal, 1; p.signal {
		p.score += w.pauseEnds[length]
		return p, n.next != [2]int{}
	}
	next := n.next[0]
	if length >= w.dashFrom {
		next = n.next[1]
	}
	p.node, p.score = int16(next), p.score+w.holdEnds[length]+tree[next].logShare-n.logShare
	return p, next != 0
}

// step takes one segment's log-likelihood ratio of the signal task against the pause.
func (w *weigher) step(evidence float64) {
	ratio := max(-strongestEvidence, min(strongestEvidence, evidence-bias(w.all, w.best().signals)))
	w.all = w.all.next(evidence, true)
	before := w.paths
	w.paths, w.spare = w.spare[:0], before
	clear(w.places)
	offer := func(p path, possible bool) {
		if p.signals = p.signals.next(evidence, p.signal); p.signal {
			p.score += ratio
		}
		if possible {
			w.add(p)
		}
	}
	for _, p := range before {
		offer(w.stay(p))
		offer(w.change(p))
	}
	if len(w.paths) == 0 {
		// What was held is on no chart: drop the letter.
		w.paths = append(w.paths, before[0])
		w.restart(before[0].keys)
	}
	w.prune()
	w.settle()
}

// add keeps the likelier of two paths in one state. Paths that differ in timing alone add up.
func (w *weigher) add(p path) {
	at, taken := w.places[p.state]
	if !taken {
		w.places[p.state], w.paths = len(w.paths), append(w.paths, p)
		return
	}
	kept := &w.paths[at]
	if p.score > kept.score {
		*kept, p = p, *kept
	}
	if p.keys == kept.keys {
		kept.score += math.Log1p(math.Exp(p.score - kept.score))
	}
}

func (w *weigher) prune() {
	order := func(a, b path) int { return cmp.Compare(b.score, a.score) }
	top := slices.MinFunc(w.paths, order).score
	w.paths = slices.DeleteFunc(w.paths, func(p path) bool { return p.score < top-hopeless })
	slices.SortFunc(w.paths, order)
	w.paths = w.paths[:min(len(w.paths), mostPaths)]
	for i := range w.paths {
		w.paths[i].score -= top
	}
}

// settle fixes the best path's finished words once no near rival disputes them, and
// drops the far rivals that do: a word that was spoken cannot be taken back.
func (w *weigher) settle() {
	keys := w.best().keys
	keys = keys[:strings.LastIndex(keys, " ")+1]
	disputes := func(p path) bool { return !strings.HasPrefix(p.keys, keys) }
	if len(keys) > len(w.settled) && !slices.ContainsFunc(w.paths, func(p path) bool { return p.score > -sureBy && disputes(p) }) {
		w.paths, w.settled = slices.DeleteFunc(w.paths, disputes), keys
	}
}
