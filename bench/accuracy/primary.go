package main

import (
	"cmp"
	"context"
	"fmt"
)

// primary finds how many trials of the rhythm protocol each candidate for its verdict needs.
func (b *bench) primary(ctx context.Context) (table, error) {
	candidates := []string{"matched-filter", "hht"}
	t := table{{"Trials", code(candidates[0]), code(candidates[1])}}
	const conditions = 6
	persons := cmp.Or(b.repeats, 5)
	for _, trials := range []int{3, 5, 10, 20, 40} {
		var tallies [2]tally
		for person := 1; person <= persons; person++ {
			// Both decoders work at 128 Hz, so a faster simulation would only take longer.
			j := simulated{protocol: "rhythm", trials: trials, effect: 1, person: person, rateHz: 256}.job()
			j.permutations = 99
			outcomes, err := b.run(ctx, j, candidates)
			if err != nil {
				return nil, err
			}
			for i, o := range outcomes {
				tallies[i].add(o)
			}
		}
		row := []string{fmt.Sprint(conditions * trials)}
		for _, c := range tallies {
			row = append(row, fmt.Sprintf("%d of %d (%s%%)", c.permuted, persons, percent(1.0/3+c.overChance/float64(persons))))
		}
		t = append(t, row)
	}
	return t, nil
}
