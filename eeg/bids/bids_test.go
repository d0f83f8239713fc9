package bids

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"pgregory.net/rapid"

	"paradigm/eeg"
	"paradigm/eeg/internal/fixture"
)

func TestLabelsCannotLeaveTheStudy(t *testing.T) {
	for _, subject := range []string{"", "../x", "a b", "a_ses-1", "é", strings.Repeat("a", 41)} {
		_, err := Run{Root: t.TempDir(), Subject: subject, Task: "t"}.Reserve()
		fixture.Refused(t, err, "participant code")
	}
}

func TestReserveNeverGivesANumberTwice(t *testing.T) {
	run := Run{Root: t.TempDir(), Subject: "01", Session: "a", Task: "flash"}
	fixture.Write(t, run.Dir(), "sub-01_ses-a_task-flash_run-2_eeg.edf", "")
	numbers := make([]int, 5)
	var wg sync.WaitGroup
	for i := range numbers {
		wg.Go(func() {
			reserved, err := run.Reserve()
			if numbers[i] = reserved.Number; err != nil {
				t.Error(err)
			}
		})
	}
	wg.Wait()
	slices.Sort(numbers)
	fixture.Equal(t, "numbers", numbers, []int{3, 4, 5, 6, 7})
}

func TestRunsAndLocate(t *testing.T) {
	root := t.TempDir()
	want := []Run{
		{Root: root, Subject: "01", Task: "a", Number: 99},
		{Root: root, Subject: "01", Task: "a", Number: 100},
		{Root: root, Subject: "02", Session: "x", Task: "b", File: "sub-02_ses-x_task-b_acq-c_eeg.vhdr"},
	}
	for _, run := range want {
		fixture.Write(t, "", run.RecordingPath(), "")
		fixture.Write(t, "", run.EventsPath(), "")
	}
	fixture.Write(t, root, "derivatives/sub-01/eeg/sub-01_task-a_eeg.bdf", "")
	for dir, want := range map[string][]Run{root: want, filepath.Join(root, "sub-02"): want[2:], want[0].Dir(): want[:2]} {
		got, err := Runs(dir)
		if fixture.Equal(t, dir, got, want); err != nil {
			t.Error(err)
		}
	}
	if run, ok := Locate(filepath.Join(root, "sub-01_task-a_eeg.bdf")); ok {
		t.Errorf("a file outside any study is %v", run)
	}
	t.Chdir(want[0].Dir())
	if run, ok := Locate(filepath.Base(want[0].RecordingPath())); !ok || run.Number != 99 || filepath.Base(run.Root) != filepath.Base(root) {
		t.Errorf("from its own folder the run is %v", run)
	}
}

func TestAStudyMayBeNamedLikeItsFolders(t *testing.T) {
	for _, name := range []string{"sub-vocal", "ses-2024", "eeg"} {
		run := Run{Root: filepath.Join(t.TempDir(), name), Subject: "01", Session: "a", Task: "a", Number: 1}
		fixture.Write(t, "", run.RecordingPath(), "")
		got, err := Runs(run.Root)
		if fixture.Equal(t, name, got, []Run{run}); err != nil {
			t.Error(err)
		}
	}
}

// On Windows a run of "p01" would go into the folder of "P01", and never be listed.
func TestReserveRefusesAnotherSpellingOfAFolder(t *testing.T) {
	root := t.TempDir()
	if _, err := (Run{Root: root, Subject: "P01", Session: "A", Task: "t"}).Reserve(); err != nil {
		t.Fatal(err)
	}
	_, err := Run{Root: root, Subject: "p01", Session: "A", Task: "t"}.Reserve()
	fixture.Refused(t, err, `write "P01"`)
	if run, _ := (Run{Root: root, Subject: "P01", Session: "A", Task: "T"}).Reserve(); run.Number != 2 {
		t.Errorf("task T has run %d, whose files would be those of task t", run.Number)
	}
	_, err = Run{Root: root, Subject: "P01", Session: "a", Task: "t"}.Reserve()
	fixture.Refused(t, err, `write "A"`)
}

// On Windows a file cannot be replaced while any program has it open.
func TestWriteFileOutlastsAReader(t *testing.T) {
	path := fixture.Write(t, t.TempDir(), "events.tsv", "old")
	reader, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	time.AfterFunc(50*time.Millisecond, func() { reader.Close() })
	if err := WriteFile(path, []byte("new")); err != nil {
		t.Error(err)
	}
}

