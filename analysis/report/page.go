package report

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"paradigm/analysis"
	"paradigm/analysis/figure"
	"paradigm/analysis/internal/dataset"
	"paradigm/analysis/internal/phrase"
)

// page is what report.html shows. All of it is plain text, which the template escapes.
type page struct {
	*analysis.Result
	Title, Made string
	// Cautions are the warnings that are not among the traps.
	Cautions []string
	Sections []section
}

type section struct {
	ID, Title string
	Parts     []part
}

// part is a stretch of a section, shown in the order of its fields.
type part struct {
	Heading string
	// Folded parts open on a click.
	Folded  bool
	Text    []string
	Figures []figure.Figure
	Tables  []figure.Table
	// Listing is a file's text.
	Listing string
}

func (p part) empty() bool { return len(p.Text)+len(p.Figures)+len(p.Tables)+len(p.Listing) == 0 }

func newPage(r *analysis.Result, version string, now time.Time) page {
	recordings, marked := recordingsOf(r), *r
	// A result that was stored as JSON may not say.
	marked.Simulated = r.Simulated || slices.ContainsFunc(recordings, func(rec recording) bool { return dataset.Simulated(rec.path) })
	r = &marked
	p := page{
		Result: r, Title: title(r, recordings), Made: "Paradigm " + version + ", " + now.Format("2 January 2006, 15:04 MST"),
	}
	for _, warning := range r.Warnings {
		if !slices.ContainsFunc(r.Traps, func(t analysis.Trap) bool { return t.Message == warning }) {
			p.Cautions = append(p.Cautions, warning)
		}
	}
	figures, tables := figure.OfResult(r), figure.TablesOfResult(r)
	group := func(g figure.Group, text ...string) part {
		return part{
			Text:    text,
			Figures: slices.DeleteFunc(slices.Clone(figures), func(f figure.Figure) bool { return f.Group != g }),
			Tables:  slices.DeleteFunc(slices.Clone(tables), func(t figure.Table) bool { return t.Group != g }),
		}
	}
	add := func(id, title string, parts ...part) {
		if parts = slices.DeleteFunc(parts, part.empty); len(parts) > 0 {
			p.Sections = append(p.Sections, section{id, title, parts})
		}
	}
	add("result", "Result", group(figure.Headline), part{Text: publishedNotes(r)})
	add("controls", "Controls", group(figure.Controls, orderNote(r.Order)...))
	add("decoders", "Decoders", group(figure.Decoders, decoderNotes(r)...))
	add("quality", "Data quality", group(figure.Quality, qualityNotes(r)...))
	add("people", "People", peopleParts(r.People)...)
	add("timing", "Timing", timingParts(recordings)...)
	add("methods", "Methods", part{Text: []string{methods(r, recordings, version)}})
	add("settings", "Settings", append([]part{{Tables: []figure.Table{settingsTable(r), versionTable(version)}}}, fileParts(recordings)...)...)
	return p
}

func title(r *analysis.Result, recordings []recording) string {
	var who string
	switch {
	case len(r.People) > 0 || pooled(r):
		who = phrase.Count(participants(r), "person", "people")
	case r.Subject != "":
		who = "Participant " + r.Subject
	case len(recordings) == 1:
		who = filepath.Base(recordings[0].path)
	default:
		who = phrase.Count(len(recordings), "recording", "recordings")
	}
	if r.Settings.Protocol == "" {
		return who
	}
	return who + ": " + filepath.Base(r.Settings.Protocol)
}

func publishedNotes(r *analysis.Result) (notes []string) {
	for _, s := range r.Results {
		if s.AsPublishedAccuracy != nil {
			notes = append(notes, fmt.Sprintf("As published, %s scores %s. %s", s.Decoder, phrase.Percent(*s.AsPublishedAccuracy), sentence(s.AsPublishedWhy)))
		}
	}
	return notes
}

func orderNote(order *analysis.Order) []string {
	switch {
	case order == nil:
		return nil
	case order.Tied:
		return []string{"Class is tied to time in the session (" + phrase.P(order.PValue) + "), so slow drift could pass for an effect."}
	}
	return []string{"Class is not tied to time in the session (" + phrase.P(order.PValue) + ")."}
}

func decoderNotes(r *analysis.Result) (notes []string) {
	for _, s := range r.Results {
		for _, note := range s.Notes {
			notes = append(notes, s.Decoder+": "+sentence(note))
		}
	}
	return notes
}

func qualityNotes(r *analysis.Result) []string {
	if r.Cleaning == nil {
		return nil
	}
	return []string{removals(r) + " " + review(r)}
}

func peopleParts(people []*analysis.Result) (parts []part) {
	for _, person := range people {
		p := part{
			Heading: cmp.Or(person.Subject, "Unnamed") + ": " + person.Sentence, Folded: true,
			Text: slices.Concat(person.Warnings, decoderNotes(person), qualityNotes(person)), Tables: figure.TablesOfResult(person),
		}
		// All of everyone's figures would make the file too large to send.
		p.Figures = slices.DeleteFunc(figure.OfResult(person), func(f figure.Figure) bool {
			return f.Group != figure.Headline && f.Group != figure.Controls
		})
		parts = append(parts, p)
	}
	return parts
}

func timingParts(recordings []recording) (parts []part) {
	var unaudited []string
	for _, rec := range recordings {
		p := part{Heading: filepath.Base(rec.path), Folded: len(recordings) > 3}
		switch {
		case rec.auditFault != nil:
			p.Text = []string{"The audit cannot be read: " + sentence(rec.auditFault.Error())}
		case rec.audit == nil:
			unaudited = append(unaudited, p.Heading)
		default:
			p.Text = append([]string{timingSummary(rec.audit)}, rec.audit.Warnings...)
			p.Figures, p.Tables = figure.OfAudit(rec.audit), figure.TablesOfAudit(rec.audit)
		}
		parts = append(parts, p)
	}
	if len(unaudited) > 0 {
		parts = append(parts, part{Text: []string{"There is no timing audit of " + strings.Join(unaudited, ", ") + ": the events were taken as they stand."}})
	}
	return parts
}

// fileParts lists each different file of the runs once.
func fileParts(recordings []recording) (parts []part) {
	for _, rec := range recordings {
		for _, file := range rec.files {
			if at := slices.IndexFunc(parts, func(p part) bool { return p.Listing == file.text }); at >= 0 {
				parts[at].Text[0] += ", " + filepath.Base(rec.path)
				continue
			}
			parts = append(parts, part{Heading: file.name, Folded: true, Text: []string{"Of " + filepath.Base(rec.path)}, Listing: file.text})
		}
	}
	return parts
}
