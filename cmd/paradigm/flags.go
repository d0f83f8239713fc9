package main

import (
	"github.com/spf13/cobra"

	"paradigm/protocol"
	"paradigm/session"
)

// rigFlags choose a rig, and override parts of it.
type rigFlags struct {
	file                            string
	source, trigger, display, sound string
	windowed                        bool
}

func (f *rigFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.file, "rig", "", "rig `FILE` to use instead of the remembered one")
	flags.StringVar(&f.source, "source", "", "the amplifier `S`: sim, replay:FILE, actiview://HOST:PORT?channels=N&rate=HZ,\nlsl:NAME, rda://HOST:PORT, cyton:PORT, or none where the vendor's program records")
	flags.StringVar(&f.trigger, "trigger", "", "the trigger output `T`: sim, serial:PORT?device=biosemi, lsl or none")
	flags.StringVar(&f.display, "display", "", "the participant's display, by `NAME` or number; none to rehearse without one")
	flags.StringVar(&f.sound, "sound", "", "`none` to rehearse without a sound device")
	flags.BoolVar(&f.windowed, "windowed", false, "show the participant a window, not the full screen")
}

// rig reads the rig file, and lays the flags that were given over it.
func (f *rigFlags) rig(cmd *cobra.Command) (session.Rig, error) {
	rig, err := session.LoadRig(f.file)
	return f.over(cmd, rig), err
}

func (f *rigFlags) over(cmd *cobra.Command, rig session.Rig) session.Rig {
	given := cmd.Flags().Changed
	if given("source") {
		rig.Source = f.source
	}
	if given("trigger") {
		rig.Trigger = f.trigger
	}
	if given("display") {
		rig.Display = f.display
	}
	if given("sound") {
		rig.Sound = f.sound
	}
	if given("windowed") {
		rig.Windowed = f.windowed
	}
	return rig
}

// addStudyFlags adds the flags that say whose run it is, and where it goes.
func addStudyFlags(cmd *cobra.Command, c *session.Config, subject string) {
	flags := cmd.Flags()
	flags.StringVar(&c.Study, "out", "", "the `STUDY` folder; it is made if need be")
	flags.StringVar(&c.Subject, "subject", subject, "the participant's code, an `ID` of letters and digits; never a name")
	flags.StringVar(&c.Session, "session", "", "a `LABEL` for the visit, where a participant has several")
	_ = cmd.MarkFlagDirname("out")
}

// addPlanFlags adds the flags that choose a plan and its simulated effect.
func addPlanFlags(cmd *cobra.Command, c *session.Config) {
	addSimulatorFlags(cmd, c)
	cmd.Flags().IntVar(&c.Trials, "trials", 0, "`N` trials of each class, with no practice, instead of the protocol's")
	cmd.ValidArgsFunction = completeProtocol
}

// completeProtocol offers the built-in protocols, and files.
var completeProtocol = cobra.FixedCompletions(protocol.Builtins(), cobra.ShellCompDirectiveDefault)

func addSimulatorFlags(cmd *cobra.Command, c *session.Config) {
	cmd.Flags().Uint64Var(&c.Seed, "seed", 0, "the `SEED` of the trials' order and the simulator; a new one by default")
	cmd.Flags().Float64Var(&c.Effect, "effect", 1, "strength `X` of the simulated class effect: 0 plants nothing, 1 a clear effect")
}

// readPlanFlags takes in what addPlanFlags or addSimulatorFlags left open. It refuses a protocol that
// names an unknown decoder now, rather than after the session.
func readPlanFlags(cmd *cobra.Command, c *session.Config) error {
	c.FixedSeed = cmd.Flags().Changed("seed")
	if cmd.Flags().Changed("trials") && c.Trials < 1 {
		return usagef("--trials %d cannot be run; give 1 or more", c.Trials)
	}
	if c.Protocol == "" {
		return nil
	}
	_, err := loadProtocol(c.Protocol)
	return err
}
