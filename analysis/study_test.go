package analysis

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"paradigm/assets"
	"paradigm/eeg"
	"paradigm/eeg/bids"
	"paradigm/protocol"
)

// threePeople has an effect in two people, one of whom has two runs and a dead
// channel, and a fourth person with too few trials.
func threePeople(t *testing.T) string {
	study := t.TempDir()
	dead := func(_ *eeg.Recording, data samples) { clear(data[2]) }
	synthetic{seed: 1, effect: 1, spoil: dead}.run(t, study, "a", "1")
	synthetic{seed: 2, effect: 1, spoil: dead}.run(t, study, "a", "2")
	synthetic{seed: 3, effect: 0.3}.run(t, study, "b", "1")
	synthetic{seed: 4}.run(t, study, "c", "1")
	synthetic{seed: 5, labels: []int{0, 1, 1, 0}}.run(t, study, "d", "1")
	return study
}

func TestAGroup(t *testing.T) {
	r := analyze(t, quickly(threePeople(t)))
	if len(r.People) != 3 || !r.People[0].Significant || r.People[2].Significant || !strings.Contains(r.Sentence, "120 trials from 3 people") {
		t.Fatal(r.Sentence)
	}
	if people, runs := r.Results[0].Transfer[0], r.People[0].Results[0].Transfer[0]; people.Name != "people" || people.Trials != 124 || runs.Trials != 60 || !runs.Significant {
		t.Errorf("held out: %+v and %+v", people, runs)
	}
	if !slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.HasPrefix(w, "d was left out") }) {
		t.Errorf("warnings: %q", r.Warnings)
	}
}

func TestOneRecordingUnderTwoCodesIsATrap(t *testing.T) {
	// opening changes the first 13 s, which hold the stretch that is compared.
	opening := func(value func(v float32) float32) func(*eeg.Recording, samples) {
		return func(_ *eeg.Recording, data samples) {
			for _, row := range data {
				for i := range row[:13*testRateHz] {
					row[i] = value(row[i])
				}
			}
		}
	}
	rounded := opening(func(v float32) float32 { return float32(int(v*10)) / 10 })
	flat := opening(func(float32) float32 { return 7 })
	for name, c := range map[string]struct {
		a, b synthetic
		want []string
	}{
		"the same":         {synthetic{seed: 1}, synthetic{seed: 1}, []string{"copies"}},
		"rounded":          {synthetic{seed: 1}, synthetic{seed: 1, spoil: rounded}, []string{"copies"}},
		"two people":       {synthetic{seed: 1}, synthetic{seed: 2}, nil},
		"both flat at 10s": {synthetic{seed: 1, spoil: flat}, synthetic{seed: 2, spoil: flat}, nil},
	} {
		study := t.TempDir()
		c.a.run(t, study, "a", "1")
		synthetic{seed: 3}.run(t, study, "b", "1")
		c.b.run(t, study, "b", "2")
		req := quickly(study)
		req.NoControls = true
		r := analyze(t, req)
		if !slices.Equal(trapNames(r), c.want) || c.want != nil && !strings.Contains(r.Traps[0].Message, "sub-b_task-test_run-2_eeg.bdf holds the same samples as sub-a_") {
			t.Errorf("%s: the traps are %q, want %q", name, r.Traps, c.want)
		}
	}
}

// throughFile keeps a shard as a cluster would.
func throughFile(t *testing.T, req Request, index, count int) *Shard {
	t.Helper()
	shard, err := AnalyzeShard(t.Context(), req, index, count)
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "shard.json")
	if err = os.WriteFile(path, []byte(asJSON(t, shard)), 0o644); err == nil {
		shard, err = ReadShard(path)
	}
	if err != nil {
		t.Fatal(err)
	}
	return shard
}

func TestShardsMergeToTheOneMachineResult(t *testing.T) {
	for _, path := range []string{threePeople(t), synthetic{effect: 1}.file(t), synthetic{seed: 8}.file(t)} {
		req := quickly(path)
		req.Permutations, req.NoControls = 0, true
		want := asJSON(t, analyze(t, req))
		for _, count := range []int{2, 7} {
			var shards []*Shard
			for index := count; index > 0; index-- {
				shards = append(shards, throughFile(t, req, index, count))
			}
			if got, err := Merge(shards); err != nil || asJSON(t, got) != want {
				t.Errorf("%d shards give another result, or %v", count, err)
			}
			if _, err := Merge(shards[1:]); err == nil || !strings.Contains(err.Error(), fmt.Sprintf("--shard %d/%[1]d", count)) {
				t.Errorf("a lost shard gives %v", err)
			}
			other := req
			other.Seed++
			if _, err := Merge(append(shards[1:], throughFile(t, other, count, count))); err == nil || !strings.Contains(err.Error(), "different analyses") {
				t.Errorf("a stray shard gives %v", err)
			}
		}
	}
}

