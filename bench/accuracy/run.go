package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"paradigm/analysis"
)

// job is one session to analyse.
type job struct {
	// name tells the job from all others in the cache.
	name string
	// write makes the session in an empty folder, and says how to analyse it.
	write func(ctx context.Context, dir string) (analysis.Request, error)
	// permutations is the most to run; with 0, the quick test stands alone.
	permutations int
	asPublished  bool
	// networkSeconds, if not 0, is the most of each trial's window that the network is given.
	networkSeconds float64
}

// outcome is what one decoder made of one job. The p-values are not corrected.
type outcome struct {
	Balanced, Chance float64
	AsPublished      *float64
	QuickP, P        float64
}

// alpha is the level of every test.
const alpha = 0.05

// network is the one decoder that is too slow to permute.
const network = "cnn-lstm"

// run returns the outcome of each decoder, from the cache where it can. The session is
// written once, and analysed with one decoder at a time.
func (b *bench) run(ctx context.Context, j job, decoders []string) ([]outcome, error) {
	dir, err := os.MkdirTemp("", "paradigm-accuracy")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	write := sync.OnceValues(func() (analysis.Request, error) {
		fmt.Fprintln(os.Stderr, j.name)
		return j.write(ctx, dir)
	})
	outcomes := make([]outcome, len(decoders))
	for i, name := range decoders {
		if text, err := os.ReadFile(b.cached(j, name)); b.cache != "" && err == nil && json.Unmarshal(text, &outcomes[i]) == nil {
			continue
		}
		req, err := write()
		if err == nil {
			outcomes[i], err = j.analyse(ctx, req, name)
		}
		if err == nil {
			err = b.keep(j, name, outcomes[i])
		}
		if err != nil {
			return nil, fmt.Errorf("%s, %s: %w", j.name, name, err)
		}
	}
	return outcomes, nil
}

func (j job) analyse(ctx context.Context, req analysis.Request, decoder string) (outcome, error) {
	req.Decoders, req.AsPublished, req.NoControls, req.Permutations = []string{decoder}, j.asPublished, true, analysis.QuickOnly
	if j.permutations > 0 && decoder != network {
		req.Permutations = j.permutations
	}
	if w := &req.Window; decoder == network && j.networkSeconds > 0 && (w.To == 0 || w.To > w.From+j.networkSeconds) {
		w.To = w.From + j.networkSeconds
	}
	var o outcome
	req.Quick = func(r *analysis.Result) { o.QuickP = r.Results[0].PValue }
	result, err := analysis.Analyze(ctx, req)
	if err != nil {
		return o, err
	}
	s := result.Results[0]
	o.Balanced, o.Chance, o.AsPublished, o.P = s.BalancedAccuracy, s.Chance, s.AsPublishedAccuracy, s.PValue
	if s.Permutations == 0 {
		o.QuickP = s.PValue
	}
	return o, nil
}

func (b *bench) cached(j job, decoder string) string {
	return filepath.Join(b.cache, decoder, j.name+".json")
}

func (b *bench) keep(j job, decoder string, o outcome) error {
	if b.cache == "" {
		return nil
	}
	text, err := json.Marshal(o)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(b.cached(j, decoder)), 0o755); err != nil {
		return err
	}
	return os.WriteFile(b.cached(j, decoder), text, 0o644)
}
