package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"paradigm/session"
)

func demoCommand() *cobra.Command {
	var text, asJSON bool
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Try a whole simulated session, and see its result",
		Long: "Open the app, ready to run a simulated session of two minutes. With no display,\n" +
			"simulate that session and print its result.",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if builtWithWindows && hasDisplay() && !text && !asJSON {
				return openApp(appOptions{demo: true})
			}
			study, err := os.MkdirTemp("", "paradigm-demo-")
			if err != nil {
				return err
			}
			defer os.RemoveAll(study)
			outcome, err := simulate(cmd.Context(), session.Demo(study))
			if err != nil {
				return err
			}
			result, err := quickVerdict(cmd.Context(), outcome.Recordings)
			if err != nil {
				return err
			}
			if !asJSON {
				fmt.Println(`A simulated participant imagined "left" and "right".`)
			}
			return (&resultOutput{json: asJSON}).print(result)
		},
	}
	cmd.Flags().BoolVar(&text, "text", false, "print the result, even where there is a display")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the result as JSON")
	return cmd
}
