package figure

import (
	"fmt"
	"slices"
	"strconv"

	"paradigm/analysis"
	"paradigm/analysis/internal/phrase"
)

// TablesOfResult gives the tables of an analysis: the scores, each person's,
// the controls, those of the decoders, and what the cleaning removed.
func TablesOfResult(r *analysis.Result) []Table {
	var all []Table
	ids := names{}
	add := func(t Table, id, title, caption string, group Group) {
		if len(t.Rows) > 0 {
			t.ID, t.Title, t.Caption, t.Group = ids.unique(id), title, caption, group
			all = append(all, t)
		}
	}
	add(scoreTable(r.Results), "scores", "Scores",
		`"Needed" is the least balanced accuracy that counts as significant with this many trials; "detectable" is the true accuracy that they would find four times in five.`, Headline)
	add(peopleTable(r.People), "people", "Each person's scores", "", Headline)
	add(checkTable(r.Results, transferOf), "transfer", "On whole runs or people held out", "", Headline)
	for _, s := range r.Results {
		for _, c := range s.Charts {
			if c.Table != nil {
				id, title := chartNames(c, s.Decoder)
				add(Table{Header: c.Table.Header, Rows: c.Table.Rows}, id, title, c.Caption, Decoders)
			}
		}
	}
	add(checkTable(r.Results, controlsOf), "controls", "Controls", "", Controls)
	if r.Cleaning != nil {
		add(removalTable(r.Cleaning), "removed", "Proposed for removal, or reviewed", "", Quality)
	}
	return all
}

var scoreHeader = []string{"decoder", "trials", "accuracy", "balanced", "95% interval", "chance", "needed", "detectable", "kappa", "p", "significant"}

func scoreCells(s analysis.Score) []string {
	reachable := func(accuracy float64) string {
		if accuracy > 1 || accuracy == 0 {
			return "n/a"
		}
		return phrase.Percent(accuracy)
	}
	return []string{
		s.Decoder, strconv.Itoa(s.Trials), phrase.Percent(s.Accuracy), phrase.Percent(s.BalancedAccuracy),
		fmt.Sprintf("%.0f to %.0f%%", 100*s.Interval[0], 100*s.Interval[1]), phrase.Percent(s.Chance),
		reachable(s.Needed), reachable(s.Detectable), fmt.Sprintf("%.2f", s.Kappa), phrase.PValue(s.PValue), yesNo(s.Significant),
	}
}

func scoreTable(scores []analysis.Score) Table {
	t := Table{Header: slices.Clone(scoreHeader)}
	published := slices.ContainsFunc(scores, func(s analysis.Score) bool { return s.AsPublishedAccuracy != nil })
	if published {
		t.Header = append(t.Header, "as published")
	}
	for _, s := range scores {
		cells := scoreCells(s)
		if s.AsPublishedAccuracy != nil {
			cells = append(cells, phrase.Percent(*s.AsPublishedAccuracy))
		} else if published {
			cells = append(cells, "n/a")
		}
		t.add(cells...)
	}
	return t
}

func peopleTable(people []*analysis.Result) Table {
	var subjects []string
	var scores []analysis.Score
	for _, person := range people {
		for _, s := range person.Results {
			subjects, scores = append(subjects, person.Subject), append(scores, s)
		}
	}
	t := scoreTable(scores)
	t.Header = slices.Insert(t.Header, 0, "person")
	for i, subject := range subjects {
		t.Rows[i] = slices.Insert(t.Rows[i], 0, subject)
	}
	return t
}

func checkTable(scores []analysis.Score, of func(analysis.Score) []analysis.Check) Table {
	t := Table{Header: []string{"decoder", "check", "trials", "balanced", "chance", "p", "above chance"}}
	for _, s := range scores {
		for _, c := range of(s) {
			if c.Skipped != "" {
				t.add(s.Decoder, c.Title, "n/a", "n/a", "n/a", "n/a", "not run: "+c.Skipped)
				continue
			}
			above := yesNo(c.Significant)
			if c.Excused != "" {
				above += ", but it is " + c.Excused
			}
			t.add(s.Decoder, c.Title, strconv.Itoa(c.Trials), phrase.Percent(c.BalancedAccuracy), phrase.Percent(c.Chance), phrase.PValue(c.PValue), above)
		}
	}
	return t
}

func removalTable(c *analysis.Cleaning) Table {
	t := Table{Header: []string{"what", "proposed because", "reviewed", "removed"}}
	add := func(what string, j analysis.Judgement) {
		if j != (analysis.Judgement{}) {
			t.add(what, j.Proposed, yesNo(j.Reviewed), yesNo(j.Dropped))
		}
	}
	for _, channel := range c.Channels {
		add("channel "+channel.Name, channel.Judgement)
	}
	for i, component := range c.Components {
		add(fmt.Sprint("component ", i+1), component.Judgement)
	}
	for i, trial := range c.Trials {
		add(trialName(c, i)+", "+trial.Class, trial.Judgement)
	}
	return t
}

// trialName uses the number that a trial had in its run, where that is known.
func trialName(c *analysis.Cleaning, index int) string {
	trial := c.Trials[index]
	name := fmt.Sprint("trial at sample ", trial.Sample)
	if trial.Number > 0 {
		name = fmt.Sprint("trial ", trial.Number)
	}
	if c.Trials[len(c.Trials)-1].Recording > 0 {
		name += fmt.Sprint(" of recording ", trial.Recording+1)
	}
	return name
}
