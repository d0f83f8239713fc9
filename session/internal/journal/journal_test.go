package journal

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"pgregory.net/rapid"
)

var entries = rapid.SliceOf(rapid.Custom(func(t *rapid.T) Entry {
	return Entry{
		Kind: rapid.SampledFrom([]Kind{Trial, Cue, Done, Void, Event}).Draw(t, "kind"),
		Time: time.Duration(rapid.Int64().Draw(t, "time")), Trial: rapid.IntRange(0, 5).Draw(t, "trial"),
		Text: rapid.String().Draw(t, "text"),
	}
}))

// fullDisk takes room bytes, and then fails until it is given more.
type fullDisk struct {
	data bytes.Buffer
	room atomic.Int64
}

func (d *fullDisk) Write(p []byte) (int, error) {
	n, _ := d.data.Write(p[:min(len(p), int(d.room.Load()))])
	if d.room.Add(int64(-n)); n < len(p) {
		return n, syscall.ENOSPC
	}
	return n, nil
}

func (*fullDisk) Sync() error  { return nil }
func (*fullDisk) Close() error { return nil }

func TestJournalSurvivesAFullDiskAndACutAnywhere(t *testing.T) {
	path := filepath.Join(t.TempDir(), "journal")
	rapid.Check(t, func(t *rapid.T) {
		want, disk := entries.Draw(t, "entries"), new(fullDisk)
		disk.room.Store(rapid.Int64Range(0, 500).Draw(t, "room"))
		w := newWriter(disk)
		for _, e := range want {
			w.Add(e)
		}
		disk.room.Add(1 << 30)
		if err := w.Close(); err != nil {
			t.Fatal(err)
		}
		whole := disk.data.Bytes()
		for _, cut := range []int{len(whole), rapid.IntRange(0, len(whole)).Draw(t, "cut")} {
			if err := os.WriteFile(path, whole[:cut], 0o666); err != nil {
				t.Fatal(err)
			}
			got, warnings, err := Read(path)
			lines := bytes.Count(whole[:cut], []byte("\n"))
			if err != nil || warnings != nil || len(got) < lines || !slices.Equal(got, want[:len(got)]) || cut == len(whole) && len(got) != len(want) {
				t.Fatalf("cut at %d of %d: read %v, %v, %v", cut, len(whole), got, warnings, err)
			}
			added := Entry{Kind: Continued}
			err = Append(path, added)
			if after, warnings, _ := Read(path); err != nil || warnings != nil || !slices.Equal(after, append(got, added)) {
				t.Fatalf("appended to a cut at %d: read %v, %v, %v", cut, after, warnings, err)
			}
		}
	})
}

func TestDamagedLineIsNamed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "journal")
	if err := os.WriteFile(path, []byte("{\"kind\":\"cue\"}\n\x00\x00\n{\"kind\":\"done\"}\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	got, warnings, _ := Read(path)
	if len(got) != 2 || len(warnings) != 1 || !strings.Contains(warnings[0], "line 2") {
		t.Errorf("read %v with %v", got, warnings)
	}
}

func TestOnlyATrialThatEndedAndWasNeverVoidIsValid(t *testing.T) {
	var log []Entry
	for trial, kinds := range [][]Kind{1: {Trial, Done}, 2: {Trial, Void, Done}, 3: {Trial, Done, Void}, 4: {Trial}} {
		for _, kind := range kinds {
			log = append(log, Entry{Kind: kind, Trial: trial})
		}
	}
	trials := Trials(log)
	for number := 1; number <= 4; number++ {
		if shown, ok := trials[number]; !ok || shown.Valid != (number == 1) {
			t.Errorf("trial %d is %+v", number, shown)
		}
	}
}
