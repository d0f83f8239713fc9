package main

import (
	"strings"
	"testing"

	"paradigm/analysis"
)

func TestWindowFlag(t *testing.T) {
	var w windowFlag
	if err := w.Set("-0.5, 3.5"); err != nil || w != (windowFlag{From: -0.5, To: 3.5}) {
		t.Errorf("got %v and %v", w, err)
	}
	for _, bad := range []string{"", "1", "2,1", "0,5,3,5", "NaN,1", "0,Inf", "0s,1s"} {
		if w.Set(bad) == nil {
			t.Errorf("%q was taken", bad)
		}
	}
}

func TestWrongUsageOfAnalyze(t *testing.T) {
	for _, flags := range []string{"--decoder magic", "--permutations -1", "--window 3", "--shard 0/2", "--shard 3/2", "--shard 1/2 --report r.html"} {
		if status := execute(strings.Fields("analyze nowhere.bdf " + flags)); status != 2 {
			t.Errorf("%s exits with %d", flags, status)
		}
	}
	if status := execute([]string{"analyze", "nowhere.bdf"}); status != 1 {
		t.Errorf("a missing file exits with %d", status)
	}
}

func TestLabelsCannotSteerTheTerminal(t *testing.T) {
	const label = "a\x1b[2J\tb"
	var out strings.Builder
	err := printResult(&out, &analysis.Result{Sentence: label, Results: []analysis.Score{{
		Decoder: "tangent", Classes: []string{label, "c"}, Confusion: [][]int{{7, 1}, {2, 6}}, Accuracy: 0.8125, Significant: true, PValue: 0.01,
	}}})
	if text := out.String(); err != nil || strings.ContainsAny(text, "\x1b\t") || !strings.Contains(text, "81.2%") || !strings.Contains(text, "0.01 *") {
		t.Errorf("got %q and %v", text, err)
	}
}
