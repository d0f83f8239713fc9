package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"paradigm/session"
)

func calibrateCommand() *cobra.Command {
	var flags rigFlags
	cmd := &cobra.Command{
		Use:   "calibrate",
		Short: "Measure the rig's screen and sound lags, and store them in it",
		Long:  "Show and play cues for a minute, measure their lags with the rig's sensors, and store those in the rig.",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			stored, err := session.LoadRig(flags.file)
			if err != nil {
				return err
			}
			config, err := session.Calibration(flags.over(cmd, stored))
			if err != nil {
				return err
			}
			shown := newConsole()
			outcome, err := session.Run(cmd.Context(), config, session.Control{Updates: shown.post})
			shown.close()
			if err != nil {
				return err
			}
			stored, audit, err := stored.Calibrated(outcome)
			if err != nil {
				return err
			}
			for _, s := range audit.Sensors {
				fmt.Printf("%s saw %d of %d cues: lag %.2f ms, jitter %.2f ms\n", s.Channel, s.Seen, s.Cues, s.LagMs, s.JitterMs)
			}
			if config.Rig.Source == "sim" && stored.Source != "sim" {
				warn("these lags are the simulator's, so the rig keeps its own")
				return nil
			}
			return stored.Save(flags.file)
		},
	}
	flags.add(cmd)
	return cmd
}
