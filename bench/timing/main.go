//go:build linux

// Timing measures paradigm's cues and triggers from outside the program.
//
//	go run ./bench/timing [flags] [screen] [decoding] [sound] [faults]
//
// Xvfb stands in for the monitor, a PulseAudio null sink for the sound card and
// a pseudo-terminal for the trigger box. An observer in a process of its own
// times all three, so nothing rests on what paradigm says of itself. It needs
// the right to real-time priority, as root has. docs/timing.md gives the method.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"syscall"
)

// settings are the flags.
type settings struct {
	paradigm  string
	raw       string
	cues      int
	minutes   float64
	app, peer bool
}

var parts = map[string]func(*bench) error{
	"screen": (*bench).screen, "decoding": (*bench).decoding, "sound": (*bench).sound, "faults": (*bench).faults,
}

func main() {
	var s settings
	flag.StringVar(&s.paradigm, "paradigm", "bin/paradigm", "the `program` to measure")
	flag.IntVar(&s.cues, "cues", 500, "visual cues to time")
	flag.Float64Var(&s.minutes, "minutes", 10, "length of the sound measurement")
	flag.BoolVar(&s.app, "app", true, "run from the app, which draws 68 channels meanwhile")
	flag.BoolVar(&s.peer, "peer", true, "time Psychtoolbox too")
	flag.StringVar(&s.raw, "raw", "", "keep all that the observer saw in this `folder`")
	flag.Parse()

	var err error
	if args := flag.Args(); len(args) > 0 && args[0] == observerCommand {
		err = observe(args[1:])
	} else {
		err = measure(s, args)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "timing:", err)
		os.Exit(1)
	}
}

func measure(s settings, names []string) error {
	if len(names) == 0 {
		names = []string{"screen", "decoding", "sound", "faults"}
	}
	for _, name := range names {
		if parts[name] == nil {
			return fmt.Errorf("there is no part %q; the parts are screen, decoding, sound and faults", name)
		}
	}
	if s.raw != "" {
		if err := os.MkdirAll(s.raw, 0o777); err != nil {
			return err
		}
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	b, err := newBench(ctx, s)
	if err != nil {
		return err
	}
	defer b.close()
	for _, name := range names {
		if err := parts[name](b); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}
