// Command decision times the live decoder, from the block of samples that ends a trial's
// window to the decision, for each decoder on the simulated rig of its paper:
//
//	go run ./bench/decision
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"slices"
	"time"

	"paradigm/analysis"
	"paradigm/analysis/model"
	"paradigm/eeg/formats"
	"paradigm/protocol"
	"paradigm/session"
)

var studies = []struct {
	protocol string
	decoders []string
}{
	{"flash", []string{"wpd", "dwt", "tangent"}},
	{"rhythm", []string{"matched-filter", "hht", "temporal-lda", "spectral-lda", "tangent"}},
	{"mental-tasks", []string{"ar-svm", "psd-svm"}},
	{"rock-paper-scissors", []string{"fbcsp"}},
	{"envisioned", []string{"cnn-lstm"}},
}

func main() {
	fmt.Printf("%-22s%-16s%10s%10s%10s\n", "Protocol", "Decoder", "Decisions", "Median", "Longest")
	for _, s := range studies {
		if err := measure(context.Background(), s.protocol, s.decoders); err != nil {
			log.Fatal(err)
		}
	}
}

func measure(ctx context.Context, name string, decoders []string) error {
	study, err := os.MkdirTemp("", "decision")
	if err != nil {
		return err
	}
	defer os.RemoveAll(study)
	p, err := protocol.Load(name)
	if err != nil {
		return err
	}
	// A decision takes about as long however few trials and classes there are to train on.
	run, err := session.Simulate(ctx, session.Config{Protocol: name, Subject: "01", Study: study, Trials: 5, Effect: 1}, nil)
	if err != nil {
		return err
	}
	classes := p.Targets()[0].Classes
	for _, decoder := range decoders {
		m, err := model.Train(ctx, analysis.Request{
			Paths: run.Recordings, Decoders: []string{decoder}, Classes: []string{classes[0].Name, classes[1].Name},
			Permutations: analysis.QuickOnly, NoControls: true,
		})
		if err != nil {
			return err
		}
		delays, err := play(m, run.Recordings[0])
		if err != nil {
			return err
		}
		slices.Sort(delays)
		fmt.Printf("%-22s%-16s%10d%7.1f ms%7.1f ms\n", name, decoder, len(delays), delays[len(delays)/2], slices.Max(delays))
	}
	return nil
}

// play feeds a recording in blocks of 20 ms, and gives the milliseconds taken by those that bring a decision.
func play(m *model.Model, path string) (delays []float64, err error) {
	r, err := formats.Open(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	live, err := m.Live(r.RateHz, r.Channels)
	if err != nil {
		return nil, err
	}
	for _, e := range r.Events {
		live.Mark(e)
	}
	block, n := make([][]float32, len(r.Channels)), int(r.RateHz/50)
	for c := range block {
		block[c] = make([]float32, n)
	}
	for first := 0; first+n <= r.Samples; first += n {
		if err := r.ReadSamples(block, first); err != nil {
			return nil, err
		}
		if start := time.Now(); live.Push(first, block) != nil {
			delays = append(delays, 1000*time.Since(start).Seconds())
		}
	}
	return delays, nil
}
