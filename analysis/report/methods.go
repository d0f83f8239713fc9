package report

import (
	"fmt"
	"strings"

	"paradigm/analysis"
	"paradigm/analysis/internal/phrase"
	"paradigm/eeg/bids"
	"paradigm/eeg/timing"
)

// methods is a paragraph to start a paper from. It says only what the result records.
func methods(r *analysis.Result, recordings []recording, version string) string {
	s := r.Settings
	var text []string
	say := func(format string, args ...any) { text = append(text, fmt.Sprintf(format, args...)) }

	people := r.People
	if len(people) == 0 {
		people = []*analysis.Result{r}
	}
	verb := "were"
	if len(recordings) == 1 {
		verb = "was"
	}
	say("%s from %s %s analysed with Paradigm %s (seed %d).", phrase.Count(len(recordings), "EEG recording", "EEG recordings"),
		phrase.Count(participants(r), "participant", "participants"), verb, version, s.Seed)
	if r.Simulated {
		say("The EEG was simulated.")
	}
	if c := r.Cleaning; c != nil {
		say("There were %d EEG channels, sampled at %g Hz.", len(c.Channels), c.RateHz)
		if c.MainsHz > 0 {
			say("Mains interference at %g Hz was filtered out.", c.MainsHz)
		}
		if c.AverageReference {
			say("Channels were referred to their common average.")
		}
	}
	if len(recordings) == 1 && recordings[0].audit != nil {
		say("%s", timingSummary(recordings[0].audit))
	}
	say("The classes %s were decoded from %g to %g s after their events.", phrase.List(s.Classes), s.Window.From, s.Window.To)
	if pooled(r) {
		say("Each person's recordings were cleaned on their own, and then pooled.")
	} else {
		say("%s %s", removals(people...), review(people...))
	}

	for _, score := range r.Results {
		say("Decoder %s: %s", score.Decoder, sentence(score.Method))
		for _, note := range score.Notes {
			say("%s", sentence(note))
		}
	}
	if s.Planned {
		say("The classes, window and decoders were those that the protocol names.")
	} else {
		say("The classes, window or decoders were chosen at the time of analysis.")
	}
	say("Every step that uses labels was fitted within the training folds.")
	for _, score := range r.Results {
		test := score.Test
		if score.Permutations > 0 {
			test += fmt.Sprintf(", %d permutations", score.Permutations)
		}
		say("In %d-fold cross-validation over %s, %s reached a balanced accuracy of %s on %d trials (95%% interval %s to %s, chance %s; %s; %s).",
			score.Folds, score.HeldOut, score.Decoder, phrase.Percent(score.BalancedAccuracy), score.Trials,
			phrase.Percent(score.Interval[0]), phrase.Percent(score.Interval[1]), phrase.Percent(score.Chance), phrase.P(score.PValue), test)
	}
	level := "at the 5% level"
	// A decoder that could not run is allowed for too.
	if len(s.Decoders) > 1 {
		level += fmt.Sprintf(", corrected for %d decoders", len(s.Decoders))
	}
	if r.Significant {
		say("The result was significant %s.", level)
	} else {
		say("The result was not significant %s.", level)
	}
	for _, trap := range r.Traps {
		say("%s", sentence(trap.Message))
	}
	return strings.Join(text, " ")
}

// pooled reports whether whole people were held out, so that none has a result of their own.
func pooled(r *analysis.Result) bool {
	return len(r.Results) > 0 && r.Results[0].HeldOut == "people"
}

func participants(r *analysis.Result) int {
	if !pooled(r) {
		return max(len(r.People), 1)
	}
	subjects := map[string]bool{}
	for _, path := range r.Settings.Paths {
		run, _ := bids.Locate(path)
		subjects[run.Subject] = true
	}
	return len(subjects)
}

// removals counts what the cleaning removed, over all the results.
func removals(results ...*analysis.Result) string {
	var dropped, all [3]int
	tally := func(kind int, j analysis.Judgement) {
		if all[kind]++; j.Dropped {
			dropped[kind]++
		}
	}
	for _, r := range results {
		if r.Cleaning == nil {
			continue
		}
		for _, channel := range r.Cleaning.Channels {
			tally(0, channel.Judgement)
		}
		for _, trial := range r.Cleaning.Trials {
			tally(1, trial.Judgement)
		}
		for _, component := range r.Cleaning.Components {
			tally(2, component.Judgement)
		}
	}
	var parts []string
	for kind, name := range []string{"channels", "trials", "independent components (Picard ICA)"} {
		if all[kind] > 0 {
			parts = append(parts, fmt.Sprintf("%d of %d %s", dropped[kind], all[kind], name))
		}
	}
	if len(parts) == 0 {
		return "No cleaning is recorded."
	}
	return "Cleaning removed " + phrase.List(parts) + "."
}

// review counts the decisions made in review, over all the results.
func review(results ...*analysis.Result) string {
	accepted, overruled := 0, 0
	for _, r := range results {
		if r.Cleaning != nil {
			accepted, overruled = accepted+r.Cleaning.Accepted, overruled+r.Cleaning.Overruled
		}
	}
	if accepted+overruled == 0 {
		return "All removals were automatic: no decision was made in review."
	}
	return fmt.Sprintf("In review, %s made: %d accepted the automatic proposal and %d overruled it.",
		phrase.Count(accepted+overruled, "decision was", "decisions were"), accepted, overruled)
}

func timingSummary(a *timing.Audit) string {
	text := "No sensor measured the cues' onsets, so the lag of the screen and the sound is not known from this recording."
	if a.LagMs != nil && a.JitterMs != nil {
		text = fmt.Sprintf("Sensors saw the cues begin %.2f ms after their triggers (SD %.2f ms).", *a.LagMs, *a.JitterMs)
	}
	if c := a.Codes; c != nil {
		text += fmt.Sprintf(" Of %d codes sent, %d were recorded as sent and on time.", c.Sent, c.Matched)
	}
	return text
}

// sentence ends a text with a full stop.
func sentence(text string) string { return strings.TrimSuffix(text, ".") + "." }
