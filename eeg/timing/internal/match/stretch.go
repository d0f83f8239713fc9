package match

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"paradigm/eeg/internal/robust"
)

const (
	// maxDrift is how far the rates of the two clocks may differ.
	maxDrift = 2e-3
	// maxAlignedLag, in seconds, is how far aligned clocks may be apart.
	maxAlignedLag = 0.25
	// minPairs is the least that makes a stretch where the offset is unknown.
	minPairs = 16
	// A pair scores more if its codes agree as well as its times.
	timeScore, codeScore = 1, 3
)

// span is the indexes from one up to, but without, another.
type span struct{ from, to int }

type pair struct{ sent, recorded int }

// stretch is a part of the run over which the recording skips no time.
type stretch struct {
	pairs []pair
	score int
	times []float64   // of each pair, at the sender
	line  robust.Line // the offset between the clocks, against the sender's
	local []float64   // what the offset differs from the line by, around each pair
}

func (s *stretch) due(t float64) float64 {
	k := min(sort.SearchFloat64s(s.times, t), len(s.times)-1)
	if k > 0 && t-s.times[k-1] < s.times[k]-t {
		k--
	}
	return t + s.line.At(t) + s.local[k]
}

// tolerance is how far a code may lie from where its neighbours put it.
func (r *Result) tolerance() float64 { return 0.025*r.options.Slack + r.options.Period }

func (r *Result) offset(p pair) float64 { return r.recorded[p.recorded].Time - r.sent[p.sent].Time }

// findStretches adds, in order, the best stretch within the spans and those on either side of it.
func (r *Result) findStretches(sent, recorded span, whole bool) {
	var best, rival stretch
	var followed []stretch
	for _, seed := range r.seeds(sent, recorded) {
		if slices.ContainsFunc(followed, func(s stretch) bool { return s.holds(seed) }) {
			continue
		}
		s := r.grow(seed, sent, recorded)
		followed = append(followed, s)
		if s.score > best.score {
			best, s = s, best
		}
		if s.score > rival.score && best.contradicts(s.pairs[len(s.pairs)/2]) {
			rival = s
		}
	}
	least := minPairs
	switch {
	case whole && r.options.Aligned:
		least = 1
	case whole:
		least = min(minPairs, max(3, len(r.sent)*3/4))
	}
	if len(best.pairs) < least || !r.options.Aligned && r.shuffled(best) {
		return
	}
	if whole && !r.options.Aligned {
		r.Ambiguous = rival.score == best.score
	}
	r.fit(&best)
	first, last := best.pairs[0], best.pairs[len(best.pairs)-1]
	r.findStretches(span{sent.from, first.sent}, span{recorded.from, first.recorded}, false)
	r.stretches = append(r.stretches, best)
	r.findStretches(span{last.sent + 1, sent.to}, span{last.recorded + 1, recorded.to}, false)
}

func (s *stretch) holds(p pair) bool {
	k, found := slices.BinarySearchFunc(s.pairs, p, func(a, b pair) int { return cmp.Compare(a.sent, b.sent) })
	return found && s.pairs[k] == p
}

// contradicts reports whether the stretch covers the code sent, and pairs it otherwise.
func (s *stretch) contradicts(p pair) bool {
	return p.sent >= s.pairs[0].sent && p.sent <= s.pairs[len(s.pairs)-1].sent && !s.holds(p)
}

// seeds tries codes spread over the run against every code recorded, and
// returns the pairs after which the next codes agree best.
func (r *Result) seeds(sent, recorded span) []pair {
	const places, lookAhead, kept = 24, 48, 3
	type seed struct {
		pair
		score int
	}
	var best []pair
	for i := sent.from; i < sent.to; i += max(1, (sent.to-sent.from)/places) {
		var tried []seed
		for j := recorded.from; j < recorded.to; j++ {
			p := pair{i, j}
			if r.options.Aligned && (math.Abs(r.offset(p)) > maxAlignedLag*r.options.Slack) {
				continue
			}
			_, score := r.follow(p, 1, span{i, min(i+lookAhead, sent.to)}, recorded, 4)
			tried = append(tried, seed{p, score + r.score(p)})
		}
		slices.SortStableFunc(tried, func(a, b seed) int { return cmp.Compare(b.score, a.score) })
		for _, s := range tried[:min(kept, len(tried))] {
			best = append(best, s.pair)
		}
	}
	return best
}

