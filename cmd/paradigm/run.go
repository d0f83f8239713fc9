package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"paradigm/analysis"
	"paradigm/session"
)

type runOptions struct {
	config                   session.Config
	rig                      rigFlags
	remote, json, noAnalysis bool
}

func runCommand() *cobra.Command {
	var o runOptions
	cmd := &cobra.Command{
		Use:   "run PROTOCOL --source S --trigger T --subject ID --out STUDY",
		Short: "Run and record a session, then say whether it decodes",
		Long: "Run a session and record it, then say whether it decodes. PROTOCOL is a built-in name or a file.\n\n" +
			"In the participant's window, the space bar goes on, Escape pauses at the trial's end, and\n" +
			"Escape again ends the run. Ctrl-C ends it cleanly too.",
		Example: "  paradigm run flash --source sim --trigger sim --subject 01 --out study --windowed --speed 10",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if o.remote {
				return session.Serve(cmd.Context(), os.Stdin, os.Stdout, loadDecoder)
			}
			if (len(args) == 1) == (o.config.Continue != "") {
				return usagef("give a protocol, such as flash, or else --continue")
			}
			if len(args) == 1 {
				o.config.Protocol = args[0]
			}
			return o.run(cmd)
		},
	}
	o.add(cmd)
	addPlanFlags(cmd, &o.config)
	flags := cmd.Flags()
	flags.StringVar(&o.config.Continue, "continue", "", "in place of PROTOCOL: show the trials that remain of the run in `FOLDER`, under sourcedata")
	flags.BoolVar(&o.noAnalysis, "no-analysis", false, "record only")
	flags.BoolVar(&o.remote, session.RemoteFlag, false, "take orders from the app")
	_ = flags.MarkHidden(session.RemoteFlag)
	return cmd
}

// add adds the flags of every command that records.
func (o *runOptions) add(cmd *cobra.Command) {
	addStudyFlags(cmd, &o.config, "")
	o.rig.add(cmd)
	flags := cmd.Flags()
	flags.BoolVar(&o.config.Autostart, "autostart", false, "wait for no key: at the start, in breaks or at the end")
	flags.Float64Var(&o.config.Speed, "speed", 1, "rehearse `N` times faster, with the source sim, replay or none")
	flags.StringVar(&o.config.Model, "model", "", "decode live with this `MODEL`, from 'paradigm train'")
	flags.BoolVar(&o.json, "json", false, "print the outcome as JSON")
}

// complete makes the Config from the rig and the flags.
func (o *runOptions) complete(cmd *cobra.Command) (err error) {
	c := &o.config
	if err := readPlanFlags(cmd, c); err != nil {
		return err
	}
	if c.Rig, err = o.rig.rig(cmd); err != nil {
		return err
	}
	if c.Continue != "" {
		if err := o.inherit(cmd); err != nil {
			return err
		}
	}
	return o.check()
}

// inherit takes from the run that is continued whatever no flag gives.
func (o *runOptions) inherit(cmd *cobra.Command) error {
	c, given := &o.config, cmd.Flags().Changed
	earlier, err := session.Continue(c.Continue)
	if err != nil {
		return err
	}
	if given("trials") || given("seed") || given("subject") {
		return usagef("--continue keeps the earlier run's participant and plan; leave out --subject, --trials and --seed")
	}
	c.Subject = earlier.Subject
	if !given("session") {
		c.Session = earlier.Session
	}
	if !given("out") {
		c.Study = earlier.Study
	}
	if !given("model") {
		c.Model = earlier.Model
	}
	if !given("speed") {
		c.Speed = earlier.Speed
	}
	if !given("effect") {
		c.Effect = earlier.Effect
	}
	if !given("rig") {
		c.Rig = o.rig.over(cmd, earlier.Rig)
	}
	return nil
}

func (o *runOptions) check() error {
	c := o.config
	switch {
	case c.Subject == "":
		return usagef("give the participant's code with --subject, such as 01")
	case c.Study == "":
		return usagef("give the study folder with --out")
	case c.Rig.Source == "":
		return usagef("give the amplifier with --source (sim needs no equipment), or a rig with --rig")
	case c.Speed == 0:
		return usagef("--speed 0 cannot be run; give 1 or more")
	}
	if err := c.Check(); err != nil {
		return usageError{err}
	}
	return nil
}

// runReport is the JSON of a command that records.
type runReport struct {
	session.Outcome
	Result *analysis.Result `json:"result,omitempty"`
}

// run records, and prints the outcome with its verdict.
func (o *runOptions) run(cmd *cobra.Command) (err error) {
	if err := o.complete(cmd); err != nil {
		return err
	}
	var control session.Control
	if o.config.Model != "" {
		if control.Decoder, err = loadDecoder(o.config); err != nil {
			return err
		}
	}
	ctx, shown := cmd.Context(), newConsole()
	control.Updates = shown.post
	outcome, failure := session.Run(ctx, o.config, control)
	shown.close()
	if outcome.Journal == "" {
		return failure
	}
	warn(outcome.Warnings...)
	out := runReport{Outcome: outcome}
	if !o.json {
		printOutcome(outcome)
	}
	hasTrials := outcome.Done > 0 && len(outcome.Recordings) > 0 && !strings.HasPrefix(o.config.Rig.Source, "replay:")
	if hasTrials && failure == nil && ctx.Err() == nil && !o.noAnalysis {
		// The run has succeeded, whatever becomes of its analysis.
		if out.Result, err = quickVerdict(ctx, slices.Concat(outcome.Earlier, outcome.Recordings)); err != nil {
			warn("the run is saved, but has no verdict: " + err.Error())
		} else if keep(out.Result); !o.json {
			fmt.Println()
			return new(resultOutput).print(out.Result)
		}
	}
	if o.json {
		return errors.Join(failure, printJSON(out))
	}
	return failure
}

// quickVerdict analyses recordings by their own protocol, with the quick test.
func quickVerdict(ctx context.Context, recordings []string) (*analysis.Result, error) {
	var bar progress
	defer bar.clear()
	return analysis.Analyze(ctx, analysis.Request{
		Paths: recordings, Permutations: analysis.QuickOnly,
		Progress: bar.follow,
	})
}
