package figure

import (
	"fmt"
	"slices"
	"strconv"

	"paradigm/analysis"
	"paradigm/analysis/internal/phrase"
)

// TablesOfResult gives the tables of an analysis: the scores, each person's,
// the controls, those of the decoders, what happened in the runs, and what the cleaning removed.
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
	add(eachPerson(r.People, func(p *analysis.Result) Table { return checkTable(p.Results, controlsOf) }), "people-controls", "Each person's controls", "", Controls)
	add(eachPerson(r.People, cleaningTable), "people-removed", "What the cleaning removed", "", Quality)
	incidents := incidentTable(r)
	if len(r.People) > 0 {
		incidents = eachPerson(r.People, incidentTable)
	}
	add(incidents, "incidents", "Notes, void trials, pauses and gaps", "", Quality)
	if r.Cleaning != nil {
		add(removalTable(r.Cleaning), "removed", "Proposed for removal, or reviewed", "Trials have their numbers in events.tsv, where practice and void trials count too.", Quality)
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
				above += ", but taken for the brain's own: " + c.Excused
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

func trialName(c *analysis.Cleaning, index int) string {
	name := fmt.Sprint("trial ", c.TrialNumber(index))
	if severalRecordings(c) {
		name += fmt.Sprint(" of recording ", c.Trials[index].Recording+1)
	}
	return name
}

func severalRecordings(c *analysis.Cleaning) bool {
	return len(c.Trials) > 0 && c.Trials[len(c.Trials)-1].Recording > 0
}

func incidentTable(r *analysis.Result) Table {
	t := Table{Header: []string{"recording", "time (s)", "what"}}
	for _, incident := range r.Incidents {
		t.add(strconv.Itoa(incident.Recording+1), fmt.Sprintf("%.1f", incident.Seconds), incident.What)
	}
	return t
}

// cleaningTable has a row for one person.
func cleaningTable(r *analysis.Result) Table {
	t := Table{Header: []string{"channels removed", "trials removed", "components removed", "overruled in review"}}
	if c := r.Cleaning; c != nil {
		t.add(removed(c.Channels, func(c analysis.Channel) bool { return c.Dropped }), removed(c.Trials, func(t analysis.Trial) bool { return t.Dropped }),
			removed(c.Components, func(c analysis.Component) bool { return c.Dropped }), strconv.Itoa(c.Overruled))
	}
	return t
}

func removed[T any](items []T, dropped func(T) bool) string {
	return fmt.Sprintf("%d of %d", len(items)-len(slices.DeleteFunc(slices.Clone(items), dropped)), len(items))
}

// eachPerson stacks a table of every person's, with their code in front.
func eachPerson(people []*analysis.Result, of func(*analysis.Result) Table) (all Table) {
	for _, person := range people {
		t := of(person)
		all.Header = slices.Insert(t.Header, 0, "person")
		for _, row := range t.Rows {
			all.Rows = append(all.Rows, slices.Insert(row, 0, person.Subject))
		}
	}
	return all
}