func (r *Result) score(p pair) int {
	if sameCode(r.sent[p.sent].Code, r.recorded[p.recorded].Code) {
		return codeScore
	}
	return timeScore
}

func (r *Result) grow(seed pair, sent, recorded span) stretch {
	const patience = 12
	before, scoreBefore := r.follow(seed, -1, sent, recorded, patience)
	after, scoreAfter := r.follow(seed, 1, sent, recorded, patience)
	slices.Reverse(before)
	s := stretch{pairs: slices.Concat(before, []pair{seed}, after), score: scoreBefore + r.score(seed) + scoreAfter}
	if s.score == timeScore*len(s.pairs) && len(s.pairs) < minPairs {
		return stretch{} // a few codes that agree in time alone are chance
	}
	return s
}

// follow pairs codes onward from a seed, in the direction of step, carrying the
// offset of the last few pairs along. It gives up once the codes left out on either
// side outnumber the pairs by patience, and returns the pairs from before that losing streak.
func (r *Result) follow(seed pair, step int, sent, recorded span, patience int) (pairs []pair, score int) {
	const memory = 5
	recent := make([]pair, 1, memory)
	recent[0] = seed
	offset, deficit, kept, total := r.offset(seed), 0, 0, 0
	for i := seed.sent + step; i >= sent.from && i < sent.to && deficit < patience; i += step {
		last := recent[len(recent)-1].recorded
		if step > 0 {
			recorded.from = last + 1
		} else {
			recorded.to = last
		}
		m := r.sent[i]
		reach := r.tolerance()
		if !r.options.Aligned {
			reach += maxDrift * math.Abs(m.Time-r.sent[recent[0].sent].Time)
		}
		j := r.nearest(recorded, m.Time+offset, -reach, reach, func(j int) bool { return sameCode(m.Code, r.recorded[j].Code) })
		if j < 0 {
			j = r.nearest(recorded, m.Time+offset, -reach, reach, func(int) bool { return true })
		}
		if j < 0 {
			deficit++
			continue
		}
		for passed := last + step; passed != j; passed += step {
			if r.used[r.recorded[passed].Code] {
				deficit++
			}
		}
		if deficit >= patience {
			break
		}
		p := pair{i, j}
		pairs, total = append(pairs, p), total+r.score(p)
		if deficit = max(0, deficit-1); deficit == 0 {
			kept, score = len(pairs), total
		}
		if len(recent) == memory {
			recent = slices.Delete(recent, 0, 1)
		}
		recent = append(recent, p)
		var offsets [memory]float64
		for k, p := range recent {
			offsets[k] = r.offset(p)
		}
		slices.Sort(offsets[:len(recent)])
		offset = offsets[(len(recent)-1)/2]
	}
	return pairs[:kept], score
}

// shuffled recognises another run of the same protocol: its times agree, but
// its classes come in another order. Codes changed by a stuck line do not count.
func (r *Result) shuffled(s stretch) bool {
	alwaysSet, everSet := 0xFF, 0
	times, changed := map[int]int{}, map[int]int{}
	for _, p := range s.pairs {
		code := r.recorded[p.recorded].Code
		alwaysSet, everSet = alwaysSet&code, everSet|code
		times[r.sent[p.sent].Code]++
	}
	for _, p := range s.pairs {
		sent, recorded := r.sent[p.sent].Code, r.recorded[p.recorded].Code
		if sent&everSet|alwaysSet != recorded&0xFF {
			changed[sent]++
		}
	}
	wrong, among := 0, 0
	for code, n := range changed {
		if 4*n > times[code] {
			wrong, among = wrong+n, among+times[code]
		}
	}
	return s.score < 2*len(s.pairs) && everSet == alwaysSet || wrong >= 3 && 4*wrong > among
}

// fit models the offset as a line and, for clocks that wander, a running median about it.
func (r *Result) fit(s *stretch) {
	const neighbours, leastForDrift = 15, 10.0
	offsets := make([]float64, len(s.pairs))
	for k, p := range s.pairs {
		s.times, offsets[k] = append(s.times, r.sent[p.sent].Time), r.offset(p)
	}
	if !r.options.Aligned && s.times[len(s.times)-1]-s.times[0] > leastForDrift {
		s.line = robust.FitLine(s.times, offsets)
	}
	for k, t := range s.times {
		offsets[k] -= s.line.At(t)
	}
	for k := range offsets {
		s.local = append(s.local, robust.Median(offsets[max(0, k-neighbours):min(len(offsets), k+neighbours+1)]))
	}
}
