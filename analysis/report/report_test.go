package report

import (
	"errors"
	"html"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"paradigm/analysis"
	"paradigm/eeg/bids"
	"paradigm/eeg/timing"
)

// markup stands wherever a user's text can.
const markup = `<i id="x">a&b</i>`

func madeUpResult(paths ...string) *analysis.Result {
	classes := []string{markup, "right"}
	return &analysis.Result{
		Significant: true, Sentence: "Verdict " + markup, Subject: markup, Warnings: []string{"trap " + markup, "warning " + markup},
		Traps:    []analysis.Trap{{Name: "eog", Message: "trap " + markup}},
		Settings: analysis.Settings{Paths: paths, Classes: classes, Decoders: []string{"wpd"}, Window: analysis.Window{To: 1.2}, Seed: 77},
		Results: []analysis.Score{{
			Decoder: "wpd", Trials: 50, Classes: classes, BalancedAccuracy: 0.78, Chance: 0.5, PValue: 0.002, Folds: 6, HeldOut: "trials",
			Confusion: [][]int{{20, 5}, {6, 19}}, AsPublishedAccuracy: new(0.94), AsPublishedWhy: "It picks on the folds that score it",
		}},
		Cleaning: &analysis.Cleaning{Accepted: 2, Overruled: 1, Channels: []analysis.Channel{{Name: "Cz"}, {Name: markup, Judgement: analysis.Judgement{Dropped: true}}}},
	}
}

func render(t *testing.T, r *analysis.Result) string {
	var page strings.Builder
	if err := Write(&page, r, "9.9.9"); err != nil {
		t.Fatal(err)
	}
	return page.String()
}

func mustSay(t *testing.T, page string, texts ...string) {
	t.Helper()
	page = html.UnescapeString(page)
	for _, text := range texts {
		if !strings.Contains(page, text) {
			t.Errorf("the report does not say %q", text)
		}
	}
}

func TestReportOfARun(t *testing.T) {
	run := bids.Run{Root: t.TempDir(), Subject: "01", Task: "flash", Number: 1}
	audit := timing.Audit{Version: 1, RateHz: 256, LagMs: new(20.5), JitterMs: new(0.25), Flagged: []timing.Flag{{Trial: 3, Reason: "a late frame"}}}
	if err := errors.Join(
		audit.Save(filepath.Join(run.ResultsDir(), timing.FileName)),
		bids.WriteFile(filepath.Join(run.SourceDir(), "rig.toml"), []byte("source = "+markup)),
		bids.WriteFile(filepath.Join(run.SourceDir(), "run.json"), []byte(`{"simulated_effect": 0}`)),
	); err != nil {
		t.Fatal(err)
	}
	page := render(t, madeUpResult(run.RecordingPath()))
	mustSay(t, page, "Verdict "+markup, "trap "+markup, "warning "+markup, "source = "+markup, "Simulated EEG", "Paradigm 9.9.9 (seed 77)",
		"20.50 ms after their triggers (SD 0.25 ms)", "a late frame", "removed 1 of 2 channels",
		"3 decisions were made: 2 accepted the automatic proposal and 1 overruled it",
		"wpd reached a balanced accuracy of 78.0% on 50 trials", "As published, wpd scores 94.0%. It picks")
	if strings.Contains(page, "<i ") || strings.Contains(page, "<script") {
		t.Error("a user's text became markup")
	}
	links := regexp.MustCompile(`(?:src|href)="([^"]*)"`).FindAllStringSubmatch(page, -1)
	for _, link := range links {
		if to := html.UnescapeString(link[1]); !strings.HasPrefix(to, "data:image/svg+xml;") && !strings.Contains(page, `id="`+to[1:]+`"`) {
			t.Errorf("the report needs %.40s", to)
		}
	}
	if figures := strings.Count(page, "<img "); figures != 4 { // accuracy, confusion, channels, lags
		t.Errorf("%d figures", figures)
	}
}

func TestReportOfAGroupOfPlainFiles(t *testing.T) {
	group := madeUpResult("study")
	group.Cleaning, group.Significant = nil, false
	group.People = []*analysis.Result{madeUpResult("a.edf"), madeUpResult("b.edf", "c.edf")}
	page := render(t, group)
	mustSay(t, page, "3 EEG recordings from 2 participants", "removed 2 of 4 channels", "6 decisions", "no timing audit of a.edf, b.edf, c.edf", "not significant at the 5% level")
	if strings.Contains(page, "imulated") {
		t.Error("real recordings are called simulated")
	}
}

func TestMethodsOfPooledPeople(t *testing.T) {
	r, study := madeUpResult(), t.TempDir()
	for i, subject := range []string{"a", "a", "b", "c"} {
		r.Settings.Paths = append(r.Settings.Paths, bids.Run{Root: study, Subject: subject, Task: "digits", Number: i + 1}.RecordingPath())
	}
	r.Cleaning, r.Subject, r.Results[0].HeldOut, r.Settings.Decoders = nil, "", "people", []string{"wpd", "hht"}
	mustSay(t, render(t, r), "<h1>3 people", "4 EEG recordings from 3 participants", "cleaned on their own", "corrected for 2 decoders")
}

func TestSaveReplacesOnlyAReport(t *testing.T) {
	for name, replaced := range map[string]bool{"old.html": true, "eeg.bdf": false} {
		path := filepath.Join(t.TempDir(), name)
		if err := bids.WriteFile(path, []byte("before")); err != nil {
			t.Fatal(err)
		}
		err := Save(path, madeUpResult(), "1")
		if now, _ := os.ReadFile(path); (err == nil) != replaced || (string(now) != "before") != replaced {
			t.Errorf("%s: %v", name, err)
		}
	}
}
