package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/pflag"

	"paradigm/analysis"
	"paradigm/analysis/report"
	"paradigm/eeg/bids"
)

// resultOutput is where a command's result goes.
type resultOutput struct {
	json   bool
	report string
}

func (o *resultOutput) addFlags(flags *pflag.FlagSet) {
	flags.BoolVar(&o.json, "json", false, "print JSON")
	flags.StringVar(&o.report, "report", "", "also write a self-contained report to `FILE.html`")
}

// check finds a report that cannot be written before the work is done, not after.
func (o *resultOutput) check() error {
	if o.report == "" {
		return nil
	}
	if info, err := os.Stat(filepath.Dir(o.report)); err != nil || !info.IsDir() {
		return fmt.Errorf("cannot write %s: there is no such folder; create it, or name another file", o.report)
	}
	return nil
}

// deliver keeps and prints a result, and writes its report.
func (o *resultOutput) deliver(result *analysis.Result) error {
	keep(result)
	var reportErr error
	if o.report != "" {
		reportErr = report.Save(o.report, result, version)
	}
	return cmp.Or(o.print(result), reportErr)
}

// keep saves the result of a study's runs in that study. Failing to is only a
// warning, since a study may well be read-only.
func keep(result *analysis.Result) {
	for _, path := range result.Settings.Paths {
		if _, ok := bids.Locate(path); !ok {
			return
		}
	}
	if err := analysis.Save(result); err != nil {
		warn("the result was not kept in the study: " + err.Error())
	}
}

func (o *resultOutput) print(result *analysis.Result) error {
	warn(result.Warnings...)
	if !o.json {
		return printResult(os.Stdout, result)
	}
	// The components' signals serve the app's review, and would be most of the output.
	for _, r := range append([]*analysis.Result{result}, result.People...) {
		if r.Cleaning != nil {
			for i := range r.Cleaning.Components {
				r.Cleaning.Components[i].Course, r.Cleaning.Components[i].Spectrum = nil, nil
			}
		}
	}
	return printJSON(result)
}

// printResult writes a result as text.
func printResult(w io.Writer, r *analysis.Result) error {
	fmt.Fprintln(w, printable(r.Sentence))
	for _, advice := range r.Advice {
		fmt.Fprintln(w, printable(advice))
	}
	if r.Simulated {
		fmt.Fprintln(w, "These figures are from simulated EEG.")
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "\nDecoder\tTrials\tAccuracy\tBalanced (95% interval)\tKappa\tChance\tNeeded\tp\tTest")
	for _, s := range r.Results {
		test, needed := s.Test, percent(s.Needed)
		if s.Permutations > 0 {
			test = fmt.Sprintf("%d permutations", s.Permutations)
		}
		if s.Needed > 1 {
			needed = "more trials"
		}
		fmt.Fprintf(table, "%s\t%d\t%s\t%s (%.0f-%.0f)\t%.2f\t%s\t%s\t%s\t%s\n", s.Decoder, s.Trials, percent(s.Accuracy), percent(s.BalancedAccuracy),
			100*s.Interval[0], 100*s.Interval[1], s.Kappa, percent(s.Chance), needed, starred(s.PValue, s.Significant), test)
	}
	if len(r.People) > 0 {
		fmt.Fprintln(table, "\nPerson\tDecoder\tTrials\tBalanced\tp")
	}
	for _, person := range r.People {
		for _, s := range person.Results {
			fmt.Fprintf(table, "%s\t%s\t%d\t%s\t%s\n", printable(person.Subject), s.Decoder, s.Trials, percent(s.BalancedAccuracy), starred(s.PValue, s.Significant))
		}
	}
	for _, s := range r.Results {
		printDetails(table, s)
	}
	printConfusion(table, r.Results[r.Best])
	if r.Cleaning != nil {
		printCleaning(table, r)
	}
	return table.Flush()
}

func printDetails(table io.Writer, s analysis.Score) {
	fmt.Fprintf(table, "\n%s, on %d folds of held-out %s\n", s.Decoder, s.Folds, s.HeldOut)
	for _, c := range slices.Concat(s.Transfer, s.Controls) {
		if c.Skipped != "" {
			fmt.Fprintf(table, "  %s\tnot run: %s\n", c.Title, printable(c.Skipped))
		} else if c.Excused != "" {
			fmt.Fprintf(table, "  %s\t%s, p %.2g, but taken for the brain's own: %s\n", c.Title, percent(c.BalancedAccuracy), c.PValue, printable(c.Excused))
		} else {
			fmt.Fprintf(table, "  %s\t%s, p %s\n", c.Title, percent(c.BalancedAccuracy), starred(c.PValue, c.Significant))
		}
	}
	if s.AsPublishedAccuracy != nil {
		fmt.Fprintf(table, "  As published\t%s. %s\n", percent(*s.AsPublishedAccuracy), s.AsPublishedWhy)
	}
	for _, note := range s.Notes {
		fmt.Fprintf(table, "  %s\n", printable(note))
	}
}

func printConfusion(table io.Writer, s analysis.Score) {
	const widest = 10
	if len(s.Classes) > widest {
		return
	}
	fmt.Fprintf(table, "\nTrials, and what %s took them for\n", s.Decoder)
	for _, class := range s.Classes {
		fmt.Fprintf(table, "\t%s", printable(class))
	}
	for i, row := range s.Confusion {
		fmt.Fprintf(table, "\n  %s", printable(s.Classes[i]))
		for _, count := range row {
			fmt.Fprintf(table, "\t%d", count)
		}
	}
	fmt.Fprintln(table)
}

func printCleaning(w io.Writer, r *analysis.Result) {
	c := r.Cleaning
	var channels, trials, components int
	for _, channel := range c.Channels {
		channels += dropped(channel.Judgement)
	}
	for _, trial := range c.Trials {
		trials += dropped(trial.Judgement)
	}
	for _, component := range c.Components {
		components += dropped(component.Judgement)
	}
	fmt.Fprintf(w, "\nRead %d trials of %d classes, from %g to %g s, on %d EEG channels at %g Hz.\n",
		len(c.Trials), len(r.Settings.Classes), r.Settings.Window.From, r.Settings.Window.To, len(c.Channels), c.RateHz)
	steps := []string{fmt.Sprintf("Dropped %d of the channels and %d of the trials", channels, trials)}
	if c.MainsHz > 0 {
		steps = append(steps, fmt.Sprintf("removed %g Hz mains", c.MainsHz))
	}
	if c.AverageReference {
		steps = append(steps, "set the average reference", fmt.Sprintf("removed %d of %d components", components, len(c.Components)))
	}
	if n := c.Accepted + c.Overruled; n > 0 {
		steps = append(steps, fmt.Sprintf("followed a review (%d accepted, %d overruled)", c.Accepted, c.Overruled))
	}
	fmt.Fprintln(w, strings.Join(steps, "; ")+".")
}

func dropped(j analysis.Judgement) int {
	if j.Dropped {
		return 1
	}
	return 0
}

func percent(fraction float64) string { return fmt.Sprintf("%.1f%%", 100*fraction) }

// starred writes a p-value, with a star where it is significant.
func starred(p float64, significant bool) string {
	if significant {
		return fmt.Sprintf("%.2g *", p)
	}
	return fmt.Sprintf("%.2g", p)
}
