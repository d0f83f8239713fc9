package analysis

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Merge joins all the shards of an analysis, in any order, into exactly the result
// that Analyze gives.
func Merge(shards []*Shard) (*Result, error) {
	if len(shards) == 0 {
		return nil, errors.New("there are no shards to merge")
	}
	first := &shards[0].shard
	ordered := make([]*Shard, first.Count)
	for _, s := range shards {
		if s.Count != first.Count || s.Fingerprint != first.Fingerprint {
			return nil, fmt.Errorf("shards %d/%d and %d/%d are of different analyses; run all with the same files, reviews and flags", first.Index, first.Count, s.Index, s.Count)
		}
		ordered[s.Index-1] = s
	}
	var parts []*part
	var missing []string
	for i, s := range ordered {
		if s == nil {
			missing = append(missing, strconv.Itoa(i+1))
		} else {
			parts = append(parts, s.Parts...)
		}
	}
	if len(missing) > 0 {
		return nil, fmt.Errorf("of %d shards, these are missing: %s; run each again, as with --shard %s/%d", first.Count, strings.Join(missing, ", "), missing[0], first.Count)
	}
	each := len(first.Decoders) * first.slices()
	if len(parts) != first.cohorts()*each || slices.ContainsFunc(parts, func(p *part) bool { return !p.sound() }) {
		return nil, errDamagedShard
	}
	if first.cohorts() > 1 {
		return first.group(slices.Collect(slices.Chunk(parts, each)))
	}
	result, err := first.assemble(parts, true)
	if err != nil {
		return nil, err
	}
	result.conclude()
	return result, nil
}

var errDamagedShard = errors.New("the shards are damaged, or were made by different versions of Paradigm; run them again")

// sound reports whether a part holds what Merge will read.
func (p *part) sound() bool {
	if p == nil || p.Refusal != "" {
		return p != nil
	}
	if p.Score != nil {
		n := len(p.Score.Classes)
		if n < 2 || len(p.Score.Confusion) != n || slices.ContainsFunc(p.Score.Confusion, func(row []int) bool { return len(row) != n }) {
			return false
		}
	}
	return p.Base != nil && p.Base.Results == nil && p.Base.People == nil && p.Base.Best == 0
}

// assemble gathers one cohort's scores, with their permutations if permuted is set.
func (s *shard) assemble(parts []*part, permuted bool) (*Result, error) {
	if parts[0].Refusal != "" {
		return nil, errors.New(parts[0].Refusal)
	}
	r := *parts[0].Base
	r.Warnings, r.Traps = slices.Clone(r.Warnings), slices.Clone(r.Traps)
	var failures []string
	for d, name := range s.Decoders {
		own := parts[d*s.slices():][:s.slices()]
		lead := own[0]
		if lead.Failure != "" {
			failures = append(failures, fmt.Sprintf("%s cannot run on these data: %s", name, lead.Failure))
			continue
		}
		if lead.Score == nil || slices.ContainsFunc(own, func(p *part) bool { return p.Test != lead.Test }) {
			return nil, errDamagedShard
		}
		score := *lead.Score
		if permuted && lead.Test.Most > 0 {
			var null []float64
			for i := 0; i/len(own) < len(own[i%len(own)].Null); i++ {
				null = append(null, own[i%len(own)].Null[i/len(own)])
			}
			if _, _, complete := lead.Test.P(null); !complete {
				return nil, errDamagedShard
			}
			score.refine(lead.Outcome, lead.Test, null, alpha(len(s.Decoders)))
		}
		r.Results = append(r.Results, score)
	}
	if len(r.Results) == 0 {
		return nil, errors.New(strings.Join(failures, "; "))
	}
	r.Warnings = append(r.Warnings, failures...)
	return &r, nil
}
