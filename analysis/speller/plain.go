package speller

import "cmp"

// plainReader decodes as the paper proposes: it trusts each segment's decision, and
// reads the lengths of the runs.
type plainReader struct {
	segments
	keys, symbols string
	signal        bool
	run           int
}

func (p *plainReader) step(evidence float64) {
	if signal := evidence > 0; signal != p.signal {
		switch {
		case p.signal && p.run >= p.dashFrom:
			p.symbols += "-"
		case p.signal:
			p.symbols += "."
		}
		p.signal, p.run = signal, 0
	}
	p.run++
	if !p.signal && p.run == p.letterFrom && p.symbols != "" {
		p.keys, p.symbols = p.keys+cmp.Or(keyOf(p.symbols), unknownKey), ""
	}
	if !p.signal && p.run == p.wordFrom {
		p.keys += " "
	}
}
