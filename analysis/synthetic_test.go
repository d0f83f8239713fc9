package analysis

import (
	"cmp"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"paradigm/eeg"
	"paradigm/eeg/edf"
)

const (
	testRateHz   = 128
	trialSamples = 3 * testRateHz
)

var testChannels = []string{"Fp1", "Fp2", "F3", "F4", "C3", "C4", "P3", "P4", "O1", "O2", "T7", "T8", "Cz", "Pz"}

// synthetic is a recording of noise with a trial every 3 s. Its events are 21 and
// 22, and for a second after each the first class has a 20 Hz rhythm.
type synthetic struct {
	seed uint64
	// labels default to 30 shuffled trials, and channels to 6, before an EOG and an EMG.
	labels   []int
	channels int
	// effect is the rhythm's size against the noise, on the channel in, or on all the EEG.
	effect float64
	in     string
	// drift makes the noise grow by this factor over the recording.
	drift float64
	spoil func(r *eeg.Recording, data samples)
}

type samples [][]float32

func (s samples) Close() error { return nil }

func (s samples) ReadSamples(dst [][]float32, from int) error {
	for c, row := range dst {
		copy(row, s[c][from:])
	}
	return nil
}

func (s synthetic) write(t *testing.T, path string) string {
	t.Helper()
	random := rand.New(rand.NewPCG(s.seed, 99))
	if s.labels == nil {
		s.labels = slices.Repeat([]int{0, 1}, 15)
		random.Shuffle(30, func(a, b int) { s.labels[a], s.labels[b] = s.labels[b], s.labels[a] })
	}
	r := &eeg.Recording{RateHz: testRateHz, Samples: (len(s.labels) + 1) * trialSamples}
	for _, name := range testChannels[:cmp.Or(s.channels, 6)] {
		r.Channels = append(r.Channels, eeg.Channel{Name: name, Type: eeg.EEG, Unit: eeg.Microvolt})
	}
	r.Channels = append(r.Channels, eeg.Channel{Name: "EOG", Type: eeg.EOG, Unit: eeg.Microvolt}, eeg.Channel{Name: "EMG", Type: eeg.EMG, Unit: eeg.Microvolt})
	data := make(samples, len(r.Channels))
	for c := range data {
		data[c] = make([]float32, r.Samples)
		for i := range data[c] {
			data[c][i] = float32(10*random.NormFloat64()*(1+s.drift*float64(i)/float64(r.Samples)) + 20*math.Sin(2*math.Pi*50*float64(i)/testRateHz))
		}
	}
	for trial, class := range s.labels {
		at := (trial + 1) * trialSamples
		r.Events = append(r.Events, eeg.Event{Sample: at, Code: 21 + class})
		phase := 2 * math.Pi * random.Float64()
		for c, channel := range r.Channels {
			for i := 0; i < testRateHz && class == 0 && (channel.Name == s.in || s.in == "" && channel.Type == eeg.EEG); i++ {
				data[c][at+i] += float32(10 * s.effect * math.Sin(2*math.Pi*20*float64(i)/testRateHz+phase+float64(c)))
			}
		}
	}
	if r.SampleReader = data; s.spoil != nil {
		s.spoil(r, data)
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	file, err := os.Create(path)
	if err == nil {
		err = cmp.Or(edf.Write(file, r, "01"), file.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// file writes the recording as the first run of a study of its own.
func (s synthetic) file(t *testing.T) string { return s.run(t, t.TempDir(), "01", "01") }

func (s synthetic) run(t *testing.T, study, subject, number string) string {
	return s.write(t, filepath.Join(study, "sub-"+subject, "eeg", "sub-"+subject+"_task-test_run-"+number+"_eeg.bdf"))
}

func quickly(paths ...string) Request {
	return Request{Paths: paths, Classes: []string{"21", "22"}, Window: Window{0, 1}, Permutations: QuickOnly}
}

func analyze(t *testing.T, req Request) *Result {
	t.Helper()
	r, err := Analyze(t.Context(), req)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func trapNames(r *Result) (names []string) {
	for _, trap := range r.Traps {
		names = append(names, trap.Name)
	}
	return names
}
