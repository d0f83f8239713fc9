package screen

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"paradigm/analysis/figure"
	"paradigm/ui/internal/look"
)

// foremost picks the figures of the first tab: the accuracy, the confusion matrix and the first decoder's own.
func (f *findings) foremost() (first []figure.Figure) {
	for _, fig := range f.figures {
		if len(first) < 3 && (fig.Group == figure.Headline || fig.Group == figure.Decoders && !strings.Contains(fig.ID, "confusion")) {
			first = append(first, fig)
		}
	}
	return first
}

func (r *result) overview() fyne.CanvasObject {
	row := look.Even()
	for _, f := range r.found.foremost() {
		row.Add(r.app.figureCard(f, 200))
	}
	return look.Scroll(row)
}

// group shows, under some cards, a group's figures two abreast and then its tables.
func (r *result) group(group figure.Group, top []func() fyne.CanvasObject) fyne.CanvasObject {
	column := look.Column(look.Gap)
	for _, card := range top {
		column.Add(card())
	}
	var cards []fyne.CanvasObject
	for _, f := range r.found.figures {
		shown := group == figure.Headline && slices.ContainsFunc(r.found.foremost(), func(first figure.Figure) bool { return first.ID == f.ID })
		if f.Group == group && !shown {
			cards = append(cards, r.app.figureCard(f, float32(min(f.Height, 340))))
		}
	}
	for pair := range slices.Chunk(cards, 2) {
		column.Add(look.Even(pair...))
	}
	for _, t := range r.found.tables {
		if t.Group == group {
			column.Add(r.app.tableCard(t))
		}
	}
	if len(column.Objects) == 0 {
		column.Add(look.Card(look.Line(look.Muted, "This analysis has nothing to show here.")))
	}
	return column
}

// methods says what each decoder did, and what it had to adapt.
func (r *result) methods() fyne.CanvasObject {
	var parts []fyne.CanvasObject
	for _, s := range r.found.Results {
		part := look.Column(4, look.Strong(s.Decoder), look.Body(s.Method).Wrapped())
		part.Objects = append(part.Objects, lines(look.Muted, s.Notes)...)
		if s.AsPublishedAccuracy != nil {
			part.Add(look.Line(look.Caution, fmt.Sprintf("As published: %.1f%%. %s", 100**s.AsPublishedAccuracy, sentence(s.AsPublishedWhy))))
		}
		parts = append(parts, part)
	}
	return look.Card(parts...)
}

// timing sums up each run's audit.
func (r *result) timing() fyne.CanvasObject {
	if len(r.found.audits) == 0 {
		return look.Card(look.Line(look.Muted, "These recordings have no timing audit: Paradigm did not present their cues. "+
			"If they hold a sensor channel, the command “paradigm timing” measures them."))
	}
	var rows []fyne.CanvasObject
	for _, audit := range r.found.audits {
		lag, jitter, codes := "no sensor", "no sensor", "no trigger line"
		if audit.LagMs != nil && audit.JitterMs != nil {
			lag, jitter = fmt.Sprintf("%.2f ms", *audit.LagMs), fmt.Sprintf("%.2f ms", *audit.JitterMs)
		}
		if audit.Codes != nil {
			codes = fmt.Sprintf("%d of %d", audit.Codes.Matched, audit.Codes.Sent)
		}
		doubted := map[int]bool{}
		for _, flag := range audit.Flagged {
			doubted[flag.Trial] = true
		}
		if len(r.found.audits) > 1 {
			rows = append(rows, look.Strong(audit.run).Clipped())
		}
		rows = append(rows, look.Even(look.Stat("Codes recorded as sent and on time", look.Heading(codes)), look.Stat("Lag, trigger to onset", look.Heading(lag)),
			look.Stat("Jitter of that lag (SD)", look.Heading(jitter)), look.Stat("Flagged", look.Heading(look.Count(len(doubted), "trial")))))
	}
	return look.Card(rows...)
}
