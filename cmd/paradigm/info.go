package main

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"paradigm/eeg"
	"paradigm/eeg/formats"
)

func infoCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "info PATH",
		Short: "Show the channels, rate, events and warnings of a recording or a study",
		Long: `Show the channels, rate, events and warnings of a recording or a study.

With --json, a folder gives the fields of its first recording, and all of its
recordings under "recordings".`,
		Example: "  paradigm info study/sub-01/eeg/sub-01_task-flash_run-01_eeg.bdf\n  paradigm info study --json",
		Args:    cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			return reportEach(args[0], asJSON, formats.Summarize, func(s *formats.Summary, alone bool) {
				printSummary(os.Stdout, s, alone)
				warn(s.Warnings...)
			})
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func printSummary(w io.Writer, s *formats.Summary, withChannels bool) {
	length := time.Duration(float64(s.Samples) / s.RateHz * float64(time.Second)).Round(10 * time.Millisecond)
	fmt.Fprintf(w, "%s\n%s, %.7g Hz, %d samples (%v)\n", s.Path, s.Format, s.RateHz, s.Samples, length)
	types := map[eeg.ChannelType]int{}
	for _, c := range s.Channels {
		types[c.Type]++
	}
	var counts []string
	for _, kind := range []eeg.ChannelType{eeg.EEG, eeg.EOG, eeg.EMG, eeg.Misc, eeg.Trigger} {
		if types[kind] > 0 {
			counts = append(counts, fmt.Sprintf("%d %s", types[kind], kind))
		}
	}
	fmt.Fprintf(w, "Channels: %s\nEvents: %d\n", strings.Join(counts, ", "), len(s.Events))
	if len(s.Gaps) > 0 {
		fmt.Fprintf(w, "Gaps: %d\n", len(s.Gaps))
	}

	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	defer table.Flush()
	if withChannels {
		fmt.Fprintln(table, "\nCHANNEL\tTYPE\tUNIT\tMIN\tMAX\tMEAN")
		for _, c := range s.Channels {
			fmt.Fprintf(table, "%s\t%s\t%s\t%.1f\t%.1f\t%.1f\n", cell(c.Name), c.Type, cell(c.Unit), c.Min, c.Max, c.Mean)
		}
	}
	printEventCounts(table, s.Events, s.RateHz)
}

func printEventCounts(table io.Writer, events []eeg.Event, rateHz float64) {
	const mostKinds = 60
	type kind struct {
		code  int
		label string
	}
	counts, first := map[kind]int{}, map[kind]int{}
	for _, e := range slices.Backward(events) {
		k := kind{e.Code, e.Label}
		counts[k]++
		first[k] = e.Sample
	}
	kinds := slices.SortedFunc(maps.Keys(counts), func(a, b kind) int {
		return cmp.Or(cmp.Compare(a.code, b.code), cmp.Compare(a.label, b.label))
	})
	if len(kinds) > 0 {
		fmt.Fprintln(table, "\nCODE\tLABEL\tCOUNT\tFIRST AT")
	}
	for _, k := range kinds[:min(len(kinds), mostKinds)] {
		code := "-"
		if k.code != 0 {
			code = strconv.Itoa(k.code)
		}
		fmt.Fprintf(table, "%s\t%s\t%d\t%.3f s\n", code, cmp.Or(cell(k.label), "-"), counts[k], float64(first[k])/rateHz)
	}
	if len(kinds) > mostKinds {
		fmt.Fprintf(table, "and %d more kinds; --json lists every event\n", len(kinds)-mostKinds)
	}
}

// cell makes a file's own text fit a table.
func cell(s string) string { return fmt.Sprintf("%.40s", strings.TrimSpace(printable(s))) }
