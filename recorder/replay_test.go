package recorder

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"paradigm/recorder/sim"
)

// replayed checks that a recording of a replay has the file's samples and events.
func replayed(t *testing.T, path string, speed float64) {
	a := mustConnect(t, "replay:"+path, Options{Speed: speed, ReplayOnce: true})
	await(t, a, Ended)
	f, _ := mustRecord(t, a)
	await(t, a, Ended)
	mustFinish(t, a)
	was, before := readAll(t, path)
	now, after := readAll(t, f.bdf)
	for c := range len(after) - 1 {
		if !slices.Equal(before[c], after[c]) {
			t.Fatalf("channel %d differs", c)
		}
	}
	if len(was.Events) != len(now.Events) {
		t.Fatalf("%d events became %d", len(was.Events), len(now.Events))
	}
	for i, e := range was.Events {
		if got := now.Events[i]; got.Sample != max(1, e.Sample) || a.Layout().Labels[got.Code] != e.Label || e.Code != 0 && e.Code != got.Code {
			t.Errorf("%+v became %+v", e, got)
		}
	}
}

func smallFile(t *testing.T) string {
	path := filesIn(t.TempDir()).bdf
	cues := []sim.Cue{{At: time.Second, Code: 5}, {At: time.Second, Code: 5}, {At: 3 * time.Second, Code: 204}}
	_, err := Simulate(t.Context(), path, Header{}, small(), sim.Script{Length: 4 * time.Second, Cues: cues})
	check(t, err)
	return path
}

func TestReplayIsRecordedFromItsStart(t *testing.T) {
	t.Parallel()
	replayed(t, smallFile(t), 50)
}

func TestAnEndBeforeTheRecordingIsNotTakenForItsEnd(t *testing.T) {
	t.Parallel()
	a := mustConnect(t, "replay:"+smallFile(t), Options{Speed: 50, ReplayOnce: true})
	eventually(t, "the end", func() bool { return a.received() == 4*256 && len(a.Notices()) > 0 })
	_, first := mustRecord(t, a)
	if end := await(t, a, Ended).Sample - first; end != 4*256 {
		t.Errorf("the replay ended at sample %d of the recording", end)
	}
}

func TestReplayOfARealRecording(t *testing.T) {
	t.Parallel()
	dir := os.Getenv("PARADIGM_TESTDATA")
	if dir == "" {
		t.Skip("PARADIGM_TESTDATA is not set")
	}
	replayed(t, filepath.Join(dir, "motor-imagery", "S001R14.edf"), 500)
}

func TestReplayGoesRoundWithAGap(t *testing.T) {
	t.Parallel()
	a := mustConnect(t, "replay:"+smallFile(t), Options{Speed: 50})
	f, _ := mustRecord(t, a)
	flow(t, a, 9*time.Second)
	gaps := mustFinish(t, a).Gaps
	r, data := readAll(t, f.bdf)
	if len(gaps) < 2 || gaps[0].Sample != 1024 || !slices.Equal(data[0][:1024], data[0][1024:2048]) || r.Events[3].Sample != 1024+256 {
		t.Errorf("the gaps are %v and the events %v", gaps, r.Events)
	}
}
