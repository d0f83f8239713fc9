package ica

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"paradigm/analysis/internal/filter"
	"paradigm/analysis/internal/kernel"
	"paradigm/assets"
	"paradigm/eeg/formats"
)

const (
	testRateHz  = 128
	testSamples = 120 * testRateHz
)

var testNames = []string{"Fp1", "Fp2", "AF3", "AF4", "F7", "F3", "Fz", "F4", "F8", "FC5", "FC6", "T7", "C3", "Cz", "C4", "T8", "P7", "P3", "Pz", "P4", "P8", "O1", "O2"}

func positionsOf(names []string) (positions [][3]float64) {
	for _, name := range names {
		p, _ := assets.Electrode(name)
		positions = append(positions, [3]float64{p.X, p.Y, p.Z})
	}
	return positions
}

func label(t testing.TB, d *Decomposition, segments []kernel.Matrix, sensors Sensors) []Component {
	t.Helper()
	components, err := d.Label(t.Context(), segments, sensors)
	if err != nil {
		t.Fatal(err)
	}
	return components
}

// head mixes sources on to testNames.
type head struct {
	x      kernel.Matrix
	random *rand.Rand
}

// add gives a source a round patch of the scalp, of a radius in units of the head's.
func (h head) add(source []float32, at string, radius, microvolts float64) {
	centre := positionsOf([]string{at})[0]
	for c, p := range positionsOf(testNames) {
		d := math.Hypot(math.Hypot(p[0]-centre[0], p[1]-centre[1]), p[2]-centre[2]) / radius
		kernel.Axpy(h.x.Row(c), float32(microvolts*math.Exp(-d*d)), source)
	}
}

// noise is white for a pole of 0, slower above and faster below. It waxes and wanes.
func (h head) noise(pole float64) []float32 {
	x, v, gain := make([]float32, testSamples), 0.0, 1.0
	for t := range x {
		if t%testRateHz == 0 {
			gain = math.Exp(h.random.NormFloat64() / 2)
		}
		v = pole*v + math.Sqrt(1-pole*pole)*gain*h.random.NormFloat64()
		x[t] = float32(v)
	}
	return x
}

func brain() head {
	h := head{kernel.NewMatrix(len(testNames), testSamples), rand.New(rand.NewPCG(7, 7))}
	for _, at := range []string{"Fz", "F3", "F4", "C3", "C4", "Cz", "P3", "P4", "O1", "O2", "T7", "T8"} {
		h.add(h.noise(0.85), at, 0.8, 8)
	}
	for i := range h.x.Data {
		h.x.Data[i] += float32(h.random.NormFloat64())
	}
	return h
}

func TestLabelsPlantedArtefacts(t *testing.T) {
	h := brain()
	blinks, gaze, muscle := make([]float32, testSamples), make([]float32, testSamples), h.noise(-0.5)
	for from := 50; from+40 < testSamples; from += 200 + h.random.IntN(500) {
		for k := range 40 {
			blinks[from+k] = float32(1-math.Cos(2*math.Pi*float64(k)/40)) / 2
		}
	}
	for i := 1; i < testSamples; i++ {
		if gaze[i] = 0.97 * gaze[i-1]; h.random.IntN(testRateHz) == 0 {
			gaze[i] += float32(h.random.NormFloat64())
		}
	}
	h.add(blinks, "Fpz", 0.7, 200)
	h.add(gaze, "AF7", 0.5, 40)
	h.add(gaze, "AF8", 0.5, -40)
	h.add(muscle, "T8", 0.3, 12)
	eog, emg := kernel.View(2, testSamples, slices.Concat(blinks, gaze)), kernel.View(1, testSamples, muscle)

	segments := []kernel.Matrix{h.x}
	d := fit(t, Options{}, segments...)
	sources := d.Sources(h.x)
	for name, c := range map[string]struct {
		sensors Sensors
		want    [3]Kind
	}{
		"positions":   {Sensors{Positions: positionsOf(testNames)}, [3]Kind{Blink, EyeMovement, Muscle}},
		"EOG and EMG": {Sensors{EOG: []kernel.Matrix{eog}, EMG: []kernel.Matrix{emg}}, [3]Kind{Blink, EyeMovement, Muscle}},
		"flat EOG":    {Sensors{EOG: []kernel.Matrix{kernel.NewMatrix(1, testSamples)}}, [3]Kind{Blink, "", Muscle}},
		"nothing":     {Sensors{}, [3]Kind{Blink, "", Muscle}},
	} {
		c.sensors.RateHz = testRateHz
		want := make([]Kind, sources.Rows)
		for i, planted := range [][]float32{blinks, gaze, muscle} {
			row, _ := closest(sources, planted)
			want[row] = c.want[i]
		}
		for i, got := range label(t, d, segments, c.sensors) {
			if got.Kind != want[i] {
				t.Errorf("with %s, component %d is %q, want %q. %s", name, i, got.Kind, want[i], got.Reason)
			}
		}
	}
}

func TestKeepsBrainAndGivesItsSpectrum(t *testing.T) {
	segments := []kernel.Matrix{brain().x}
	components := label(t, fit(t, Options{}, segments...), segments, Sensors{RateHz: testRateHz, Names: testNames, Positions: positionsOf(testNames)})
	if removed := artefacts(components); removed != nil {
		t.Errorf("components %v go, though there is no artefact", removed)
	}
	weakest, variance := components[len(components)-1], 0.0
	for _, db := range weakest.SpectrumDB {
		variance += math.Pow(10, db/10) * weakest.SpectrumStepHz
	}
	if math.Abs(variance-1) > 0.06 || len(weakest.TimeCourse) != 10*testRateHz {
		t.Errorf("the spectrum sums to %.2f, want 1; the time course has %d samples", variance, len(weakest.TimeCourse))
	}
}

func TestFindsRealBlinksAndLittleElse(t *testing.T) {
	folder := os.Getenv("PARADIGM_TESTDATA")
	if folder == "" {
		t.Skip("PARADIGM_TESTDATA does not name the folder of real recordings")
	}
	r, err := formats.Open(filepath.Join(folder, "motor-imagery", "S001R06.edf"))
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	x, rows, sensors := kernel.NewMatrix(64, r.Samples), make([][]float32, len(r.Channels)), Sensors{RateHz: r.RateHz}
	for c := range x.Rows {
		rows[c], sensors.Names = x.Row(c), append(sensors.Names, r.Channels[c].Name)
	}
	if err := r.ReadSamples(rows, 0); err != nil {
		t.Fatal(err)
	}
	for c := range x.Rows {
		filter.BandPass(1, 0, r.RateHz).Apply(x.Row(c), x.Row(c))
	}
	d := fit(t, Options{}, x)
	for _, sensors.Positions = range [][][3]float64{nil, positionsOf(sensors.Names)} {
		components, blinks := label(t, d, []kernel.Matrix{x}, sensors), 0
		for _, i := range artefacts(components) {
			t.Log(i, components[i].Reason)
			if c := components[i]; c.Kind == Blink && sensors.Names[slices.Index(c.Map, slices.Max(c.Map))][:2] == "Fp" {
				blinks++
			}
		}
		if removed := len(artefacts(components)); blinks != 1 || removed > 6 {
			t.Errorf("%d blink components among %d removed; want 1 among at most 6", blinks, removed)
		}
	}
}

// artefacts lists the components that were given a Kind.
func artefacts(components []Component) []int {
	var indices []int
	for _, c := range components {
		if c.Kind != "" {
			indices = append(indices, c.Index)
		}
	}
	return indices
}
