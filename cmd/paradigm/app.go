package main

import (
	"fmt"
	"os"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"paradigm/session"
)

// appOptions says how the app starts.
type appOptions struct {
	demo  bool
	files []string
	rig   string
	// session is set up in place of the remembered one, if it names a protocol.
	session session.Config
}

func appCommand() *cobra.Command {
	var options appOptions
	cmd := &cobra.Command{
		Use:   "paradigm [RECORDING...]",
		Short: "Run imagined-speech EEG sessions, and learn at once whether they decode",
		Long: "Paradigm runs imagined-speech EEG sessions, records them, and says whether they can be decoded.\n" +
			"With no command it opens the app, on the given recordings if there are any.",
		SuggestionsMinimumDistance: 2,
		Args:                       existingPaths,
		RunE: func(_ *cobra.Command, files []string) error {
			options.files = files
			return openApp(options)
		},
	}
	cmd.Flags().StringVar(&options.rig, "rig", "", "rig `FILE` to use instead of the remembered one")
	cmd.Flags().StringVar(&options.session.Protocol, "protocol", "", "open with this `PROTOCOL` set up; needs --subject and --out")
	cmd.Flags().StringVar(&options.session.Subject, "subject", "", "the participant's code, an `ID` such as 01")
	cmd.Flags().StringVar(&options.session.Study, "out", "", "the `STUDY` folder to record in")
	cmd.Flags().BoolVar(&options.session.Autostart, "autostart", false, "with --protocol, run at once and wait for no key")
	cmd.MarkFlagsRequiredTogether("protocol", "subject", "out")
	return cmd
}

// existingPaths tells a recording from a mistyped command.
func existingPaths(cmd *cobra.Command, args []string) error {
	for _, arg := range args {
		if _, err := os.Stat(arg); err != nil {
			hint := ""
			if near := cmd.SuggestionsFor(arg); len(near) > 0 {
				hint = "; did you mean " + strings.Join(near, " or ") + "?"
			}
			return fmt.Errorf("%q is neither a command nor a recording%s", arg, hint)
		}
	}
	return nil
}

// hasDisplay reports whether there is a desktop to open windows on.
func hasDisplay() bool {
	return runtime.GOOS == "windows" || runtime.GOOS == "darwin" || os.Getenv("DISPLAY") != ""
}
