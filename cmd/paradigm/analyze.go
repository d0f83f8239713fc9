package main

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"paradigm/analysis"
)

func analyzeCommand() *cobra.Command {
	var (
		req    = analysis.Request{Yield: true}
		output resultOutput
		shard  string
	)
	cmd := &cobra.Command{
		Use:   "analyze PATH...",
		Short: "Say whether the classes of a recording or a study can be told apart",
		Long: `Say whether the classes of a recording or a study can be told apart.

Several recordings are taken as runs of one person. A study gives each person's
result, and the group's. A run of a study finds its own protocol, and its result is
kept under derivatives/paradigm. For any other recording, name the events that are
the classes, and the window after them.

A session at chance is a success: the exit status is 0.`,
		Example: `  paradigm analyze study
  paradigm analyze run1.edf run2.edf --classes T1,T2 --window 0.5,3.5
  paradigm analyze study --decoder wpd,dwt --as-published --report report.html`,
		Args: cobra.MinimumNArgs(1),
	}
	flags := cmd.Flags()
	questionFlags(flags, &req)
	flags.StringSliceVar(&req.Decoders, "decoder", nil, "`decoders`, from "+strings.Join(decoderNames(), ", ")+" (default: the protocol's, or tangent)")
	flags.IntVar(&req.Permutations, "permutations", 0, "most permutations to run; 0 gives the quick test alone (default: up to 1000, where that is quick)")
	flags.BoolVar(&req.AsPublished, "as-published", false, "also follow each paper's own procedure")
	flags.BoolVar(&req.LongCharts, "band-table", false, "also make cnn-lstm's table of bands by lobes, which trains 35 networks")
	flags.BoolVar(&req.NoControls, "no-controls", false, "leave out the controls")
	flags.StringVar(&shard, "shard", "", "do share `I/N` of the work, and print it for paradigm merge")
	output.addFlags(flags)
	cmd.MarkFlagsMutuallyExclusive("shard", "report")
	_ = cmd.RegisterFlagCompletionFunc("decoder", cobra.FixedCompletions(decoderNames(), cobra.ShellCompDirectiveNoFileComp))

	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		req.Paths = paths
		if err := checkRequest(req); err != nil {
			return err
		}
		if req.Permutations == 0 && flags.Changed("permutations") {
			req.Permutations = analysis.QuickOnly
		}
		var bar progress
		defer bar.clear()
		req.Progress = bar.follow
		if flags.Changed("shard") {
			index, count, err := parseShard(shard)
			if err != nil {
				return err
			}
			share, err := analysis.AnalyzeShard(cmd.Context(), req, index, count)
			if err != nil {
				return err
			}
			return printJSON(share)
		}
		if err := output.check(); err != nil {
			return err
		}
		if req.Permutations != analysis.QuickOnly {
			req.Quick = func(quick *analysis.Result) {
				bar.clear()
				fmt.Fprintln(os.Stderr, "By the quick test:", printable(quick.Sentence))
			}
		}
		result, err := analysis.Analyze(cmd.Context(), req)
		if err != nil {
			return err
		}
		bar.clear()
		return output.deliver(result)
	}
	return cmd
}

// questionFlags adds the flags that say what to decode.
func questionFlags(flags *pflag.FlagSet, req *analysis.Request) {
	flags.StringVar(&req.Protocol, "protocol", "", "a built-in `protocol` or a file (default: the run's own)")
	flags.StringVar(&req.Task, "task", "", "the `task` to take from a study that has several")
	flags.StringVar(&req.Target, "target", "", "another `target` of the protocol, such as rhythm's conditions or clicks")
	flags.StringSliceVar(&req.Classes, "classes", nil, "event codes or labels, `A,B,...`; join several into one class with +")
	flags.Var((*windowFlag)(&req.Window), "window", "seconds from each class's event, `FROM,TO`")
	flags.Uint64Var(&req.Seed, "seed", 0, "seed of the folds and permutations")
}

// checkRequest refuses wrong usage of --decoder and --permutations.
func checkRequest(req analysis.Request) error {
	for _, name := range req.Decoders {
		if !slices.Contains(decoderNames(), name) {
			return usagef("there is no decoder %q; choose from %s", name, strings.Join(decoderNames(), ", "))
		}
	}
	if req.Permutations < 0 {
		return usagef("--permutations must be 0 or more")
	}
	return nil
}

func decoderNames() (names []string) {
	for _, d := range analysis.Decoders() {
		names = append(names, d.Name)
	}
	return names
}

// windowFlag reads "FROM,TO".
type windowFlag analysis.Window

func (w *windowFlag) Type() string { return "window" }

func (w *windowFlag) String() string {
	if *w == (windowFlag{}) {
		return ""
	}
	return fmt.Sprintf("%g,%g", w.From, w.To)
}

func (w *windowFlag) Set(text string) error {
	first, second, _ := strings.Cut(text, ",")
	from, errFrom := strconv.ParseFloat(strings.TrimSpace(first), 64)
	to, errTo := strconv.ParseFloat(strings.TrimSpace(second), 64)
	if errFrom != nil || errTo != nil || !(from < to) || math.IsInf(to-from, 0) {
		return usagef("give two rising times in seconds, as in 0.5,3.5")
	}
	w.From, w.To = from, to
	return nil
}

func parseShard(text string) (index, count int, err error) {
	first, second, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(first)
	count, errCount := strconv.Atoi(second)
	if errIndex != nil || errCount != nil || index < 1 || index > count {
		return 0, 0, usagef("--shard takes I/N with I from 1 to N, as in 3/8; not %q", text)
	}
	return index, count, nil
}
