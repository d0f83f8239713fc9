package timing

import (
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"paradigm/eeg"
	"paradigm/eeg/bids"
	"paradigm/eeg/edf"
	"paradigm/eeg/internal/timeline"
)

// sensed returns a run whose class cues toggle a photodiode about 20 ms after
// their triggers, but for those from cue blindFrom on, and whose rests sound a
// burst after exactly 64 samples. onsets has the truth for each cue, or -1.
func sensed(blindFrom int) (r *eeg.Recording, cues []Cue, onsets []int) {
	rng := rand.New(rand.NewPCG(1, 6))
	cues = plan(1, 20, 1)
	r = recordingOf(amplifier{}.events(cues))
	r.Channels = []eeg.Channel{{Name: "Cz", Type: eeg.EEG}, {Name: "EXG1", Type: eeg.Misc}, {Name: "Photo", Type: eeg.Misc}, {Name: "Audio", Type: eeg.Misc}}
	data := make(timeline.Memory, 4)
	for c := range data {
		data[c] = make([]float32, r.Samples)
		for i := range data[c] {
			data[c][i] = float32(rng.NormFloat64())
		}
	}
	r.SampleReader = data
	step := float32(300)
	for i, e := range r.Events {
		at := -1
		switch e.Code {
		case 1, 2:
			if cues[i].Sensor = "Photo"; i < blindFrom {
				at = e.Sample + 31 + rng.IntN(21)
				for k := at; k < r.Samples; k++ {
					data[2][k] += step
				}
				step = -step
			}
		case 11:
			cues[i].Sensor, at = "Audio", e.Sample+64
			for k := range 40 {
				data[3][at+k] += float32(500 * math.Sin(0.6*(float64(k)+0.5)))
			}
		}
		onsets = append(onsets, at)
	}
	return r, cues, onsets
}

func TestSensorsPlaceEvents(t *testing.T) {
	r, cues, onsets := sensed(45)
	r.Events[5].Sample += 400 // a late code does not hide its onset
	a := mustCheck(t, r, Log{Cues: cues})
	for i, e := range a.Events {
		want, by := onsets[i], eeg.BySensor
		if want < 0 {
			if want, by = r.Events[i].Sample, eeg.ByTrigger; e.Sensor != "" {
				want += int(math.Round(a.Sensors[0].LagMs / 1000 * rateHz))
			}
		}
		if e.Sample != want || e.PlacedBy != by {
			t.Errorf("cue %d is at %d by %s, want %d by %s", i, e.Sample, e.PlacedBy, want, by)
		}
	}
	if got, want := a.Sensors[1], (Sensor{"Audio", 20, 20, 31.25, 0, 31.25, 31.25}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if a.Sensors[0].Seen != 15 || len(a.Flagged) != 6 || !strings.Contains(a.Warnings[1], "fallen off") {
		t.Errorf("%+v, %v, %q", a.Sensors[0], a.Flagged, a.Warnings)
	}
}

func TestMeasure(t *testing.T) {
	r, _, _ := sensed(math.MaxInt)
	for _, c := range []struct {
		options         Options
		events, sensors int
		lag             float64 // 0 for none
	}{
		{Options{}, 40, 2, 25.6},
		{Options{Sensor: "photo"}, 20, 1, 20},
		{Options{Codes: []string{"11"}}, 20, 1, 31.25},
		{Options{Sensor: "Audio", Codes: []string{"10", "11"}}, 40, 1, 31.25},
		{Options{Sensor: "EXG1"}, 62, 1, 0},
	} {
		a, err := Measure(r, c.options)
		if err != nil {
			t.Fatal(err)
		}
		if len(a.Events) != c.events || len(a.Sensors) != c.sensors || (a.LagMs == nil) != (c.lag == 0) || a.LagMs != nil && math.Abs(*a.LagMs-c.lag) > 1.5 {
			t.Errorf("%+v: %d events, %+v", c.options, len(a.Events), a.Sensors)
		}
	}
	for want, options := range map[string]Options{"Audio, Photo": {Sensor: "Erg1"}, "1, 2, 10, 11": {Codes: []string{"9"}}, "no sensor": {Codes: []string{"10"}}} {
		if _, err := Measure(r, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q in it", options, err, want)
		}
	}
}

func TestStoredAudit(t *testing.T) {
	r, cues, _ := sensed(math.MaxInt)
	run := bids.Run{Root: t.TempDir(), Subject: "01", Task: "flash", Number: 1}
	if err := bids.Create(run.RecordingPath(), func(w io.Writer) error { return edf.Write(w, r, "01") }); err != nil {
		t.Fatal(err)
	}
	stored, path := mustCheck(t, r, Log{Cues: cues}), filepath.Join(run.ResultsDir(), FileName)
	if err := stored.Save(path); err != nil {
		t.Fatal(err)
	}
	if a, err := Of(run.RecordingPath(), Options{}); err != nil || !reflect.DeepEqual(a, stored) {
		t.Errorf("got %+v, %v; want the stored audit", a, err)
	}
	if a, err := Of(run.RecordingPath(), Options{Sensor: "Audio"}); err != nil || a.Sensors[0] != stored.Sensors[1] {
		t.Errorf("got %+v, %v; want %+v", a, err, stored.Sensors[1])
	}
	for content, want := range map[string]string{`{"version": 2, "events": 1}`: "newer", `{"version": 1, "ev`: "damaged", `{}`: "no timing audit"} {
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := Load(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q in it", content, err, want)
		}
	}
}