func TestEventsRoundTrip(t *testing.T) {
	run := Run{Root: t.TempDir(), Subject: "01", Task: "a", Number: 1}
	rapid.Check(t, func(rt *rapid.T) {
		words := rapid.OneOf(rapid.StringMatching(`["a=é中,][\t\n"\\ a]*["z]`), rapid.Just("n/a"))
		e := eeg.Event{Sample: rapid.IntRange(0, 1<<28).Draw(rt, "sample"), Code: rapid.IntRange(0, 255).Draw(rt, "code"), Label: words.Draw(rt, "label"),
			Trial: 3, Class: words.Draw(rt, "class"), Void: rapid.Bool().Draw(rt, "void"), Practice: rapid.Bool().Draw(rt, "practice"), PlacedBy: eeg.ByClock}
		gaps := []eeg.Gap{{Sample: 5, Length: rapid.IntRange(0, 1<<20).Draw(rt, "gap")}}
		r := &eeg.Recording{Path: run.RecordingPath(), RateHz: rapid.Float64Range(1, 16384).Draw(rt, "rate"), Samples: 1 << 29}
		if err := run.WriteEvents(r.RateHz, []Event{{Event: e}}, gaps); err != nil {
			rt.Fatal(err)
		}
		plain := strings.NewReplacer("\t", " ", "\n", " ")
		e.Label, e.Class = plain.Replace(e.Label), plain.Replace(e.Class)
		if err := ApplyEvents(r); err != nil || !slices.Equal(r.Events, []eeg.Event{e}) || !slices.Equal(r.Gaps, gaps) {
			rt.Fatalf("%v: got %+v and %v, want %+v and %v", err, r.Events, r.Gaps, e, gaps)
		}
	})
}

func TestChannelsKeepTheirTypesAndWholeNames(t *testing.T) {
	run := Run{Root: t.TempDir(), Subject: "01", Task: "a", Number: 1}
	want := []eeg.Channel{{Name: "左のとても長い名前", Type: eeg.EOG}, {Name: "EXG1", Type: eeg.EMG}, {Name: "Status", Type: eeg.Trigger}}
	if err := run.WriteSidecars(&eeg.Recording{RateHz: 256, Channels: want}, Acquisition{}); err != nil {
		t.Fatal(err)
	}
	r := &eeg.Recording{Path: run.RecordingPath(), Channels: []eeg.Channel{{Name: "____", Type: eeg.EEG}, {Name: "EXG1", Type: eeg.Misc}, want[2]}}
	if err := ApplyChannels(r); err != nil {
		t.Fatal(err)
	}
	fixture.Equal(t, "channels", r.Channels, want)
}

func TestChannelsGoByPlaceOnlyWhereTheOrderAgrees(t *testing.T) {
	for rows, want := range map[string][]eeg.Channel{
		"EXG1\tEOG\nC3\tEEG\n": {{Name: "C3", Type: eeg.EEG}, {Name: "C3_2"}},
		"C3\tEEG\nC3\tEMG\n":   {{Name: "C3", Type: eeg.EEG}, {Name: "C3_2", Type: eeg.EMG}},
	} {
		dir := t.TempDir()
		fixture.Write(t, dir, "channels.tsv", "name\ttype\n"+rows)
		r := &eeg.Recording{Path: filepath.Join(dir, "sub-1_eeg.bdf"), Channels: []eeg.Channel{{Name: "C3"}, {Name: "C3_2"}}}
		if err := ApplyChannels(r); err != nil {
			t.Fatal(err)
		}
		fixture.Equal(t, rows, r.Channels, want)
	}
}

func TestWriteStudyKeepsWhatUsersAdded(t *testing.T) {
	run := Run{Root: t.TempDir(), Subject: "02", Task: "a"}
	participants := fixture.Write(t, run.Root, "participants.tsv", "\uFEFFparticipant_id\tage\r\nsub-01\t31\r\n")
	readme := fixture.Write(t, run.Root, "README", "Ours.")
	for range 2 {
		if err := run.WriteStudy("1.0"); err != nil {
			t.Fatal(err)
		}
	}
	for path, want := range map[string]string{participants: "participant_id\tage\nsub-01\t31\nsub-02\tn/a\n", readme: "Ours."} {
		if got, _ := os.ReadFile(path); string(got) != want {
			t.Errorf("%s holds %q, want %q", path, got, want)
		}
	}
}

func FuzzSidecars(f *testing.F) {
	f.Add("onset\tduration\tsample\ttrial_type\tplaced_by\n1.5\t2\t15\tBAD_ACQ_SKIP\tn/a\n2\t0\t21\t\"a\"\"b\"\tclock\n")
	f.Add("name\ttype\tstatus\nCz\tEEG\tbad\n")
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, content string) {
		fixture.Write(t, dir, "events.tsv", content)
		fixture.Write(t, dir, "channels.tsv", content)
		r := &eeg.Recording{Path: filepath.Join(dir, "sub-1_eeg.bdf"), RateHz: 10, Samples: 100, Channels: []eeg.Channel{{Name: "Cz"}}}
		_, _ = ApplyChannels(r), ApplyEvents(r) // a refusal is as good as a sound result
		if slices.ContainsFunc(r.Gaps, func(g eeg.Gap) bool { return g.Sample+g.Length > r.Samples }) && ApplyEvents(r) == nil || r.Channels[0].Name == "" {
			t.Fatalf("%+v", r)
		}
	})
}
