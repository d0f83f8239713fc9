package formats

import (
	"encoding/json"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"paradigm/eeg"
	"paradigm/eeg/internal/fixture"
	"paradigm/eeg/internal/label"
)

func realPath(t *testing.T, name string) string {
	t.Helper()
	dir := os.Getenv("PARADIGM_TESTDATA")
	if dir == "" {
		t.Skip("PARADIGM_TESTDATA does not name the folder of real recordings")
	}
	return filepath.Join(dir, name)
}

func mustOpen(t *testing.T, path string) *eeg.Recording {
	t.Helper()
	r, err := Open(path)
	return fixture.Must(t, r, err)
}

// reference is what testdata/reference.py found with MNE.
type reference struct {
	Path                        string
	Rate, Mean, RMS             float64
	Samples, Channels, Voltages int
	Probes                      []struct {
		Channel int
		Name    string
		Values  []float64 // first, middle, last, least, greatest, mean
	}
	Events []mark
}

type mark struct {
	Sample int
	Text   string
}

func TestAgreesWithMNE(t *testing.T) {
	content, err := os.ReadFile("testdata/reference.json")
	var references []reference
	if err != nil || json.Unmarshal(content, &references) != nil || len(references) == 0 {
		t.Fatal("cannot read the reference values", err)
	}
	for _, want := range references {
		t.Run(path.Base(want.Path), func(t *testing.T) {
			r := mustOpen(t, realPath(t, want.Path))
			if r.RateHz != want.Rate || r.Samples != want.Samples || len(r.Channels) != want.Channels {
				t.Fatalf("%g Hz, %d samples, %d channels; want %g, %d, %d", r.RateHz, r.Samples, len(r.Channels), want.Rate, want.Samples, want.Channels)
			}
			compareValues(t, r, want)
			compareEvents(t, r, want)
		})
	}
}

func compareValues(t *testing.T, r *eeg.Recording, want reference) {
	// Samples are float32, with 24 bits.
	near := func(got, value float64) bool { return math.Abs(got-value) <= 1e-4+2e-7*max(math.Abs(value), want.RMS) }
	data := fixture.Samples(t, r, 0, r.Samples)
	var sum, squares, count float64
	means := make([]float64, len(data))
	for c, x := range data {
		for _, v := range x {
			if means[c] += float64(v) / float64(len(x)); r.Channels[c].Unit == eeg.Microvolt {
				sum, squares, count = sum+float64(v), squares+float64(v)*float64(v), count+1
			}
		}
	}
	if int(count) != want.Voltages*r.Samples || !near(sum/count, want.Mean) || !near(math.Sqrt(squares/count), want.RMS) {
		t.Errorf("%g voltages with mean %g and RMS %g; want %d, %g, %g", count/float64(r.Samples), sum/count, math.Sqrt(squares/count), want.Voltages, want.Mean, want.RMS)
	}
	for _, p := range want.Probes {
		x := data[p.Channel]
		if name, _, _ := strings.Cut(r.Channels[p.Channel].Name, "_"); !strings.HasPrefix(label.Name(p.Name), name) {
			t.Errorf("channel %d is %q, want %q", p.Channel, name, p.Name)
		}
		got := []float64{float64(x[0]), float64(x[len(x)/2]), float64(x[len(x)-1]), float64(slices.Min(x)), float64(slices.Max(x)), means[p.Channel]}
		if strings.HasPrefix(p.Name, "0.2Hz Blk") {
			// This square wave is at a lower rate. MNE's Fourier interpolation rings; ours is linear.
			if got[3] < -1e-6 || got[4] > 1+1e-6 || math.Abs(got[5]-p.Values[5]) > 1e-3 {
				t.Errorf("%s: got %v", p.Name, got)
			}
		} else if !slices.EqualFunc(got, p.Values, near) {
			t.Errorf("%s:\n got %v\nwant %v", p.Name, got, p.Values)
		}
	}
}

func compareEvents(t *testing.T, r *eeg.Recording, want reference) {
	var got, expected []mark
	for _, e := range r.Events {
		if e.Label == "" {
			e.Label = strconv.Itoa(e.Code)
		}
		got = append(got, mark{e.Sample, e.Label})
	}
	for _, m := range want.Events {
		switch kind, description, _ := strings.Cut(m.Text, "/"); {
		case r.Format == "BDF" && m.Text == "255": // a return to the idle level is no event
		case kind == "New Segment":
			if m.Sample > 0 && !slices.Contains(r.Gaps, eeg.Gap{Sample: m.Sample}) {
				t.Errorf("no gap at the new segment at %d", m.Sample)
			}
		case r.Format == "BrainVision":
			expected = append(expected, mark{m.Sample, description})
		default:
			expected = append(expected, m)
		}
	}
	fixture.Equal(t, "events", got, expected)
}

