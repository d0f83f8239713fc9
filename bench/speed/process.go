package main

import (
	"bufio"
	"bytes"
	"cmp"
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

// stageNames gives the stage that a line of progress begins. Both programs print such lines.
var stageNames = [][2]string{
	{"Opening", "start and open"}, {"Checking channels", "read and filter for cleaning"}, {"Finding artefacts", "ICA"},
	{"Checking trials", "cut and reject trials"}, {"Reading trials", "cut and reject trials"},
	{"Decoding", "features and nested folds"}, {"Control", "controls"}, {"Permuting", "permutations"},
}

// enter moves on to the stage of a line of progress.
func (r *run) enter(line string) {
	for _, s := range stageNames {
		if strings.HasPrefix(line, s[0]) {
			r.stages = append(r.stages, stage{name: s[1]})
		}
	}
}

// measure runs a command, with env added to its environment.
func measure(env []string, command ...string) (run, error) {
	r := run{stages: []stage{{name: stageNames[0][1]}}}
	cmd := exec.Command(command[0], command[1:]...)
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
func median(repeats int, env []string, command ...string) (run, error) {
	runs := make([]run, repeats)
	for i := range runs {
		var err error
		if runs[i], err = measure(env, command...); err != nil {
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
