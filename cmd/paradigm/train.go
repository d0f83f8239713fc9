package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"paradigm/analysis"
	"paradigm/analysis/model"
)

func trainCommand() *cobra.Command {
	var (
		req          = analysis.Request{Yield: true}
		out, decoder string
		asJSON       bool
	)
	cmd := &cobra.Command{
		Use:   "train PATH... --out MODEL",
		Short: "Train a decoder on one person's recordings, and save it",
		Long: `Train a decoder on one person's recordings, and save it with its cleaning and its
headline accuracy. Use the model with predict, run --model or speak.

A model of a mental-tasks session also holds the person's best pair of tasks, for speak.
A model that is not above chance is saved too, and carries a warning.`,
		Example: `  paradigm train study/sub-01 --out sub-01.model
  paradigm train run1.edf run2.edf --classes T1,T2 --window 0.5,3.5 --out fists.model`,
		Args: cobra.MinimumNArgs(1),
	}
	flags := cmd.Flags()
	questionFlags(flags, &req)
	flags.StringVar(&out, "out", "", "the `file` to write; only a model is ever replaced")
	flags.StringVar(&decoder, "decoder", "", "the `decoder`, from "+strings.Join(decoderNames(), ", ")+" (default: the protocol's first, or tangent)")
	flags.IntVar(&req.Permutations, "permutations", 0, "most permutations for the headline's p-value; 0 gives the quick test alone")
	flags.BoolVar(&asJSON, "json", false, "print JSON")
	_ = cmd.MarkFlagRequired("out")
	_ = cmd.RegisterFlagCompletionFunc("decoder", cobra.FixedCompletions(decoderNames(), cobra.ShellCompDirectiveNoFileComp))

	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if out == "" {
			return usagef("--out needs the name of a file")
		}
		req.Paths = paths
		if decoder != "" {
			req.Decoders = []string{decoder}
		}
		if err := checkRequest(req); err != nil {
			return err
		}
		req.Permutations = cmp.Or(req.Permutations, analysis.QuickOnly)
		if err := model.CheckDestination(out); err != nil {
			return err
		}
		var bar progress
		defer bar.clear()
		req.Progress = bar.follow
		m, err := model.Train(cmd.Context(), req)
		if err != nil {
			return err
		}
		bar.clear()
		if err := m.Save(out); err != nil {
			return err
		}
		warn(m.Warnings()...)
		if asJSON {
			return printJSON(m.Info())
		}
		printModel(out, m.Info())
		return nil
	}
	return cmd
}

func printModel(path string, m model.Info) {
	fmt.Printf("Saved %s: %s, trained on %d trials of %s.\n", path, m.Decoder, m.Trials, printable(strings.Join(m.Classes, ", ")))
	fmt.Printf("It reads %g to %g s after each cue, on %d channels at %g Hz.\n", m.Window.From, m.Window.To, len(m.Channels), m.RateHz)
	fmt.Printf("Headline: %s, chance %s, p = %s\n", percent(m.Accuracy), percent(m.Chance), starred(m.PValue, m.Significant))
	if s := m.Speller; s != nil {
		fmt.Printf("Speller: %q for dots and dashes, %q for pauses; %s of single segments right.\n", s.Signal, s.Pause, percent(s.Accuracy))
	}
}
