package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
)

// study is a decoder's own simulated study, with the figure that its paper gives.
type study struct {
	decoder string
	simulated
	paper string
}

var (
	flash             = simulated{protocol: "flash"}
	rhythm            = simulated{protocol: "rhythm", trials: 20}
	mentalTasks       = simulated{protocol: "mental-tasks"}
	envisioned        = simulated{protocol: "envisioned"}
	rockPaperScissors = simulated{protocol: "rock-paper-scissors"}
)

func (s simulated) decoding(target string) simulated {
	s.target = target
	return s
}

var studies = []study{
	{"tangent", flash, "none"},
	{"wpd", flash, "76.6"},
	{"dwt", flash, "13 below `wpd`"},
	{"hht", rhythm, "58.1 (best person 72.7)"},
	{"hht", rhythm.decoding("conditions"), "22.1"},
	{"hht", rhythm.decoding("clicks"), "54.7 to 73.7"},
	{"matched-filter", rhythm, "66.5 (best person)"},
	{"temporal-lda", rhythm, "38.7 (best person)"},
	{"spectral-lda", rhythm, "40.3 (best person)"},
	{"ar-svm", mentalTasks, "83.9 to 92.4"},
	{"psd-svm", mentalTasks, "56.6 to 68.0"},
	{network, envisioned, "85.9"},
	{"fbcsp", rockPaperScissors, "44.4"},
}

const people = 3

// accuracies gives each decoder's headline, and beside it its paper's procedure.
func (b *bench) accuracies(ctx context.Context) (table, error) {
	if err := b.checkData(); err != nil {
		return nil, err
	}
	t := table{{"Decoder", "Study", "The paper", "Chance", "Simulated", "Noise"}}
	var onReal [][]outcome
	for _, r := range recordings {
		j := b.realSession(r)
		j.asPublished, j.networkSeconds = true, 1
		outcomes, err := b.run(ctx, j, b.decoders)
		if err != nil {
			return nil, err
		}
		t[0], onReal = append(t[0], r.title), append(onReal, outcomes)
	}

	rows := slices.DeleteFunc(slices.Clone(studies), func(s study) bool { return !slices.Contains(b.decoders, s.decoder) })
	withEffect, err := b.simulate(ctx, rows, 1)
	if err != nil {
		return nil, err
	}
	noise, err := b.simulate(ctx, rows, 0)
	if err != nil {
		return nil, err
	}
	for _, s := range rows {
		row := []string{code(s.decoder), code(s.protocol), s.paper, percent(noise[s][0].Chance), cell(withEffect[s]), cell(noise[s])}
		for _, outcomes := range onReal {
			o := outcomes[slices.Index(b.decoders, s.decoder)]
			switch text := cell([]outcome{o}); {
			case s.target != "":
				row = append(row, "")
			case o.P <= alpha:
				row = append(row, "**"+text+"**")
			default:
				row = append(row, text)
			}
		}
		if s.target != "" {
			row[1] += ", " + s.target
		}
		t = append(t, row)
	}
	return t, nil
}

// simulate gives each study's outcome for each person. Decoders of one study share its sessions.
func (b *bench) simulate(ctx context.Context, rows []study, effect float64) (map[study][]outcome, error) {
	all := map[study][]outcome{}
	for _, first := range rows {
		if all[first] != nil {
			continue
		}
		sharing := slices.DeleteFunc(slices.Clone(rows), func(s study) bool { return s.simulated != first.simulated })
		var decoders []string
		for _, s := range sharing {
			decoders = append(decoders, s.decoder)
		}
		session, last := first.simulated, cmp.Or(b.repeats, people)
		if first.decoder == network {
			last = 1
		}
		for session.effect, session.person = effect, 1; session.person <= last; session.person++ {
			j := session.job()
			j.asPublished, j.networkSeconds = true, 3
			outcomes, err := b.run(ctx, j, decoders)
			if err != nil {
				return nil, err
			}
			for i, s := range sharing {
				all[s] = append(all[s], outcomes[i])
			}
		}
	}
	return all, nil
}

// cell is the mean headline and, after a stroke, the mean as published.
func cell(outcomes []outcome) string {
	var headline, published float64
	complete := true
	for _, o := range outcomes {
		headline += o.Balanced / float64(len(outcomes))
		if complete = complete && o.AsPublished != nil; complete {
			published += *o.AsPublished / float64(len(outcomes))
		}
	}
	if !complete {
		return percent(headline)
	}
	return percent(headline) + " / " + percent(published)
}

func percent(share float64) string { return fmt.Sprintf("%.0f", 100*share) }
