package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"
)

const (
	nullSessions, networkSessions = 200, 20
	// With 19 permutations a score is significant if it beats them all.
	nullPermutations = 19
)

// levels counts the sessions with no effect that each decoder calls significant.
func (b *bench) levels(ctx context.Context) (table, error) {
	if err := b.checkData(); err != nil {
		return nil, err
	}
	t := table{{"Decoder", "Sessions", "Simulated: score over chance", "quick test", "permutations", "Real, shuffled: score over chance", "quick test", "permutations"}}
	kinds := []func(int) job{smallSession, b.shuffledSession}
	tallies := make([][2]tally, len(b.decoders))
	for n := range cmp.Or(b.repeats, nullSessions) {
		decoders := slices.DeleteFunc(slices.Clone(b.decoders), func(name string) bool { return name == network && n >= networkSessions })
		for kind, session := range kinds {
			j := session(n)
			j.permutations = nullPermutations
			outcomes, err := b.run(ctx, j, decoders)
			if err != nil {
				return nil, err
			}
			for i, o := range outcomes {
				tallies[slices.Index(b.decoders, decoders[i])][kind].add(o)
			}
		}
	}
	for i, name := range b.decoders {
		row := []string{code(name), fmt.Sprint(tallies[i][0].sessions)}
		for _, c := range tallies[i] {
			permuted := c.share(c.permuted)
			if name == network {
				permuted = "not run"
			}
			row = append(row, strings.Replace(fmt.Sprintf("%+.1f", 100*c.overChance/float64(c.sessions)), "-0.0", "+0.0", 1), c.share(c.quick), permuted)
		}
		t = append(t, row)
	}
	return t, nil
}

// tally counts sessions, and those that each test calls significant.
type tally struct {
	sessions, quick, permuted int
	overChance                float64
}

func (c *tally) add(o outcome) {
	c.sessions++
	c.overChance += o.Balanced - o.Chance
	if o.QuickP <= alpha {
		c.quick++
	}
	if o.P <= alpha {
		c.permuted++
	}
}

// share marks a count that a test which holds its level would reach under once in twenty.
func (c tally) share(count int) string {
	text := fmt.Sprintf("%.1f%%", 100*float64(count)/float64(c.sessions))
	if (distuv.Binomial{N: float64(c.sessions), P: alpha}).Survival(float64(count-1)) < 0.05 {
		return "**" + text + "** (too many)"
	}
	return text
}
