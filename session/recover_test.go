package session

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"paradigm/eeg/bids"
)

// cutOff simulates a run, and leaves it as a crash would.
func cutOff(t *testing.T) (Config, Outcome) {
	c := rehearsal(t)
	outcome, err := Simulate(context.Background(), c, nil)
	must(t, err)
	run, _ := bids.Locate(outcome.Recordings[0])
	must(t, os.Remove(run.EventsPath()))
	must(t, os.WriteFile(filepath.Join(outcome.Journal, "unfinished"), nil, 0o666))
	return c, outcome
}

func TestTrialsThatNeverReachedTheDiskAreShownAgain(t *testing.T) {
	c, outcome := cutOff(t)
	path := outcome.Recordings[0]
	info, err := os.Stat(path)
	must(t, err)
	must(t, os.Truncate(path, info.Size()*6/10))
	found, err := Recover(c.Study)
	must(t, err)
	if counts := decodable(t, path); found[0].Done != counts["yes"]+counts["no"] || found[0].Done == 0 || found[0].Done == 8 {
		t.Fatalf("recovered %+v, with %v decodable", found[0], counts)
	}
	next, err := Continue(found[0].Journal)
	must(t, err)
	rest, err := Simulate(context.Background(), next, nil)
	must(t, err)
	wantAllTrials(t, path, rest.Recordings[0])
}

func TestRecoverLeavesARenamedRecordingAlone(t *testing.T) {
	c, outcome := cutOff(t)
	path := outcome.Recordings[0]
	must(t, os.Rename(path, path+".bak"))
	if _, err := Recover(c.Study); err == nil || !strings.Contains(err.Error(), "put it back") {
		t.Errorf("error %v", err)
	}
	must(t, os.Rename(path+".bak", path))
	_, err := Recover(c.Study)
	must(t, err)
	wantAllTrials(t, path)
}

// awaiting turns a simulated run into one that awaits its file, which it returns.
func awaiting(t *testing.T, c Config) (file string) {
	outcome, err := Simulate(context.Background(), c, nil)
	must(t, err)
	file = filepath.Join(t.TempDir(), "vendor.bdf")
	must(t, os.Rename(outcome.Recordings[0], file))
	facts := filepath.Join(outcome.Journal, "run.json")
	text, err := os.ReadFile(facts)
	must(t, err)
	must(t, os.WriteFile(facts, []byte(strings.Replace(string(text), `"computed"`, `"vendor"`, 1)), 0o666))
	must(t, os.WriteFile(filepath.Join(outcome.Journal, "unfinished"), nil, 0o666))
	return file
}

func TestOneFileIsNeverJoinedToTwoRunsAndAFailedJoinCanBeRepeated(t *testing.T) {
	c := rehearsal(t)
	file := awaiting(t, c)
	awaiting(t, c)
	c.Subject = "02"
	awaiting(t, c)
	if _, err := Import(file, Destination{Study: c.Study}); err == nil || !strings.Contains(err.Error(), "whose it is") {
		t.Fatalf("a file that fits two people: %v", err)
	}

	to, results := Destination{Study: c.Study, Subject: "01"}, filepath.Join(c.Study, "derivatives")
	must(t, os.RemoveAll(results))
	must(t, os.WriteFile(results, nil, 0o666))
	if _, err := Import(file, to); err == nil {
		t.Fatal("the join wrote its results into a file")
	}
	must(t, os.Remove(results))
	joined, err := Import(file, to)
	if err != nil || len(joined) != 1 {
		t.Fatalf("joined %+v, %v", joined, err)
	}
	wantAllTrials(t, joined[0].Recordings...)
}
