package main

import (
	"cmp"
	"context"
	"fmt"
)

// primary finds how many trials of the rhythm protocol each candidate for its verdict needs.
func (b *bench) primary(ctx context.Context) (table, error) {
	candidates := []string{"matched-filter", "hht"}
	t := table{{"Effect", "Trials", code(candidates[0]), code(candidates[1])}}
	const conditions = 6
	persons := cmp.Or(b.repeats, 5)
	// At an effect of 3 the planted sources are the strongest in the head, as hht assumes.
	for _, s := range []simulated{
		{effect: 1, trials: 3}, {effect: 1, trials: 5}, {effect: 1, trials: 10}, {effect: 1, trials: 20},
		{effect: 3, trials: 3}, {effect: 3, trials: 5}, {effect: 3, trials: 10},
	} {
		var tallies [2]tally
		for person := 1; person <= persons; person++ {
			// Both decoders work at 128 Hz, so a faster simulation would only take longer.
			s.protocol, s.person, s.rateHz = "rhythm", person, 256
			j := s.job()
			j.permutations = 99
			outcomes, err := b.run(ctx, j, candidates)
			if err != nil {
				return nil, err
			}
			for i, o := range outcomes {
				tallies[i].add(o)
			}
		}
		row := []string{fmt.Sprint(s.effect), fmt.Sprint(conditions * s.trials)}
		for _, c := range tallies {
			row = append(row, fmt.Sprintf("%d of %d (%s%%)", c.permuted, persons, percent(1.0/3+c.overChance/float64(persons))))
		}
		t = append(t, row)
	}
	return t, nil
}
