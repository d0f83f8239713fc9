// Command accuracy measures every decoder through the same calls as paradigm simulate
// and paradigm analyze, and prints the tables of docs/validation.md.
//
//	go run ./bench/accuracy [flags] table|level|primary|cost
//
// table scores each decoder on its simulated study, on noise and on real recordings.
// level counts how often sessions with no effect are called significant. primary
// compares the two candidates for the rhythm protocol's verdict. cost times each
// headline on a session of its paper's size.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"paradigm/analysis"
)

// bench holds the options of one invocation.
type bench struct {
	// data is the folder of real recordings, and cache that of finished analyses.
	data, cache string
	decoders    []string
	// repeats, if not 0, replaces a measurement's own number of people or sessions.
	repeats int
}

// keepDecoders narrows the decoders to those of a list with commas.
func (b *bench) keepDecoders(list string) error {
	names := strings.Split(list, ",")
	for _, name := range names {
		if !slices.Contains(b.decoders, name) {
			return fmt.Errorf("there is no decoder %q; choose from %s", name, strings.Join(b.decoders, ", "))
		}
	}
	b.decoders = slices.DeleteFunc(b.decoders, func(name string) bool { return !slices.Contains(names, name) })
	return nil
}

func main() {
	var b bench
	for _, d := range analysis.Decoders() {
		b.decoders = append(b.decoders, d.Name)
	}
	flag.StringVar(&b.data, "data", os.Getenv("PARADIGM_TESTDATA"), "the `folder` of real recordings")
	flag.StringVar(&b.cache, "cache", "", "keep finished analyses in this `folder`, and go on from them; empty it when the code changes")
	flag.IntVar(&b.repeats, "n", 0, "simulate this many people or sessions in place of the usual number")
	flag.Func("decoders", "measure only these decoders, as a `list` with commas", b.keepDecoders)
	page := flag.String("page", "", "also put the table in this Markdown `file`, between its markers")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	measurements := map[string]func(context.Context) (table, error){"table": b.accuracies, "level": b.levels, "primary": b.primary, "cost": b.costs}
	var err error
	switch measure := measurements[flag.Arg(0)]; {
	case flag.Arg(0) == headlineCommand && flag.NArg() == 3:
		err = timeHeadline(ctx, flag.Arg(1), flag.Arg(2))
	case measure != nil && flag.NArg() == 1 && b.repeats >= 0:
		var t table
		if t, err = measure(ctx); err == nil {
			fmt.Print(t)
			err = t.insert(*page, flag.Arg(0))
		}
	default:
		fmt.Fprintln(os.Stderr, "usage: accuracy [flags] table|level|primary|cost")
		flag.PrintDefaults()
		os.Exit(2)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "accuracy:", err)
		os.Exit(1)
	}
}
