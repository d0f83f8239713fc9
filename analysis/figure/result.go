package figure

import (
	"fmt"
	"slices"
	"strconv"

	"paradigm/analysis"
	"paradigm/analysis/chart"
	"paradigm/analysis/figure/internal/paint"
	"paradigm/analysis/internal/phrase"
)

// OfResult gives the figures of an analysis, in the order of their groups.
func OfResult(r *analysis.Result) []Figure {
	var all []Figure
	if len(r.Results) > 0 {
		all = append(all, accuracy(r.Results))
	}
	if len(r.People) > 0 {
		all = append(all, people(r.People))
	}
	for i, score := range r.Results {
		group := Decoders
		if i == r.Best {
			group = Headline
		}
		if len(score.Confusion) > 0 {
			all = append(all, confusion(score, group))
		}
		all = append(all, ofCharts(score.Charts, score.Decoder)...)
		if len(score.Null) > 0 {
			all = append(all, permutations(score))
		}
	}
	all = append(all, checks(r.Results)...)
	if r.CueResponse != nil {
		all = append(all, cueResponse(r.CueResponse))
	}
	if r.Cleaning != nil {
		all = append(all, cleaning(r.Cleaning)...)
	}
	order := []Group{Headline, Decoders, Controls, Quality}
	slices.SortStableFunc(all, func(a, b Figure) int { return slices.Index(order, a.Group) - slices.Index(order, b.Group) })
	for i := range all {
		all[i].simulated = r.Simulated
	}
	return identify(all)
}

// identify makes the IDs unique, and names each figure's data after it.
func identify(figures []Figure) []Figure {
	ids := names{}
	for i := range figures {
		f := &figures[i]
		f.ID = ids.unique(f.ID)
		f.Data.ID, f.Data.Title, f.Data.Group = f.ID, f.Title, f.Group
	}
	return figures
}

func scoreRow(label string, s analysis.Score) paint.Accuracy {
	return paint.Accuracy{
		Label: label, Note: phrase.Percent(s.BalancedAccuracy) + ", " + phrase.P(s.PValue),
		Value: s.BalancedAccuracy, Interval: s.Interval, Chance: s.Chance, Needed: s.Needed,
		Published: s.AsPublishedAccuracy, Significant: s.Significant,
	}
}

func rowsFigure(id, title, caption string, group Group, rows paint.Accuracies, data Table) Figure {
	return Figure{
		ID: id, Title: title, Caption: caption, Group: group,
		Width: 640, Height: max(170, 100+rowHeight(len(rows))*len(rows)), Data: data, drawing: rows,
	}
}

func rowHeight(rows int) int {
	if rows > 6 {
		return 24
	}
	return 40
}

func accuracy(scores []analysis.Score) Figure {
	var rows paint.Accuracies
	for _, s := range scores {
		rows = append(rows, scoreRow(s.Decoder, s))
	}
	caption := "Balanced accuracy on " + scores[0].HeldOut + " that the decoder had not seen, with its 95% interval."
	if slices.ContainsFunc(scores, func(s analysis.Score) bool { return s.AsPublishedAccuracy != nil }) {
		caption += " The paper's own procedure is marked for comparison only."
	}
	return rowsFigure("accuracy", "Accuracy against chance", caption, Headline, rows, scoreTable(scores))
}

func people(results []*analysis.Result) Figure {
	var rows paint.Accuracies
	for _, person := range results {
		if s, ok := quoted(person); ok {
			rows = append(rows, scoreRow(person.Subject+", "+s.Decoder, s))
		}
	}
	return rowsFigure("people", "Each person", "The decoder that each person's verdict quotes. The table has all of them.", Headline, rows, peopleTable(results))
}

// quoted is the score that a result's sentence gives.
func quoted(r *analysis.Result) (analysis.Score, bool) {
	if r == nil || r.Best < 0 || r.Best >= len(r.Results) {
		return analysis.Score{}, false
	}
	return r.Results[r.Best], true
}