func TestDamagedFileIsRefusedByItsCause(t *testing.T) {
	_, err := Open(realPath(t, "formats/edf/line-ends-converted.edf"))
	fixture.Refused(t, err, "line ends were converted (LF to CRLF)")

	original, err := os.ReadFile(realPath(t, "formats/bdf/Newtest17-256.bdf"))
	if err != nil {
		t.Fatal(err)
	}
	_, err = Open(fixture.Write(t, t.TempDir(), "a.bdf", strings.ReplaceAll(string(original), "\n", "\r\n")))
	fixture.Refused(t, err, "line ends were converted")
	if original, err = os.ReadFile(realPath(t, "motor-imagery/S001R06.edf")); err != nil {
		t.Fatal(err)
	}
	fixture.Warned(t, mustOpen(t, fixture.Write(t, t.TempDir(), "a.edf", string(original[:len(original)-30]))), "incomplete")
}

// The values are those in the README of xdf-modules/example-files.
func TestXDFExamples(t *testing.T) {
	r := mustOpen(t, realPath(t, "formats/xdf/minimal.xdf"))
	data := fixture.Samples(t, r, 0, r.Samples)
	fixture.Equal(t, "first channel", data[0], []float32{192, 12, 13, 14, 15, 12, 13, 14, 15})
	fixture.Equal(t, "last channel", data[2], []float32{238, 32, 33, 34, 35, 32, 33, 34, 35})
	// The signal's clock offset of -0.1 s puts each marker one sample on, and the last past the end.
	var labels []string
	for i, e := range r.Events {
		if labels = append(labels, e.Label[:3]); e.Sample != i+1 {
			t.Errorf("marker %d is at %d", i, e.Sample)
		}
	}
	fixture.Equal(t, "markers", labels, []string{"<?x", "Hel", "Wor", "fro", "LSL", "Hel", "Wor", "fro"})

	r = mustOpen(t, realPath(t, "formats/xdf/empty_streams.xdf"))
	fixture.Equal(t, "counter", fixture.Samples(t, r, 0, r.Samples)[0], []float32{0, 1, 2, 3, 4, 5, 6, 7, 8, 9})
	fixture.Equal(t, "marker", r.Events, []eeg.Event{{Label: `{"state": 2}`}})

	// Its footers count one sample too few, as LabRecorder's do.
	r = mustOpen(t, realPath(t, "formats/xdf/clock_resets.xdf"))
	if r.RateHz != 100 || len(r.Channels) != 8 || r.Samples != 27814+1 || len(r.Events) != 174+1 {
		t.Errorf("%g Hz, %d channels, %d samples, %d events", r.RateHz, len(r.Channels), r.Samples, len(r.Events))
	}
	fixture.Equal(t, "gaps", r.Gaps, []eeg.Gap{{Sample: 12876}})
	// By the footers, the first marker is 2.833 s after the first sample and the last 2.273 s before the last, at 93 Hz.
	if first, last := r.Events[0].Sample, r.Samples-1-r.Events[174].Sample; math.Abs(float64(first)-2.833*93) > 4 || math.Abs(float64(last)-2.273*93) > 4 {
		t.Errorf("the first marker is %d samples in, the last %d from the end", first, last)
	}
}

// The Muse's stamps run ahead and fall back by several samples all the time.
func TestNoPartOfAMuseFileHasGaps(t *testing.T) {
	for _, name := range []string{"run1.csv", "run2.csv", "run3.csv"} {
		content, err := os.ReadFile(realPath(t, "muse/ssvep/"+name))
		if err != nil {
			t.Fatal(err)
		}
		lines := strings.SplitAfter(string(content), "\n")
		for from, rows := 1, 500; from+rows < len(lines); from, rows = from+rows, rows+500 {
			r := mustOpen(t, fixture.Write(t, t.TempDir(), name, lines[0]+strings.Join(lines[from:from+rows], "")))
			if len(r.Gaps) > 0 || math.Abs(r.RateHz-256) > 1000/float64(rows) {
				t.Errorf("%s, %d rows from %d: %g Hz, gaps %v", name, rows, from, r.RateHz, r.Gaps)
			}
		}
	}
}

func TestRealCSV(t *testing.T) {
	for _, name := range []string{"feis/01-articulators.zip", "feis/04-articulators.zip"} {
		r, trials := mustOpen(t, realPath(t, name)), map[string]int{}
		for i, e := range r.Events {
			if trials[e.Label]++; e.Sample != 256*i || i > 0 && r.Gaps[i-1].Sample != e.Sample {
				t.Fatalf("%s: trial %d starts at %d", name, i, e.Sample)
			}
		}
		if r.RateHz != 256 || len(r.Channels) != 14 || len(r.Events) != 160 || len(trials) != 16 || trials["goose"] != 10 {
			t.Errorf("%s: %g Hz, %d channels, trials %v", name, r.RateHz, len(r.Channels), trials)
		}
	}
	for name, want := range map[string]int{"muse/ssvep": 98, "muse/p300": 581} {
		paths, err := Recordings(realPath(t, name))
		events := 0
		for _, path := range paths {
			r := mustOpen(t, path)
			if events += len(r.Events); r.RateHz != 256 || len(r.Channels) != 5 || len(r.Warnings) > 0 {
				t.Errorf("%s: %g Hz, %d channels, %q", path, r.RateHz, len(r.Channels), r.Warnings)
			}
		}
		if err != nil || events != want {
			t.Errorf("%s: %d events, want %d; %v", name, events, want, err)
		}
	}
}
