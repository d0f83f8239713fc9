// Speed times whole runs of paradigm analyze on simulated sessions, and the same
// steps in Python beside them. Run it from the top of the repository, as make
// bench does:
//
//	go run ./bench/speed [flags] [python] [page] [permutations] [scaling] [rhythm]
//
// With no names it runs all five. The sessions take 7 GB; -data keeps them for another run.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"syscall"
	"time"
)

var (
	paradigm = flag.String("paradigm", "bin/paradigm", "the program")
	python   = flag.String("python", "/usr/bin/python3", "a Python with MNE, SciPy, PyWavelets and scikit-learn")
	data     = flag.String("data", "", "a folder in which to keep the sessions (default: a temporary one)")
	repeats  = flag.Int("repeats", 3, "runs of each measurement, at least 1, of which the median is given")
)

type benchmark struct {
	name string
	run  func(context.Context) error
}

var benchmarks = []benchmark{{"python", againstPython}, {"page", resultPage}, {"permutations", permutations}, {"scaling", scaling}, {"rhythm", rhythm}}

func unknown(name string) bool {
	return !slices.ContainsFunc(benchmarks, func(b benchmark) bool { return b.name == name })
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	if *repeats < 1 || slices.ContainsFunc(flag.Args(), unknown) {
		log.Print("usage: speed [flags] [python] [page] [permutations] [scaling] [rhythm]")
		flag.PrintDefaults()
		os.Exit(2)
	}
	// Ctrl-C must not leave gigabytes of temporary sessions behind.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if err := runAll(ctx, flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func runAll(ctx context.Context, names []string) (err error) {
	if *data == "" {
		if *data, err = os.MkdirTemp("", "paradigm-speed"); err != nil {
			return err
		}
		defer os.RemoveAll(*data)
	} else if err := os.MkdirAll(*data, 0o755); err != nil {
		return err
	}
	fmt.Printf("Simulated EEG; %d cores; the median of %d runs.\n", runtime.NumCPU(), *repeats)
	for _, b := range benchmarks {
		if len(names) == 0 || slices.Contains(names, b.name) {
			fmt.Println()
			if err := b.run(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

// session simulates a protocol with so many trials a class, unless that was done before.
func session(ctx context.Context, protocol string, trials int) (string, error) {
	study := filepath.Join(*data, protocol+strconv.Itoa(trials))
	path := filepath.Join(study, "sub-01", "eeg", "sub-01_task-"+protocol+"_run-01_eeg.bdf")
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	log.Printf("simulating %s with %d trials a class", protocol, trials)
	// The study has its name only once it is whole, so one that was cut off is never timed.
	part, err := os.MkdirTemp(*data, "part")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(part)
	if _, err := measure(ctx, nil, *paradigm, "simulate", protocol, "--trials", strconv.Itoa(trials), "--seed", "1", "--subject", "01", "--out", part); err != nil {
		return "", err
	}
	return path, os.Rename(part, study)
}

func analyze(ctx context.Context, protocol string, trials int, env []string, flags ...string) (run, error) {
	path, err := session(ctx, protocol, trials)
	if err != nil {
		return run{}, err
	}
	return median(ctx, *repeats, env, append([]string{*paradigm, "analyze", path, "--json"}, flags...)...)
}

var quickWPD = []string{"--decoder", "wpd", "--permutations", "0"}

func againstPython(ctx context.Context) error {
	ours, err := analyze(ctx, "flash", 25, nil, quickWPD...)
	if err != nil {
		return err
	}
	same, err := analyze(ctx, "flash", 25, nil, slices.Concat(quickWPD, []string{"--no-controls"})...)
	if err != nil {
		return err
	}
	path, _ := session(ctx, "flash", 25)
	theirs, err := median(ctx, *repeats, nil, *python, "bench/speed/pipeline.py", path)
	if err != nil {
		return err
	}
	fmt.Println("| Stage | Paradigm | Python |\n|---|---|---|")
	for _, s := range stages {
		fmt.Printf("| %s | %s | %s |\n", s.name, ours.cost(s.name), theirs.cost(s.name))
	}
	fmt.Printf("| file to verdict, with the controls | %v | |\n", ours)
	fmt.Printf("| file to verdict, without | %v | %v |\n", same, theirs)
	fmt.Printf("| accuracy | %.0f%% | %.0f%% |\n", 100*ours.result.Results[0].Accuracy, 100*theirs.result.Results[0].Accuracy)
	fmt.Printf("\nOn the same steps Paradigm is %.1f times as fast, and with its controls %.1f times, in 1/%.1f of the memory.\n",
		ratio(theirs.wall, same.wall), ratio(theirs.wall, ours.wall), theirs.peakMB/ours.peakMB)

	bytes, err := readBytes(path)
	if err != nil {
		return err
	}
	loading, err := median(ctx, *repeats, nil, *python, "bench/speed/pipeline.py", path, "read")
	if err != nil {
		return err
	}
	fmt.Printf("It takes %.1f times as long as reading the file's bytes (%.2f s), and %.2f times as long as MNE takes to load it (%v).\n",
		ratio(ours.wall, bytes), bytes.Seconds(), ratio(ours.wall, loading.wall), loading)
	return nil
}

func readBytes(path string) (time.Duration, error) {
	start := time.Now()
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	for buffer := make([]byte, 1<<20); err == nil; {
		_, err = file.Read(buffer)
	}
	if !errors.Is(err, io.EOF) {
		return 0, err
	}
	return time.Since(start), nil
}

func ratio(a, b time.Duration) float64 { return a.Seconds() / b.Seconds() }

func resultPage(ctx context.Context) error {
	r, err := analyze(ctx, "flash", 25, nil, "--report", filepath.Join(*data, "report.html"), "--permutations", "0")
	if err != nil {
		return err
	}
	fmt.Printf("flash, both decoders with their controls, and every figure drawn: %v\n", r)
	if r, err = analyze(ctx, "flash", 25, nil); err == nil {
		fmt.Printf("flash, with the default permutations: %v; the quick verdict after %.2f s\n", r, r.quick.Seconds())
	}
	return err
}

func permutations(ctx context.Context) error {
	r, err := analyze(ctx, "flash", 25, nil, "--permutations", "1000")
	if err != nil {
		return err
	}
	fmt.Printf("flash, --permutations 1000: %v", r)
	for _, s := range r.result.Results {
		fmt.Printf("; %s ran %d", s.Decoder, s.Permutations)
	}
	fmt.Println()
	return nil
}

func scaling(ctx context.Context) error {
	var runs [4]run
	for i, c := range []struct {
		trials, cores int
	}{{25, 1}, {25, 2}, {250, 1}, {250, 2}} {
		var err error
		if runs[i], err = analyze(ctx, "flash", c.trials, []string{"GOMAXPROCS=" + strconv.Itoa(c.cores)}, quickWPD...); err != nil {
			return err
		}
	}
	fmt.Println("| Trials | One core | Two cores | Gain |\n|---|---|---|---|")
	fmt.Printf("| 50 | %v | %v | %.2f |\n", runs[0], runs[1], ratio(runs[0].wall, runs[1].wall))
	fmt.Printf("| 500 | %v | %v | %.2f |\n", runs[2], runs[3], ratio(runs[2].wall, runs[3].wall))
	fmt.Printf("\nTen times the data takes %.1f times as long on two cores.\n", ratio(runs[3].wall, runs[1].wall))
	return nil
}

func rhythm(ctx context.Context) error {
	r, err := analyze(ctx, "rhythm", 120, nil)
	if err == nil {
		fmt.Printf("rhythm, 720 trials, with the default permutations: %v; the quick verdict after %.1f s\n", r, r.quick.Seconds())
	}
	return err
}
