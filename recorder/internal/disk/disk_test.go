package disk

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"paradigm/eeg"
	"paradigm/eeg/edf"
	"paradigm/recorder/internal/clock"
)

// memory is a File.
type memory struct{ b []byte }

func (m *memory) WriteAt(b []byte, at int64) (int, error) {
	m.b = append(m.b, make([]byte, max(0, int(at)+len(b)-len(m.b)))...)
	return copy(m.b[at:], b), nil
}
func (m *memory) Truncate(size int64) error { m.b = m.b[:size]; return nil }
func (m *memory) Sync() error               { return nil }
func (m *memory) Close() error              { return nil }

// header has records of 10 samples.
var header = edf.Header{RateHz: 40, Signals: []edf.Signal{edf.BioSemiSignal("A"), edf.BioSemiSignal("B")}}

func written(frames []int32) []byte {
	var file memory
	w, _ := NewBDF(&file, header)
	_ = w.Append(frames)
	w.Close()
	return file.b
}

// Whenever the writer stops, the file and the clock file between them hold every
// sample that has waited, and call none of the padding a sample.
func TestPaddingIsMarkedAndOverwritten(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var file, log memory
		w, _ := NewBDF(&file, header)
		r := &Recording{bdf: w, log: &log, notes: clock.Heading(40, 1)}
		var all []int32
		for range rapid.IntRange(1, 8).Draw(t, "packets") {
			n := 2 * rapid.IntRange(1, 25).Draw(t, "samples")
			frames := rapid.SliceOfN(rapid.Int32Range(-1<<23, 1<<23-1), n, n).Draw(t, "frames")
			all = append(all, frames...)
			r.Append(frames)
			r.queue[0].arrived = time.Now().Add(-time.Second)
			if err := r.write(false); err != nil {
				t.Fatal(err)
			}
			var want []eeg.Gap
			padding := (20 - len(all)%20) % 20 / 2
			if padding > 0 {
				want = []eeg.Gap{{Sample: len(all) / 2, Length: padding}}
			}
			if read, err := clock.Read(bytes.NewReader(log.b)); err != nil || !slices.Equal(read.Gaps, want) {
				t.Fatalf("got %+v (%v), want the gaps %v", read, err, want)
			}
			if padded := slices.Concat(all, slices.Repeat(all[len(all)-2:], padding)); !bytes.Equal(file.b[768:], written(padded)[768:]) {
				t.Fatal("the records differ")
			}
		}
	})
}

func TestRepairKeepsTheWholeRecords(t *testing.T) {
	frames := make([]int32, 60)
	for i := range frames {
		frames[i] = int32(-i)
	}
	path, whole := filepath.Join(t.TempDir(), "a.bdf"), written(frames)
	copy(whole[edf.RecordCountOffset:], edf.RecordCount(-1))
	for _, size := range []int{0, 100, 767, 768, 769, 828, 900, len(whole)} {
		_ = os.WriteFile(path, whole[:size], 0o666)
		samples, err := Repair(path)
		got, _ := os.ReadFile(path)
		if size < 768 {
			if err == nil || !bytes.Equal(got, whole[:size]) {
				t.Errorf("a header of %d bytes gave %v, or was changed", size, err)
			}
		} else if want := (size - 768) / 60 * 10; err != nil || samples != want || !bytes.Equal(got, written(frames[:2*want])) {
			t.Errorf("%d bytes gave %d samples in %d bytes, and %v", size, samples, len(got), err)
		}
	}
}

func FuzzRepair(f *testing.F) {
	f.Add(written(make([]int32, 40))[:850])
	path := filepath.Join(f.TempDir(), "a.bdf")
	f.Fuzz(func(t *testing.T, b []byte) {
		_ = os.WriteFile(path, b, 0o666)
		_, err := Repair(path)
		got, _ := os.ReadFile(path)
		if err != nil && !bytes.Equal(got, b) || err == nil && !bytes.HasPrefix(b[256:], got[256:]) {
			t.Errorf("the samples changed (%v)", err)
		}
	})
}
