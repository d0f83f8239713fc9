package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"paradigm/protocol"
)

func planCommand() *cobra.Command {
	var options protocol.PlanOptions
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "plan PROTOCOL",
		Short: "Check a protocol and print its timeline",
		Long: "Check a protocol and print every cue of every trial. PROTOCOL is a TOML file or one of:\n\n  " +
			strings.Join(protocol.Builtins(), "\n  "),
		Example:           "  paradigm plan flash --trials 2\n  paradigm plan rhythm --copy my-rhythm",
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: completeProtocol,
	}
	cmd.Flags().IntVar(&options.Trials, "trials", 0, "trials of each class, with no practice (default: as in the protocol)")
	cmd.Flags().Uint64Var(&options.Seed, "seed", 1, "seed of the order and of the random lengths")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	copyTo := cmd.Flags().String("copy", "", "print nothing; write an editable copy, with its sounds and pictures, into this `folder`")
	cmd.MarkFlagsMutuallyExclusive("copy", "json")
	cmd.MarkFlagsMutuallyExclusive("copy", "trials")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if cmd.Flags().Changed("trials") && options.Trials < 1 {
			return usagef("--trials is %d; give the number of trials of each class, 1 or more", options.Trials)
		}
		p, err := loadProtocol(args[0])
		if err != nil {
			return err
		}
		if *copyTo != "" {
			return copyProtocol(p, *copyTo)
		}
		plan, err := p.Plan(options)
		if err != nil {
			return err
		}
		if asJSON {
			return printJSON(planAsJSON(p, plan))
		}
		return printPlan(os.Stdout, p, plan)
	}
	return cmd
}

// loadProtocol also checks the names of the decoders, which package protocol
// does not know, so that a slip in one is not found only after the session.
func loadProtocol(nameOrPath string) (*protocol.Protocol, error) {
	p, err := protocol.Load(nameOrPath)
	if err != nil {
		return nil, err
	}
	warn(p.Warnings()...)
	return p, p.CheckDecoders(decoderNames())
}

func copyProtocol(p *protocol.Protocol, dir string) error {
	file := filepath.Join(dir, protocol.FileName)
	if _, err := os.Lstat(file); err == nil {
		return fmt.Errorf("%s is already there; choose another folder", file)
	}
	if err := p.Save(dir); err != nil {
		return err
	}
	fmt.Fprintln(os.Stderr, "wrote", file)
	return nil
}

// planJSON is the output of plan --json. Times are seconds.
type planJSON struct {
	Protocol string          `json:"protocol"`
	Seed     uint64          `json:"seed"`
	Length   float64         `json:"length"`
	Trials   []planTrialJSON `json:"trials"`
}

type planTrialJSON struct {
	Class       string          `json:"class"`
	Practice    bool            `json:"practice,omitempty"`
	BreakBefore bool            `json:"break_before,omitempty"`
	Length      float64         `json:"length"`
	Events      []planEventJSON `json:"events"`
}

type planEventJSON struct {
	Time  float64 `json:"time"`
	Code  int     `json:"code"`
	Label string  `json:"label"`
	Cue   string  `json:"cue"`
}

func planAsJSON(p *protocol.Protocol, plan *protocol.Plan) planJSON {
	// One division gives the nearest float, so 9.857 is not printed as 9.857000000000001.
	seconds := func(d time.Duration) float64 { return float64(d) / float64(time.Second) }
	out := planJSON{Protocol: p.Name, Seed: plan.Seed, Length: seconds(plan.Length())}
	for _, trial := range plan.Trials {
		t := planTrialJSON{Class: trial.Class, Practice: trial.Practice, BreakBefore: trial.BreakBefore, Length: seconds(trial.Length)}
		for _, cue := range trial.Cues {
			if cue.Code != 0 {
				t.Events = append(t.Events, planEventJSON{seconds(cue.At), cue.Code, cue.Label, describeCue(cue)})
			}
		}
		out.Trials = append(out.Trials, t)
	}
	return out
}

func printPlan(w io.Writer, p *protocol.Protocol, plan *protocol.Plan) error {
	trials, practice, breaks := plan.Counts()
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%s: %s\n", p.Name, p.Title)
	fmt.Fprintf(out, "Trials: %d (%d of each of %d classes). Practice: %d. Breaks: %d. Seed: %d.\n",
		trials, trials/len(p.Classes), len(p.Classes), practice, breaks, plan.Seed)
	fmt.Fprintf(out, "Length: %v, without instructions and breaks.\n", plan.Length().Round(time.Second))

	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	var start time.Duration
	for i, trial := range plan.Trials {
		if trial.BreakBefore {
			fmt.Fprint(table, "\nBreak\n")
		}
		note := ""
		if trial.Practice {
			note = " (practice)"
		}
		fmt.Fprintf(table, "\nTrial %d%s, at %v: %s\n", i+1, note, start.Round(time.Second), trial.Class)
		for _, cue := range trial.Cues {
			code := ""
			if cue.Code != 0 {
				code = "code " + strconv.Itoa(cue.Code)
			}
			fmt.Fprintf(table, "%9.3f s\t%s\t%s\t%s\n", cue.At.Seconds(), code, cue.Phase, describeCue(cue))
		}
		fmt.Fprintf(table, "%9.3f s\t\tend\n", trial.Length.Seconds())
		start += trial.Length
	}
	return errors.Join(table.Flush(), out.Flush())
}

func describeCue(cue protocol.Cue) string {
	switch {
	case cue.Play != nil:
		return "sound " + cue.Play.Name
	case cue.Show.Text != "":
		return "text " + strconv.Quote(cue.Show.Text)
	case cue.Show.Picture != nil:
		return "picture " + cue.Show.PictureName
	case cue.Show.Shape != "":
		return string(cue.Show.Shape)
	}
	return "blank"
}
