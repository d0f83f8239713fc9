package analysis

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"paradigm/analysis/internal/evaluate"
	"paradigm/analysis/internal/review"
)

// Shard is one machine's share of an analysis. It is kept as JSON, and only Merge
// reads its contents.
type Shard struct {
	shard
}

type shard struct {
	Version int `json:"version"`
	// Index counts from 1 to Count.
	Index int `json:"index"`
	Count int `json:"count"`
	// Fingerprint is shared by the shards of one request on the same files.
	Fingerprint string   `json:"fingerprint"`
	Subjects    []string `json:"subjects"`
	Decoders    []string `json:"decoders"`
	Parts       []*part  `json:"parts"`
}

// part is the work on one decoder for one cohort: a person or, after the last
// person, everyone. Its permutations are dealt to slices, and the first slice
// does all the rest.
type part struct {
	Cohort  int `json:"cohort"`
	Decoder int `json:"decoder"`
	Slice   int `json:"slice"`

	// Refusal says why the cohort could not be analysed, and Failure why the decoder could not.
	Refusal string `json:"refusal,omitempty"`
	Failure string `json:"failure,omitempty"`

	Base         *Result          `json:"base,omitempty"`
	Score        *Score           `json:"score,omitempty"`
	TransferOnly bool             `json:"transfer_only,omitempty"`
	Outcome      evaluate.Outcome `json:"outcome"`
	Test         evaluate.Test    `json:"test"`
	Null         []float64        `json:"null"`
}

const mostShards = 10_000

// cohorts counts the people, and their pool if they are several.
func (s *shard) cohorts() int {
	if len(s.Subjects) > 1 {
		return len(s.Subjects) + 1
	}
	return 1
}

// slices is the least number that gives every shard some work.
func (s *shard) slices() int {
	jobs := s.cohorts() * len(s.Decoders)
	return (s.Count + jobs - 1) / jobs
}

// AnalyzeShard does share index, from 1, of count shares of an analysis. It splits
// people first, then decoders, then permutations. Each share depends on nothing
// but the request and the files, so a lost one can be run again alone.
func AnalyzeShard(ctx context.Context, req Request, index, count int) (*Shard, error) {
	if index < 1 || index > count || count > mostShards {
		return nil, fmt.Errorf("there is no shard %d of %d; they count from 1, and are at most %d", index, count, mostShards)
	}
	s, err := newStudy(req)
	if err != nil {
		return nil, err
	}
	defer s.close()
	out := &Shard{shard{Version: version, Index: index, Count: count, Decoders: s.decoderNames()}}
	for _, p := range s.people {
		out.Subjects = append(out.Subjects, p.subject)
	}
	if out.Fingerprint, err = s.fingerprint(); err != nil {
		return nil, err
	}
	each := len(s.decoders) * out.slices()
	total := out.cohorts() * each
	s.yielding(ctx, func(ctx context.Context) {
		for cohort := 0; cohort < out.cohorts() && err == nil; cohort++ {
			var parts []*part
			for i := range each {
				if (cohort*each+i)*count/total == index-1 {
					parts = append(parts, &part{Cohort: cohort, Decoder: i / out.slices(), Slice: i % out.slices()})
				}
			}
			if out.Parts = append(out.Parts, parts...); len(parts) > 0 {
				err = s.work(ctx, &out.shard, parts)
			}
		}
	})
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	return out, nil
}

// cohortAt is a person or, after the last, everyone.
func (s *study) cohortAt(ctx context.Context, index int) (*cohort, error) {
	if index < len(s.people) {
		return s.personCohort(ctx, s.people[index])
	}
	return s.pooledCohort(ctx)
}

// fill does all of a part but its permutations. It returns the headline if there are any to run.
func (c *cohort) fill(ctx context.Context, p *part) *headline {
	p.Base, p.TransferOnly = c.base, c.transferOnly
	h, err := c.runHeadline(ctx, c.decoders[p.Decoder])
	if err == nil && p.Slice == 0 {
		p.Score, err = h.score(ctx)
	}
	if err != nil {
		p.Failure = err.Error()
		return nil
	}
	if p.Outcome, p.Test = h.outcome, h.test(); p.Test.Most == 0 {
		return nil
	}
	return h
}

// work fills in the parts of one cohort.
func (s *study) work(ctx context.Context, out *shard, parts []*part) error {
	c, err := s.cohortAt(ctx, parts[0].Cohort)
	if err != nil && len(s.people) == 1 {
		return err
	}
	headlines := make([]*headline, len(parts))
	for i, p := range parts {
		if err != nil {
			p.Refusal = err.Error()
		} else {
			headlines[i] = c.fill(ctx, p)
		}
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if s.Quick != nil && out.Count == 1 && len(s.people) == 1 {
		quick, err := out.assemble(parts, false)
		if err != nil {
			return err
		}
		quick.conclude()
		s.Quick(quick)
	}
	for i, h := range headlines {
		if h == nil {
			continue
		}
		p, stage := parts[i], "Permuting labels for "+h.decoder.Name
		s.report(c.subject, stage, 0, p.Test.Most)
		p.Null, err = p.Test.Permute(ctx, h.session, h.split, p.Slice, out.slices(), func(done, most int) { s.report(c.subject, stage, done, most) })
		if err != nil {
			return fmt.Errorf("%s, with its labels permuted: %w; use the quick test, with --permutations 0", h.decoder.Name, err)
		}
	}
	return nil
}

// fingerprint sums up the request, the files' names and sizes, and their reviews.
func (s *study) fingerprint() (string, error) {
	sum := sha256.New()
	fmt.Fprintf(sum, "%q %q %q %q %v %d %t %t %t %d", filepath.Base(s.Protocol), s.Target, s.decoderNames(), s.Classes,
		s.Window, s.Permutations, s.AsPublished, s.LongCharts, s.NoControls, s.Seed)
	for _, p := range s.people {
		for _, path := range p.paths {
			info, err := os.Stat(path)
			if err != nil {
				return "", err
			}
			// A review that cannot be read is reported when its person is cleaned.
			decisions, _ := review.Load(path)
			fmt.Fprintf(sum, "%q %d %v", info.Name(), info.Size(), decisions)
		}
	}
	return fmt.Sprintf("%x", sum.Sum(nil)[:12]), nil
}

// ReadShard reads a shard that was kept as JSON.
func ReadShard(path string) (*Shard, error) {
	var s Shard
	err := review.ReadVersioned(path, version, &s)
	var syntax *json.SyntaxError
	if errors.As(err, &syntax) || err == nil && (s.Index < 1 || s.Index > s.Count || s.Count > mostShards || len(s.Subjects) == 0 || len(s.Decoders) == 0) {
		return nil, fmt.Errorf("%s is not a whole shard; run analyze --shard for it again", path)
	}
	return &s, err
}
