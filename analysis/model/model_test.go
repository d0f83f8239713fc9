package model

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"paradigm/analysis"
	"paradigm/analysis/internal/catalog"
	"paradigm/eeg"
	"paradigm/eeg/formats"
)

const (
	testRateHz   = 128
	trialSamples = 11 * testRateHz
	anchorAt     = 4*testRateHz + testRateHz/2
)

// session writes trials with the codes of rhythm: 6 for the baseline, and 51 to 53 for
// three classes. Each class has a tone of its own, on a channel of its own.
func session(t testing.TB, trials int, amplitude float64, seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 1))
	var order []int
	return sessionOf(t, random, trials, amplitude, func(trial int) int {
		if trial%3 == 0 {
			order = random.Perm(3)
		}
		return order[trial%3]
	})
}

func sessionOf(t testing.TB, random *rand.Rand, trials int, amplitude float64, classOf func(trial int) int) string {
	text := []byte("timestamps,C3,C4,P3,P4,Marker\n")
	for trial := range trials {
		class := classOf(trial)
		for k := range trialSamples {
			text = fmt.Appendf(text, "%.7f", float64(trial*trialSamples+k)/testRateHz)
			for c := range 4 {
				v := 10 * random.NormFloat64()
				if c == class && k >= anchorAt {
					v += amplitude * math.Sin(2*math.Pi*float64((8+6*class)*k)/testRateHz)
				}
				text = fmt.Appendf(text, ",%.2f", v)
			}
			text = fmt.Appendf(text, ",%d\n", map[int]int{testRateHz / 2: 6, anchorAt: 51 + class}[k])
		}
	}
	return write(t, "run.csv", text)
}

func write(t testing.TB, name string, text []byte) string {
	path := filepath.Join(t.TempDir(), name)
	check(t, os.WriteFile(path, text, 0o644))
	return path
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func refused(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an error with %q", err, want)
	}
}

func request(path, decoder string) analysis.Request {
	return analysis.Request{Paths: []string{path}, Protocol: "rhythm", Decoders: []string{decoder}, Permutations: analysis.QuickOnly, NoControls: true}
}

func train(t *testing.T, path, decoder string) *Model {
	t.Helper()
	m, err := Train(t.Context(), request(path, decoder))
	check(t, err)
	return m
}

func predict(t *testing.T, m *Model, paths ...string) *Prediction {
	t.Helper()
	p, err := m.Predict(t.Context(), paths...)
	check(t, err)
	return p
}

func saved(t *testing.T, m *Model) (*Model, string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a"+Extension)
	check(t, m.Save(path))
	loaded, err := Load(path)
	check(t, err)
	return loaded, path
}

func open(t *testing.T, path string) (*eeg.Recording, [][]float32) {
	r, err := formats.Open(path)
	check(t, err)
	t.Cleanup(func() { r.Close() })
	data := make([][]float32, len(r.Channels))
	for c := range data {
		data[c] = make([]float32, r.Samples)
	}
	check(t, r.ReadSamples(data, 0))
	return r, data
}

func mentions(warnings []string, want string) bool {
	return strings.Contains(strings.Join(warnings, "\n"), want)
}

func TestEveryDecoderSurvivesSaving(t *testing.T) {
	first, later := session(t, 12, 20, 1), session(t, 6, 20, 2)
	for _, kind := range catalog.All {
		if kind.Costly {
			continue // its own tests save a small network
		}
		t.Run(kind.Name, func(t *testing.T) {
			m, err := fit(t.Context(), request(first, kind.Name))
			check(t, err)
			loaded, _ := saved(t, m)
			want := predict(t, m, later)
			if got := predict(t, loaded, later); !reflect.DeepEqual(got, want) || got.Results[0].Trials != 2*len(m.About.Classes) {
				t.Errorf("got %+v, want %+v", got, want)
			}
		})
	}
}

func TestPredictNeverFlatters(t *testing.T) {
	first, later := session(t, 15, 20, 1), session(t, 9, 20, 2)
	m := train(t, first, "tangent")
	p := predict(t, m, later)
	if s := p.Results[0]; !m.Info().Significant || !p.Significant || s.Accuracy != 1 || math.Abs(s.PValue*math.Pow(3, 9)-1) > 1e-6 {
		t.Errorf("nine of nine right should give p = 3⁻⁹: %+v", p)
	}
	if p.Warnings == nil {
		t.Error("no warnings would be null in JSON, and not an empty list")
	}
	text, err := os.ReadFile(first)
	check(t, err)
	renamed := write(t, "renamed.csv", text)
	if p := predict(t, m, renamed); p.Significant || !mentions(p.Warnings, "inflated") {
		t.Errorf("on its own training: %+v", p)
	}
	if p := predict(t, m, renamed, later); p.Results[0].Trials != 9 || !mentions(p.Warnings, "left out") {
		t.Errorf("on old and new trials: %+v", p)
	}
	if p := predict(t, m, later, session(t, 9, 20, 2)); p.Results[0].Trials != 9 || !mentions(p.Warnings, "a copy of") {
		t.Errorf("on a recording and its copy: %+v", p)
	}
	random := rand.New(rand.NewPCG(6, 6))
	oneClass := func(class int) string { return sessionOf(t, random, 6, 20, func(int) int { return class }) }
	for _, paths := range [][]string{{oneClass(0), oneClass(1)}, {sessionOf(t, random, 12, 20, func(trial int) int { return trial / 6 })}} {
		if p := predict(t, m, paths...); p.Results[0].Accuracy != 1 || p.Significant || !mentions(p.Warnings, "2 blocks") {
			t.Errorf("on one block a class: %+v", p)
		}
	}
	if p := predict(t, m, session(t, 1, 20, 3)); p.Significant || !mentions(p.Warnings, "no trial of") {
		t.Errorf("on one trial: %+v", p)
	}
	guessing, _ := saved(t, train(t, session(t, 15, 0, 4), "tangent"))
	if p := predict(t, guessing, session(t, 9, 0, 5)); p.Significant || !mentions(p.Warnings, "not above chance") {
		t.Errorf("on noise: %+v", p)
	}
}

func TestRefusesAnotherRig(t *testing.T) {
	m := train(t, session(t, 12, 20, 1), "tangent")
	rig := []eeg.Channel{{Name: "Status"}, {Name: "p4"}, {Name: "P3"}, {Name: "C4"}, {Name: "C3"}}
	check(t, m.Check(testRateHz, rig))
	refused(t, m.Check(256, rig), "trained at 128 Hz")
	refused(t, m.Check(testRateHz, rig[:3]), "lacks 2 of the model's 4 channels (C3, C4)")
	_, err := m.Segments(testRateHz, rig)
	refused(t, err, "cannot spell")
}

func TestRealMotorImagery(t *testing.T) {
	folder := os.Getenv("PARADIGM_TESTDATA")
	if folder == "" {
		t.Skip("PARADIGM_TESTDATA does not name the folder of real recordings")
	}
	run := func(n string) string { return filepath.Join(folder, "motor-imagery", "S001R"+n+".edf") }
	m, err := Train(t.Context(), analysis.Request{
		Paths: []string{run("06"), run("10")}, Classes: []string{"T1", "T2"}, Window: analysis.Window{From: 0.5, To: 3.5},
		Permutations: analysis.QuickOnly, NoControls: true,
	})
	check(t, err)
	if s := predict(t, m, run("14")).Results[0]; s.Trials != 15 || s.Accuracy < 0.75 {
		t.Errorf("%.0f%% of %d trials", 100*s.Accuracy, s.Trials)
	}
}
