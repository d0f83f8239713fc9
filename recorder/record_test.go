package recorder

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"paradigm/recorder/internal/disk"
)

// badDisk is a disk that can be held up, and that has only so much room for a file.
type badDisk struct {
	held  sync.RWMutex
	room  int64
	syncs atomic.Int32
}

type badFile struct {
	disk.File
	*badDisk
}

func (d *badDisk) create(path string) (disk.File, error) {
	f, err := disk.Create(path)
	return badFile{f, d}, err
}

func (f badFile) WriteAt(b []byte, at int64) (int, error) {
	f.held.RLock()
	defer f.held.RUnlock()
	n, err := f.File.WriteAt(b[:max(0, min(int64(len(b)), f.room-at))], at)
	if n < len(b) {
		err = syscall.ENOSPC
	}
	return n, err
}

func (f badFile) Sync() error {
	f.held.RLock()
	defer f.held.RUnlock()
	f.syncs.Add(1)
	return f.File.Sync()
}

func TestADiskThatHangsForTenSecondsLosesNothing(t *testing.T) {
	t.Parallel()
	s := (&standIn{channels: 32, rateHz: 1024}).serve(t)
	a, d := mustConnect(t, s.source(), Options{}), &badDisk{room: 1 << 40}
	a.create = d.create
	f, _ := mustRecord(t, a)
	eventually(t, "both files to be synced", func() bool { return d.syncs.Load() >= 2 })
	d.held.Lock()
	flow(t, a, 10*time.Second)
	await(t, a, DiskSlow)
	d.held.Unlock()
	finished := time.Now()
	s.auditFinished(t, f, mustFinish(t, a), finished)
}

// fillDisk records into dir until it is full, and then elsewhere.
func fillDisk(t testing.TB, a *Amplifier, s *standIn, dir string) {
	f := filesIn(dir)
	_, err := a.Record(f.bdf, f.clock, Header{})
	check(t, err)
	await(t, a, DiskFailed)
	summary, err := a.Finish()
	if runtime.GOOS != "windows" {
		wantError(t, err, "the disk is full")
	}
	if summary.Samples == 0 {
		t.Fatal("nothing was kept")
	}
	s.auditFinished(t, f, summary, time.Time{})

	a.create = (&badDisk{room: 1 << 40}).create
	f, _ = mustRecord(t, a)
	finished := time.Now()
	s.auditFinished(t, f, mustFinish(t, a), finished)
}

func TestAFullDiskKeepsWhatWasWritten(t *testing.T) {
	t.Parallel()
	s := (&standIn{channels: 32, rateHz: 1024}).serve(t)
	a := mustConnect(t, s.source(), Options{})
	a.create = (&badDisk{room: 150_001}).create
	fillDisk(t, a, s, t.TempDir())
}

func TestARealDiskFills(t *testing.T) {
	dir := os.Getenv("PARADIGM_SMALL_DISK")
	if dir == "" {
		t.Skip("set PARADIGM_SMALL_DISK to an empty file system of about 4 MB")
	}
	s := (&standIn{channels: 72, rateHz: 2048}).serve(t)
	fillDisk(t, mustConnect(t, s.source(), Options{}), s, dir)
	compareWithMNE(t, []string{filesIn(dir).bdf})
}

func TestNothingIsOverwritten(t *testing.T) {
	t.Parallel()
	a := mustConnect(t, "sim", Options{Simulation: small(), Speed: 20})
	f, _ := mustRecord(t, a)
	other := filesIn(t.TempDir())
	_, err := a.Record(other.bdf, other.clock, Header{})
	wantError(t, err, "still being recorded")
	check(t, a.Close())
	was, _ := os.ReadFile(f.bdf)

	a = mustConnect(t, "sim", Options{Simulation: small()})
	for _, taken := range []files{{f.bdf, other.clock}, {other.bdf, f.clock}} {
		_, err = a.Record(taken.bdf, taken.clock, Header{})
		wantError(t, err, "never overwritten")
	}
	if now, _ := os.ReadFile(f.bdf); !bytes.Equal(was, now) {
		t.Error("the first recording changed")
	}
	for dir, want := range map[string]int{filepath.Dir(f.bdf): 2, filepath.Dir(other.bdf): 0} {
		if left, _ := os.ReadDir(dir); len(left) != want {
			t.Errorf("%s holds %v", dir, left)
		}
	}
}

func TestFreeSpaceOfAFolderYetToBeMade(t *testing.T) {
	if free, err := FreeSpace(filepath.Join(t.TempDir(), "a", "b")); err != nil || free <= 0 {
		t.Errorf("got %d, %v", free, err)
	}
}

func TestASlowSubscriberMissesBlocksAndIsTold(t *testing.T) {
	t.Parallel()
	a := &Amplifier{width: 2, steps: []float64{1}}
	blocks, _ := a.Subscribe()
	for i := range maxBlocksBehind + 10 {
		a.publish([]int32{1, 0}, i, nil, false)
	}
	for range maxBlocksBehind {
		if b := <-blocks; b.Break {
			t.Fatalf("the block at %d is a break", b.First)
		}
	}
	a.publish([]int32{1, 0}, maxBlocksBehind+10, nil, false)
	if b := <-blocks; !b.Break {
		t.Error("the block after those missed is no break")
	}
}
