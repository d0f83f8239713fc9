package main

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// run is what one process cost.
type run struct {
	wall time.Duration
	// peakMB is 0 where the system does not tell.
	peakMB float64
	stages []stage
	// quick is when the quick verdict was given, if permutations followed it.
	quick  time.Duration
	result struct {
		Results []struct {
			Decoder      string
			Accuracy     float64
			Permutations int
		}
	}
}

// stage is a part of a run, with the peak memory up to its end.
type stage struct {
	name   string
	wall   time.Duration
	peakMB float64
}

// stages gives the lines of progress that begin each stage. Both programs print such lines.
var stages = []struct {
	name     string
	prefixes []string
}{
	{"start and open", []string{"Opening"}},
	{"read and filter for cleaning", []string{"Checking channels"}},
	{"ICA", []string{"Finding artefacts"}},
	{"cut and reject trials", []string{"Checking trials", "Reading trials"}},
	{"features and nested folds", []string{"Decoding"}},
	{"controls", []string{"Control"}},
}

// enter moves on to the stage of a line of progress.
func (r *run) enter(line string) {
	for _, s := range stages {
		if slices.ContainsFunc(s.prefixes, func(prefix string) bool { return strings.HasPrefix(line, prefix) }) {
			r.stages = append(r.stages, stage{name: s.name})
		}
	}
}

// measure runs a command, with env added to its environment.
func measure(ctx context.Context, env []string, command ...string) (run, error) {
	r := run{stages: []stage{{name: stages[0].name}}}
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	var out bytes.Buffer
	cmd.Stdout, cmd.Env = &out, append(os.Environ(), env...)
	progress, err := cmd.StderrPipe()
	start := time.Now()
	if err = cmp.Or(err, cmd.Start()); err != nil {
		return r, err
	}
	mark, last := start, ""
	closeStage := func(peakMB float64) {
		current := &r.stages[len(r.stages)-1]
		current.wall, current.peakMB, mark = current.wall+time.Since(mark), peakMB, time.Now()
	}
	for lines := bufio.NewScanner(progress); lines.Scan(); {
		closeStage(peakSoFar(cmd.Process.Pid))
		if last = lines.Text(); strings.HasPrefix(last, "By the quick test") {
			r.quick = time.Since(start)
		}
		r.enter(last)
	}
	if err := cmd.Wait(); err != nil {
		return r, fmt.Errorf("%s: %w: %s", strings.Join(command, " "), err, last)
	}
	r.wall, r.peakMB = time.Since(start), peakOf(cmd.ProcessState)
	closeStage(r.peakMB)
	if bytes.HasPrefix(out.Bytes(), []byte("{")) {
		err = json.Unmarshal(out.Bytes(), &r.result)
	}
	return r, err
}

// median is the middle one, by time, of several runs.
func median(ctx context.Context, repeats int, env []string, command ...string) (run, error) {
	runs := make([]run, repeats)
	for i := range runs {
		var err error
		if runs[i], err = measure(ctx, env, command...); err != nil {
			return run{}, err
		}
	}
	slices.SortFunc(runs, func(a, b run) int { return cmp.Compare(a.wall, b.wall) })
	return runs[repeats/2], nil
}

// cost writes the time of a stage and the peak memory at its end, or nothing if the run has no such stage.
func (r run) cost(name string) string {
	var total stage
	for _, s := range r.stages {
		if s.name == name {
			total.wall, total.peakMB = total.wall+s.wall, max(total.peakMB, s.peakMB)
		}
	}
	if total.wall == 0 {
		return ""
	}
	return fmt.Sprintf("%.2f s, %.0f MB", total.wall.Seconds(), total.peakMB)
}

func (r run) String() string { return fmt.Sprintf("%.2f s, %.0f MB", r.wall.Seconds(), r.peakMB) }
