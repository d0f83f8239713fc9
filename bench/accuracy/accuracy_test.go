package main

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"paradigm/analysis"
	"paradigm/eeg"
	"paradigm/eeg/formats"
)

func TestEveryDecoderHasAStudy(t *testing.T) {
	for _, d := range analysis.Decoders() {
		if !slices.ContainsFunc(studies, func(s study) bool { return s.decoder == d.Name }) {
			t.Errorf("%s is missing from the table", d.Name)
		}
	}
}

func TestAMisspeltDecoderIsRefused(t *testing.T) {
	b := bench{decoders: []string{"wpd", "dwt", "hht"}}
	if err := b.keepDecoders("wdp"); err == nil {
		t.Error("no error")
	}
	if err := b.keepDecoders("hht,wpd,hht"); err != nil || !slices.Equal(b.decoders, []string{"wpd", "hht"}) {
		t.Errorf("kept %v, %v", b.decoders, err)
	}
}

func TestMatchedFilterFindsThePlantedRhythm(t *testing.T) {
	b := bench{cache: t.TempDir()}
	j := simulated{protocol: "rhythm", trials: 4, effect: 1, person: 1, rateHz: 128}.job()
	first, err := b.run(t.Context(), j, []string{"matched-filter"})
	if err != nil || first[0].Balanced < 0.7 || first[0].P > 0.01 {
		t.Fatalf("got %+v, %v", first, err)
	}
	j.write = nil
	if again, err := b.run(t.Context(), j, []string{"matched-filter"}); err != nil || !slices.Equal(first, again) {
		t.Errorf("the cache gives %+v, %v", again, err)
	}
}

func TestShufflingMovesLabelsAndNothingElse(t *testing.T) {
	req, err := smallSession(0).write(t.Context(), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "shuffled.bdf")
	if n, err := writeShuffled(path, req.Paths[0], []string{"11", "12"}, 30, 0, rand.New(rand.NewPCG(1, 1))); n != 30 || err != nil {
		t.Fatal(n, err)
	}
	trials := func(path string) (samples, codes []int) {
		r, err := formats.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		defer r.Close()
		for _, e := range slices.DeleteFunc(r.Events, func(e eeg.Event) bool { return e.Code != 11 && e.Code != 12 }) {
			samples, codes = append(samples, e.Sample), append(codes, e.Code)
		}
		return samples, codes
	}
	samples, codes := trials(req.Paths[0])
	newSamples, newCodes := trials(path)
	if !slices.Equal(samples, newSamples) || slices.Equal(codes, newCodes) || !slices.Equal(slices.Sorted(slices.Values(codes)), slices.Sorted(slices.Values(newCodes))) {
		t.Errorf("%v at %v became %v at %v", codes, samples, newCodes, newSamples)
	}
}

func TestTooManyFalseAlarmsAreMarked(t *testing.T) {
	c := tally{sessions: 200}
	if fair, unfair := c.share(15), c.share(16); fair != "7.5%" || !strings.Contains(unfair, "too many") {
		t.Errorf("got %q and %q", fair, unfair)
	}
}

func TestInsertReplacesOnlyItsOwnTable(t *testing.T) {
	page := filepath.Join(t.TempDir(), "page.md")
	if err := os.WriteFile(page, []byte("<!-- a -->\nkept\n<!-- end -->\n<!-- b -->\nold\n<!-- end -->\ntext\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	rows := table{{"x", "y"}, {"1", "2"}}
	err := rows.insert(page, "b")
	got, _ := os.ReadFile(page)
	if want := "<!-- a -->\nkept\n<!-- end -->\n<!-- b -->\n\n| x | y |\n|---|---|\n| 1 | 2 |\n\n<!-- end -->\ntext\n"; err != nil || string(got) != want {
		t.Errorf("got %q, %v", got, err)
	}
	if rows.insert(page, "c") == nil {
		t.Error("a missing marker went unnoticed")
	}
}
