package main

import (
	"context"

	"github.com/spf13/cobra"

	"paradigm/session"
)

func simulateCommand() *cobra.Command {
	var (
		c      session.Config
		rig    string
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:     "simulate PROTOCOL --out STUDY",
		Short:   "Write a simulated session, with no clock and no window",
		Example: "  paradigm simulate flash --out study --subject 01 --effect 0.5",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			c.Protocol = args[0]
			if err := readPlanFlags(cmd, &c); err != nil {
				return err
			}
			if rig != "" {
				if c.Rig, err = session.LoadRig(rig); err != nil {
					return err
				}
			}
			c.Rig.Source, c.Rig.Trigger = "sim", "sim"
			if err := c.Check(); err != nil {
				return usageError{err}
			}
			outcome, err := simulate(cmd.Context(), c)
			if err != nil {
				return err
			}
			if asJSON {
				return printJSON(outcome)
			}
			printOutcome(outcome)
			return nil
		},
	}
	addStudyFlags(cmd, &c, "01")
	addPlanFlags(cmd, &c)
	cmd.Flags().StringVar(&rig, "rig", "", "simulate the sensors and the mains of this rig `FILE`")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the outcome as JSON")
	_ = cmd.MarkFlagRequired("out")
	return cmd
}

func simulate(ctx context.Context, c session.Config) (session.Outcome, error) {
	var bar progress
	outcome, err := session.Simulate(ctx, c, func(done float64) { bar.set("Simulating EEG", done) })
	bar.clear()
	warn(outcome.Warnings...)
	return outcome, err
}
