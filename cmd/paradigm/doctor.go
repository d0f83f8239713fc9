package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"paradigm/session"
)

func doctorCommand() *cobra.Command {
	var (
		flags  rigFlags
		study  string
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Check the display, sound, trigger port, amplifier and disk",
		Long:  "Try each part of the rig. It shows a window, plays a tone, and sends test codes to see them come back.",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			rig, err := flags.rig(cmd)
			if err != nil {
				return err
			}
			findings := session.Doctor(cmd.Context(), rig, study)
			var broken []string
			for _, f := range findings {
				if f.Health == session.Broken {
					broken = append(broken, f.Part)
				}
				if !asJSON {
					fmt.Printf("%-9s  %-7s  %s\n", f.Part, f.Health, f.Detail)
				}
			}
			if len(broken) > 0 {
				err = fmt.Errorf("this rig cannot run a session; mend its %s", strings.Join(broken, " and "))
			}
			if asJSON {
				return errors.Join(err, printJSON(struct {
					Checks []session.Finding `json:"checks"`
				}{findings}))
			}
			return err
		},
	}
	flags.add(cmd)
	cmd.Flags().StringVar(&study, "out", ".", "the `STUDY` folder whose disk to check")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the checks as JSON")
	return cmd
}
