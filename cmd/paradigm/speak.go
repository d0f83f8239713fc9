package main

import (
	"github.com/spf13/cobra"
)

func speakCommand() *cobra.Command {
	var o runOptions
	cmd := &cobra.Command{
		Use:   "speak --model MODEL --source S --subject ID --out STUDY",
		Short: "Spell in Morse code with two mental tasks, and hear each word",
		Long: "Turn two mental tasks into Morse code, text and speech. The model comes from 'paradigm train' on a\n" +
			"mental-tasks session of the same person. Everything is recorded as in any run. Escape twice, or Ctrl-C, ends it.",
		Example: "  paradigm simulate mental-tasks --out study --subject 01 --trials 20\n" +
			"  paradigm train study --out 01.model\n" +
			"  paradigm speak --model 01.model --source sim --subject 01 --out study --text HELLO --windowed --speed 5",
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			c := &o.config
			if len(args) == 1 && c.Model == "" {
				c.Model = args[0]
			} else if len(args) == 1 {
				return usagef("give the model once")
			}
			c.Speak, o.noAnalysis = true, true
			return o.run(cmd)
		},
	}
	o.add(cmd)
	addSimulatorFlags(cmd, &o.config)
	flags := cmd.Flags()
	flags.StringVar(&o.config.SpellText, "text", "", "the `TEXT` to copy; with the source sim, a simulated participant spells it")
	flags.DurationVar(&o.config.Dot, "dot", 0, "how long a dot is held, such as 2.5s; the other lengths follow (default 3s)")
	flags.BoolVar(&o.config.AnyLanguage, "any-language", false, "do not favour English where a letter is in doubt")
	flags.StringVar(&o.config.Protocol, "protocol", "", "the `PROTOCOL` whose tasks the simulated participant knows (default mental-tasks)")
	return cmd
}
