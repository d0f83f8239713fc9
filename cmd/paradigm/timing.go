package main

import (
	"fmt"
	"io"
	"math"
	"os"

	"github.com/spf13/cobra"

	"paradigm/eeg"
	"paradigm/eeg/timing"
)

// recordingAudit is an audit with the recording that it is of.
type recordingAudit struct {
	Path string `json:"path"`
	*timing.Audit
}

func timingCommand() *cobra.Command {
	var options timing.Options
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "timing PATH",
		Short: "Measure the lag and jitter of cues against their triggers",
		Long: `Measure the lag and jitter of cues against their triggers.

For a run recorded by Paradigm this shows the audit made when the run ended,
with the codes sent against those recorded. With --sensor or --codes, and for
any other recording, it finds each cue's onset on a photodiode or audio channel.

With --json, a folder gives the fields of its first recording, and all of its
recordings under "recordings".`,
		Example: "  paradigm timing study\n  paradigm timing other-lab.bdf --sensor Erg1 --codes 11,12",
		Args:    cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			examine := func(path string) (recordingAudit, error) {
				audit, err := timing.Of(path, options)
				return recordingAudit{path, audit}, err
			}
			return reportEach(args[0], asJSON, examine, func(a recordingAudit, _ bool) {
				printAudit(os.Stdout, a)
				warn(a.Warnings...)
			})
		},
	}
	cmd.Flags().StringVar(&options.Sensor, "sensor", "", "the photodiode's or audio `CHANNEL` (default: each misc channel that follows the triggers)")
	cmd.Flags().StringSliceVar(&options.Codes, "codes", nil, "the `CODES` or labels of the cues (default: those that the sensor follows)")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON, with every cue")
	return cmd
}

func printAudit(w io.Writer, a recordingAudit) {
	const mostListed = 20
	fmt.Fprintln(w, a.Path)
	for _, s := range a.Sensors {
		fmt.Fprintf(w, "Sensor %s saw %d of %d cues", s.Channel, s.Seen, s.Cues)
		if s.Seen > 0 {
			fmt.Fprintf(w, ": lag %.2f ms, jitter %.2f ms (SD), from %.2f to %.2f ms", s.LagMs, s.JitterMs, s.MinMs, s.MaxMs)
		}
		fmt.Fprintln(w)
	}
	if len(a.Sensors) == 0 {
		fmt.Fprintln(w, "The rig had no photodiode or audio sensor, so the lag and jitter of the cues were not measured.")
	}
	placed := map[eeg.Placement]int{}
	for _, e := range a.Events {
		placed[e.PlacedBy]++
	}
	fmt.Fprintf(w, "Events placed: %d by sensor, %d by trigger, %d by clock. One sample is %.2f ms.\n",
		placed[eeg.BySensor], placed[eeg.ByTrigger], placed[eeg.ByClock], 1000/a.RateHz)
	if c := a.Codes; c != nil {
		fmt.Fprintf(w, "Codes: %d sent, %d recorded, %d as sent and on time (jitter %.2f ms, clock drift %+d ppm)\n",
			c.Sent, c.Recorded, c.Matched, c.JitterMs, int(math.Round(c.DriftPPM)))
		for _, f := range c.Faults[:min(len(c.Faults), mostListed)] {
			fmt.Fprintf(w, "  at %.3f s: %v\n", float64(f.Sample)/a.RateHz, f)
		}
	}
	for _, f := range a.Flagged[:min(len(a.Flagged), mostListed)] {
		fmt.Fprintf(w, "Trial %d: %s\n", f.Trial, f.Reason)
	}
	if len(a.Flagged) > mostListed || a.Codes != nil && len(a.Codes.Faults) > mostListed {
		fmt.Fprintln(w, "There are more; --json lists them all.")
	}
}