func confusion(s analysis.Score, group Group) Figure {
	grid := paint.Grid{Heatmap: chart.Heatmap{
		X: chart.Axis{Label: "Decoded as", Ticks: s.Classes}, Y: chart.Axis{Label: "True class", Ticks: s.Classes}, Unit: "% of the true class",
	}, Top: 100}
	data := Table{Header: append([]string{"true class"}, s.Classes...)}
	for i, counts := range s.Confusion[:min(len(s.Confusion), len(s.Classes))] {
		total := 0
		for _, n := range counts {
			total += n
		}
		shares, texts := make([]float64, len(counts)), make([]string, len(counts))
		for j, n := range counts {
			shares[j], texts[j] = 100*float64(n)/float64(max(total, 1)), strconv.Itoa(n)
		}
		grid.Values, grid.Texts = append(grid.Values, shares), append(grid.Texts, texts)
		data.add(append([]string{s.Classes[i]}, texts...)...)
	}
	side := min(700, max(260, 110+26*len(s.Classes)))
	return Figure{
		ID: s.Decoder + "-confusion", Title: "Confusion matrix: " + s.Decoder, Group: group,
		Caption: "The number of trials of each class by what they were decoded as. Right answers lie on the diagonal.",
		Width:   side + 130, Height: side, Data: data, drawing: grid,
	}
}

func permutations(s analysis.Score) Figure {
	data := Table{Header: []string{"permutation", "balanced accuracy"}}
	for i, score := range s.Null {
		data.add(strconv.Itoa(i+1), number(score))
	}
	return Figure{
		ID: s.Decoder + "-permutations", Title: "With shuffled labels: " + s.Decoder, Group: Controls,
		Caption: fmt.Sprintf("The whole procedure, run again on %d shuffles of the labels; %s.", len(s.Null), phrase.P(s.PValue)),
		Width:   520, Height: 260, Data: data, drawing: paint.Null{Scores: s.Null, Observed: s.BalancedAccuracy, Trials: s.Trials},
	}
}

// checks draws the controls, and the scores on held-out sessions and people.
func checks(scores []analysis.Score) []Figure {
	rows := func(of func(analysis.Score) []analysis.Check, shouldFail bool) (rows paint.Accuracies) {
		for _, s := range scores {
			for _, c := range of(s) {
				if c.Skipped == "" {
					rows = append(rows, paint.Accuracy{
						Label: s.Decoder + ": " + c.Title, Note: phrase.Percent(c.BalancedAccuracy) + ", " + phrase.P(c.PValue),
						Value: c.BalancedAccuracy, Chance: c.Chance, Significant: c.Significant,
						Alarming: shouldFail && c.Significant && c.Excused == "", Excused: c.Significant && c.Excused != "",
					})
				}
			}
		}
		return rows
	}
	var all []Figure
	if controls := rows(controlsOf, true); len(controls) > 0 {
		all = append(all, rowsFigure("controls", "Controls",
			"Each should be at chance, or something other than the imagery may tell the classes apart. A decoder has three, so each needs a third of the verdict's p.",
			Controls, controls, checkTable(scores, controlsOf)))
	}
	if transfer := rows(transferOf, false); len(transfer) > 0 {
		all = append(all, rowsFigure("transfer", "On whole runs or people held out",
			"Each decoder, trained without the whole run, session or person that it is scored on. That is harder than the headline: what it finds may differ from day to day, and from person to person.",
			Headline, transfer, checkTable(scores, transferOf)))
	}
	return all
}

func controlsOf(s analysis.Score) []analysis.Check { return s.Controls }
func transferOf(s analysis.Score) []analysis.Check { return s.Transfer }

func cueResponse(c *analysis.CueResponse) Figure {
	verdict := "No response stands out from the noise (" + phrase.P(c.PValue) + ")."
	if c.Present {
		verdict = "The cues evoked a response (" + phrase.P(c.PValue) + ")."
	}
	f := lines(chart.Lines{
		XLabel: "Time from the cue (s)", YLabel: "Mean response, RMS (µV)", X: c.Times,
		Series: []chart.Series{{Name: "response", Values: c.Power}, {Name: "noise alone", Values: c.Noise}},
	})
	f.ID, f.Title, f.Group = "cue-response", "Response to the cue", Controls
	f.Caption = "The mean of all trials whatever their class, over all channels. " + verdict
	return f
}

// Session is one point of a Trend.
type Session struct {
	Label  string
	Result *analysis.Result
}

// Trend draws how one person's sessions scored, oldest first. Those with no result are left out.
func Trend(sessions []Session) Figure {
	var course paint.Course
	simulated := false
	data := Table{Header: append([]string{"session"}, scoreHeader...)}
	for _, session := range sessions {
		if s, ok := quoted(session.Result); ok {
			course, simulated = append(course, scoreRow(session.Label, s)), simulated || session.Result.Simulated
			data.add(append([]string{session.Label}, scoreCells(s)...)...)
		}
	}
	return identify([]Figure{{
		ID: "trend", Title: "From session to session", Group: Headline,
		Caption: "Balanced accuracy of the decoder that each verdict quotes, with its 95% interval.",
		Width:   640, Height: 280, Data: data, drawing: course, simulated: simulated,
	}})[0]
}