func TestDecisionsAreHonoured(t *testing.T) {
	req := quickly(synthetic{effect: 1, channels: 14, spoil: func(_ *eeg.Recording, data samples) {
		for i := range data[4] {
			data[4][i] *= 8
			if i%200 < 10 {
				data[0][i] += 90
				data[1][i] += 80
			}
		}
	}}.file(t))
	first := analyze(t, req)
	component := slices.IndexFunc(first.Cleaning.Components, func(c Component) bool { return c.Variance > 0.1 })
	keep := first.Cleaning.Components[component].Dropped
	if err := Decide(first, Decision{AChannel, 4, true}, Decision{ATrial, 2, true}, Decision{AChannel, 9, true}, Decision{AComponent, component, !keep}); err != nil {
		t.Fatal(err)
	}
	c := analyze(t, req).Cleaning
	reviewed := slices.IndexFunc(c.Components, func(c Component) bool { return c.Reviewed })
	if c.Accepted != 1 || c.Overruled != 3 || !c.Trials[2].Dropped || !c.Channels[9].Dropped || reviewed < 0 || c.Components[reviewed].Dropped == keep {
		t.Errorf("%d accepted and %d overruled; component %d", c.Accepted, c.Overruled, reviewed)
	}
	if Decide(first, Decision{ATrial, 99, true}) == nil {
		t.Error("a trial that is not there was decided on")
	}
}

func TestResultsAreKept(t *testing.T) {
	study := filepath.Join(t.TempDir(), "study")
	path := synthetic{effect: 1}.run(t, study, "01", "01")
	if _, err := Saved(path); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("before any analysis: %v", err)
	}
	planned, other := analyze(t, quickly(path)), analyze(t, Request{Paths: []string{path}, Window: Window{1, 2}})
	planned.Settings.Planned = true
	if err := errors.Join(Save(planned), Save(other), os.Rename(study, study+"-moved")); err != nil {
		t.Fatal(err)
	}
	path = strings.Replace(path, study, study+"-moved", 1)
	planned.Settings.Paths[0] = path
	if got, err := Saved(path); err != nil || asJSON(t, got) != asJSON(t, planned) {
		t.Errorf("the planned result did not come back: %v", err)
	}
	dir := filepath.Join(study+"-moved", "derivatives", "paradigm", "sub-01", "sub-01_task-test_run-01")
	for _, name := range []string{"result.json", "review.json"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(`{"version": 2}`), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	_, errSaved := Saved(path)
	_, errReview := Analyze(t.Context(), quickly(path))
	if !strings.Contains(fmt.Sprint(errSaved), "install a newer") || !strings.Contains(fmt.Sprint(errReview), "install a newer") {
		t.Errorf("newer files give %v and %v", errSaved, errReview)
	}
}

func TestAProtocolEditedAfterTheRunIsNotThePlan(t *testing.T) {
	path := synthetic{}.file(t)
	run, _ := bids.Locate(path)
	flash, _ := assets.Protocol("flash")
	own := strings.Replace(string(flash), `"wpd", `, "", 1)
	if err := bids.WriteFile(filepath.Join(run.SourceDir(), protocol.FileName), []byte(own)); err != nil {
		t.Fatal(err)
	}
	for text, planned := range map[string]bool{
		own + "# a comment\n":                               true,
		strings.Replace(own, `to = "1.2s"`, `to = "1s"`, 1): false,
		strings.Replace(own, `"tangent"`, `"dwt"`, 1):       false,
	} {
		named := filepath.Join(t.TempDir(), "named.toml")
		if err := os.WriteFile(named, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		if s := analyze(t, Request{Paths: []string{path}, Protocol: named, Permutations: QuickOnly}).Settings; s.Planned != planned {
			t.Errorf("%+v", s)
		}
	}
}

func TestRunsAnalysedTogetherAreKeptApart(t *testing.T) {
	study := t.TempDir()
	first, second := synthetic{seed: 1}.run(t, study, "01", "01"), synthetic{seed: 2}.run(t, study, "01", "02")
	both := analyze(t, quickly(study))
	if err := Save(both); err != nil {
		t.Fatal(err)
	}
	if got, err := Saved(first, second); err != nil || asJSON(t, got) != asJSON(t, both) {
		t.Errorf("the result of both runs did not come back: %v", err)
	}
	if _, err := Saved(first); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("the first run alone gives %v", err)
	}
}
