package analysis

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"paradigm/eeg"
	"paradigm/eeg/bids"
	"paradigm/eeg/formats"
)

func TestARehearsalAmongRealPeopleIsATrap(t *testing.T) {
	study := t.TempDir()
	synthetic{seed: 1}.run(t, study, "real", "01")
	rehearsal := synthetic{seed: 2, effect: 1}.run(t, study, "rehearsal", "01")
	run, _ := bids.Locate(rehearsal)
	if err := bids.WriteFile(filepath.Join(run.SourceDir(), "run.json"), []byte(`{"simulated_effect": 1}`)); err != nil {
		t.Fatal(err)
	}
	group := analyze(t, quickly(study))
	if !group.Simulated || group.People[0].Simulated || !group.People[1].Simulated || !slices.Equal(trapNames(group), []string{"simulated"}) {
		t.Errorf("the group is simulated: %t, with the traps %v", group.Simulated, group.Traps)
	}
	if alone := group.People[1]; len(alone.Traps) > 0 {
		t.Errorf("the rehearsal alone has the traps %v", alone.Traps)
	}
}

func TestARunsIncidentsAreListedAndItsNoteIsNoClass(t *testing.T) {
	path := synthetic{}.file(t)
	recording, err := formats.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	events := []bids.Event{
		{Event: eeg.Event{Sample: 0, Code: eeg.CodeStart}},
		{Event: eeg.Event{Sample: 64, Code: eeg.CodePause}},
		{Event: eeg.Event{Sample: 128, Label: eeg.NotePrefix + "a door slammed"}},
		{Event: eeg.Event{Sample: 320, Code: eeg.CodeResume}},
	}
	for i, e := range recording.Events {
		e.Trial, e.Void = i+1, i == 1
		events = append(events, bids.Event{Event: e})
	}
	run, _ := bids.Locate(path)
	if err := errors.Join(recording.Close(), run.WriteEvents(testRateHz, events, nil)); err != nil {
		t.Fatal(err)
	}
	r := analyze(t, quickly(path))
	if want := []Incident{{0, 0.5, "A pause or break of 2 s"}, {0, 1, "Note: a door slammed"}, {0, 6, "Trial 2 is void"}}; !slices.Equal(r.Incidents, want) {
		t.Errorf("the incidents are %v, want %v", r.Incidents, want)
	}
	if number := r.Cleaning.TrialNumber(1); number != 3 {
		t.Errorf("the trial after the void one is called %d, want 3", number)
	}
	if contents, err := Survey(Request{Paths: []string{path}}); err != nil || len(contents.Events) != 2 {
		t.Errorf("the classes on offer are %v (%v)", contents, err)
	}
}

func TestAPValueSaysWhereItIsFrom(t *testing.T) {
	for want, score := range map[string]Score{
		"the quick test":          {Test: quickTest, PValue: 1e-5},
		"the least that they can": {Test: permutationTest, Permutations: 273, PValue: 1.0 / 274},
		"from 273 permutations.":  {Test: permutationTest, Permutations: 273, PValue: 2.0 / 274},
	} {
		if got := score.Basis(); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
