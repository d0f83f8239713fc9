package main

import (
	"github.com/spf13/cobra"

	"paradigm/session"
)

// rootCommand builds the command line. started turns true once the arguments
// have been accepted: any error before that is wrong usage.
func rootCommand() (root *cobra.Command, started *bool) {
	cobra.MousetrapHelpText = "" // A double click on Windows opens the app.
	cobra.EnableCommandSorting = false
	session.Software = version
	started = new(bool)
	root = appCommand()
	root.Version = version
	root.SilenceErrors, root.SilenceUsage = true, true
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		if err := cmd.ValidateRequiredFlags(); err != nil {
			return err
		}
		err := cmd.ValidateFlagGroups()
		*started = err == nil
		return err
	}
	for _, command := range commands {
		root.AddCommand(command())
	}
	return root, started
}

var commands = []func() *cobra.Command{
	// Before a session.
	demoCommand,
	planCommand,
	doctorCommand,
	calibrateCommand,

	// During a session.
	runCommand,
	simulateCommand,

	// Recordings.
	infoCommand,
	timingCommand,
	recoverCommand,
	importCommand,

	// Results.
	analyzeCommand,
	mergeCommand,

	// Models.
	trainCommand,
	predictCommand,
	speakCommand,
}
