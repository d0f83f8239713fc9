package main

import (
	"fmt"
	"os"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"paradigm/analysis/model"
)

func predictCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "predict MODEL PATH...",
		Short: "Score a saved model on later recordings",
		Long: `Score a saved model on later recordings, or on a study of one person.

Each trial gets the decision that it would have got live. Recordings that the model
was trained on are recognised, and never count as a test of it.`,
		Example: "  paradigm predict fists.model run3.edf --json",
		Args:    cobra.MinimumNArgs(2),
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON, with the decision on each trial")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		m, err := model.Load(args[0])
		if err != nil {
			return err
		}
		p, err := m.Predict(cmd.Context(), args[1:]...)
		if err != nil {
			return err
		}
		warn(p.Warnings...)
		if asJSON {
			return printJSON(p)
		}
		s, table := p.Results[0], tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, printable(p.Sentence))
		fmt.Fprintf(table, "Accuracy %s; balanced %s (95%% interval %.0f-%.0f); kappa %.2f. The headline in training was %s.\n",
			percent(s.Accuracy), percent(s.BalancedAccuracy), 100*s.Interval[0], 100*s.Interval[1], s.Kappa, percent(p.Model.Accuracy))
		printConfusion(table, s)
		return table.Flush()
	}
	return cmd
}
