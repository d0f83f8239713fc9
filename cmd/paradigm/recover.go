package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"paradigm/session"
)

func recoverCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "recover STUDY",
		Short: "Finish the runs that were cut off",
		Long: "Finish the runs of a study that were cut off by a crash or a power cut: close their files, and\n" +
			"write their events and timing. No sample is changed. It says how to show the trials that remain.",
		Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			runs, err := session.Recover(args[0])
			if asJSON {
				return errors.Join(err, printJSON(struct {
					Runs []session.Recovery `json:"runs"`
				}{runs}))
			}
			if len(runs) == 0 && err == nil {
				fmt.Printf("Every run in %s is finished.\n", args[0])
			}
			for _, run := range runs {
				printRecovery(run, args[0])
			}
			return err
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the runs as JSON")
	return cmd
}

func printRecovery(run session.Recovery, study string) {
	warn(run.Warnings...)
	switch run.State {
	case session.InProgress:
		fmt.Printf("%s is still going on, and was left alone.\n", run.Name)
		return
	case session.AwaitingFile:
		fmt.Printf("%s awaits the vendor's recording: paradigm import FILE --out \"%s\"\n", run.Name, study)
	case session.Recovered:
		fmt.Printf("%s is finished.\n", run.Name)
	}
	printOutcome(run.Outcome)
}
