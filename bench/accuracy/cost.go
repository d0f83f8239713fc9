package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"time"

	"paradigm/analysis"
)

// headlineCommand is how the program calls itself, so that each headline has a process
// whose memory is its own.
const headlineCommand = "headline"

// cost is what one headline took, from the file to the quick test.
type cost struct {
	Seconds, Balanced float64
	// Bytes is all the memory that the process ever took from the system.
	Bytes uint64
}

// costs times each decoder on a session of its protocol's full size. The network's paper
// pools 23 people, and has a benchmark of its own.
func (b *bench) costs(ctx context.Context) (table, error) {
	t := table{{"Decoder", "Session", "Headline", "Seconds", "Memory (MB)"}}
	for _, s := range []simulated{flash, rhythm, mentalTasks, rockPaperScissors} {
		var decoders []string
		for _, row := range studies {
			if row.simulated == s && slices.Contains(b.decoders, row.decoder) {
				decoders = append(decoders, row.decoder)
			}
		}
		if decoders == nil {
			continue
		}
		rows, err := sessionCosts(ctx, simulated{protocol: s.protocol, effect: 1, person: 1}, decoders)
		if err != nil {
			return nil, err
		}
		t = append(t, rows...)
	}
	return t, nil
}

func sessionCosts(ctx context.Context, s simulated, decoders []string) (rows table, err error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "paradigm-accuracy")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	req, err := s.write(ctx, dir)
	if err != nil {
		return nil, err
	}
	for _, name := range decoders {
		fmt.Fprintln(os.Stderr, s.protocol, name)
		child := exec.CommandContext(ctx, self, headlineCommand, name, req.Paths[0])
		child.Stderr = os.Stderr
		text, err := child.Output()
		var c cost
		if err == nil {
			err = json.Unmarshal(text, &c)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		rows = append(rows, []string{code(name), code(s.protocol), percent(c.Balanced) + "%", fmt.Sprintf("%.1f", c.Seconds), fmt.Sprint(c.Bytes / 1e6)})
	}
	return rows, nil
}

// timeHeadline prints the cost of one decoder on one recording.
func timeHeadline(ctx context.Context, decoder, path string) error {
	start := time.Now()
	o, err := job{}.analyse(ctx, analysis.Request{Paths: []string{path}}, decoder)
	if err != nil {
		return err
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	return json.NewEncoder(os.Stdout).Encode(cost{time.Since(start).Seconds(), o.Balanced, memory.Sys})
}
