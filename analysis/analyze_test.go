package analysis

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"paradigm/eeg"
)

func asJSON[T any](t *testing.T, value T) string {
	t.Helper()
	data, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestAnEffectIsFoundQuicklyAndThenByPermutation(t *testing.T) {
	req := quickly(synthetic{effect: 1}.file(t))
	var quick *Result
	req.Permutations, req.Quick = 0, func(r *Result) { quick = r }
	r := analyze(t, req)
	if r.Sentence != "Classes 21 and 22 can be told apart: 100% of 30 trials, chance 50%, p = 0.0074." || !r.Significant || len(r.Traps) > 0 {
		t.Errorf("%s Traps: %v", r.Sentence, r.Traps)
	}
	if s := r.Results[0]; s.Decoder != "tangent" || s.Permutations != 135 || s.Confusion[0][0] != 15 || s.Kappa != 1 || r.Cleaning.MainsHz != 50 || r.Cleaning.AverageReference {
		t.Errorf("%+v after %+v", s, r.Cleaning)
	}
	if s := quick.Results[0]; !quick.Significant || s.Permutations != 0 || math.Abs(s.PValue-math.Pow(0.5, 15)) > 1e-9 {
		t.Errorf("the quick result is %+v", s)
	}
}

func TestChanceSaysWhatCouldHaveBeenFound(t *testing.T) {
	r := analyze(t, quickly(synthetic{}.file(t)))
	advice := strings.Join(r.Advice, " ")
	if r.Significant || !strings.Contains(r.Sentence, "could not be told apart") || !strings.Contains(advice, "four times in five") || !strings.Contains(advice, "No response to the cues") {
		t.Errorf("%s %s", r.Sentence, advice)
	}
}

func TestTheSameFiguresOnAnyNumberOfCores(t *testing.T) {
	req := quickly(synthetic{effect: 0.3, channels: 14}.file(t))
	req.Decoders, req.Permutations, req.Yield = []string{"dwt", "tangent"}, 60, true
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := asJSON(t, analyze(t, req))
	runtime.GOMAXPROCS(5)
	if five := asJSON(t, analyze(t, req)); one != five {
		t.Error("one core and five disagree")
	}
}

func TestCancelling(t *testing.T) {
	req := quickly(synthetic{effect: 1, channels: 14}.file(t))
	req.Permutations = 0
	for _, stage := range []string{"Checking channels", "Finding artefacts", "Decoding", "Control", "Permuting"} {
		ctx, cancel := context.WithCancel(t.Context())
		req.Progress = func(p Progress) {
			if strings.HasPrefix(p.Stage, stage) {
				cancel()
			}
		}
		if r, err := Analyze(ctx, req); r != nil || !errors.Is(err, context.Canceled) {
			t.Errorf("cancelling at %q gives %v", stage, err)
		}
		cancel()
	}
}

func TestRefusalsSayWhatIsThere(t *testing.T) {
	usual := synthetic{}.file(t)
	for name, c := range map[string]struct {
		req  Request
		want string
	}{
		"no events":      {quickly(synthetic{spoil: func(r *eeg.Recording, _ samples) { r.Events = nil }}.file(t)), "93 s of 8 channels at 128 Hz"},
		"few trials":     {quickly(synthetic{labels: []int{0, 1, 0, 1, 0, 0, 0}}.file(t)), `"21" has 5, "22" has 2`},
		"unknown class":  {Request{Paths: []string{usual}, Classes: []string{"21", "9"}}, `"21" (15 times), "22" (15 times)`},
		"one class":      {Request{Paths: []string{usual}, Classes: []string{"21"}}, "two classes or more"},
		"a class twice":  {Request{Paths: []string{usual}, Classes: []string{"21", "22+21"}}, "the same events"},
		"long window":    {Request{Paths: []string{usual}, Window: Window{0, 500}}, "off the recording"},
		"window of NaN":  {Request{Paths: []string{usual}, Window: Window{0, math.NaN()}}, "must last"},
		"a file twice":   {quickly(usual, usual), "named twice"},
		"no decoder":     {Request{Paths: []string{usual}, Decoders: []string{"magic"}}, "choose from tangent"},
		"other protocol": {Request{Paths: []string{usual}, Protocol: "rhythm"}, `Its events are "21"`},
		"all flat": {quickly(synthetic{spoil: func(_ *eeg.Recording, data samples) {
			for _, row := range data {
				clear(row)
			}
		}}.file(t)), "no usable EEG channel"},
	} {
		if _, err := Analyze(t.Context(), c.req); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestBadChannelsAndTrialsAreDropped(t *testing.T) {
	r := analyze(t, quickly(synthetic{effect: 1, channels: 14, spoil: func(r *eeg.Recording, data samples) {
		clear(data[1])
		copy(data[3], data[2])
		for i := range data[4] {
			data[4][i] *= 20
		}
		for i := range 20 {
			data[6][r.Events[7].Sample+30+i] += 900
		}
		data[5][r.Events[9].Sample+5] = float32(math.NaN())
	}}.file(t)))
	var dropped []string
	for _, c := range r.Cleaning.Channels {
		if c.Dropped {
			dropped = append(dropped, c.Name+" is "+c.Proposed[:5])
		}
	}
	if !slices.Equal(dropped, []string{"Fp2 is flat ", "F4 is a cop", "C3 is noisy"}) {
		t.Errorf("dropped %q", dropped)
	}
	if !r.Cleaning.Trials[7].Dropped || r.Results[0].Trials != 28 || !r.Significant || asJSON(t, r) == "" {
		t.Errorf("%s %+v", r.Sentence, r.Cleaning.Trials)
	}
}

func TestACopiedRecordingIsNotTestedOnItself(t *testing.T) {
	if r := analyze(t, quickly(synthetic{}.file(t), synthetic{}.file(t))); r.Results[0].Trials != 30 || r.Significant {
		t.Error(r.Sentence)
	}
}

// Another format rounds the samples in another way.
func TestAConvertedRecordingIsNotTestedOnItself(t *testing.T) {
	converted := synthetic{spoil: func(_ *eeg.Recording, data samples) {
		for _, row := range data {
			for i, v := range row {
				row[i] = float32(math.Round(float64(v)*10) / 10)
			}
		}
	}}
	if r := analyze(t, quickly(synthetic{}.file(t), converted.file(t))); r.Results[0].Trials != 30 || r.Significant {
		t.Error(r.Sentence)
	}
}

func TestNothingOutsideAWindowReachesIt(t *testing.T) {
	// A gap cuts one trial, and the class is written large just outside every window.
	r := analyze(t, quickly(synthetic{spoil: func(r *eeg.Recording, data samples) {
		r.Gaps = []eeg.Gap{{Sample: r.Events[3].Sample + 100, Length: 10}}
		for _, e := range r.Events {
			for _, row := range data[:6] {
				row[e.Sample-1] += float32(500 * (e.Code - 21))
				row[e.Sample+testRateHz] += float32(500 * (e.Code - 21))
			}
		}
	}}.file(t)))
	if r.Significant || r.Results[0].Trials != 29 {
		t.Error(r.Sentence)
	}
}

func TestPracticeAndVoidTrialsAreNeverDecoded(t *testing.T) {
	// A flash run without its study: only the codes tell which trials count.
	path := synthetic{effect: 1, spoil: func(r *eeg.Recording, _ samples) {
		events := []eeg.Event{{Sample: 1, Code: eeg.CodeStart}}
		for i, e := range r.Events {
			for j, code := range []int{1, e.Code - 10, 2, e.Code, 3, 4} {
				events = append(events, eeg.Event{Sample: e.Sample + 20*(j-3), Code: code})
			}
			if code := map[int]int{1: eeg.CodePause, 10: eeg.CodeVoid}[i]; code != 0 {
				events = append(events, eeg.Event{Sample: e.Sample + 200, Code: code})
			}
		}
		r.Events = events
	}}.write(t, filepath.Join(t.TempDir(), "loose.bdf"))
	r := analyze(t, Request{Paths: []string{path}, Decoders: []string{"tangent"}, Permutations: QuickOnly})
	var numbers []int
	for _, trial := range r.Cleaning.Trials {
		numbers = append(numbers, trial.Number)
	}
	if r.Settings.Protocol != "flash" || len(numbers) != 27 || numbers[0] != 3 || slices.Contains(numbers, 11) || !strings.HasPrefix(r.Sentence, "Left and right can") {
		t.Errorf("%s Trials %v", r.Sentence, numbers)
	}
}

func TestSurveyGivesTheDefaults(t *testing.T) {
	got, err := Survey(Request{Paths: []string{synthetic{}.file(t)}})
	if err != nil || !slices.Equal(got.Classes, []string{"21", "22"}) || got.Window != (Window{0, 3}) || got.Events[1] != (EventCount{"22", 22, 15}) {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestRealRecordings(t *testing.T) {
	data := os.Getenv("PARADIGM_TESTDATA")
	if data == "" {
		t.Skip("set PARADIGM_TESTDATA to test on real recordings")
	}
	imagery := func(runs ...string) Request {
		req := Request{Classes: []string{"T1", "T2"}, Window: Window{0.5, 3.5}}
		for _, run := range runs {
			req.Paths = append(req.Paths, filepath.Join(data, "motor-imagery", "S001R"+run+".edf"))
		}
		return req
	}
	for _, c := range []struct {
		req             Request
		trials, classes int
		least           float64
	}{
		{imagery("06", "10", "14"), 45, 2, 0.90},
		{imagery("04", "08", "12"), 45, 2, 0.77},
		{Request{Paths: []string{filepath.Join(data, "muse", "ssvep")}}, 96, 2, 0.85},
		{Request{Paths: []string{filepath.Join(data, "feis", "04-articulators.zip")}}, 160, 16, 0},
	} {
		r := analyze(t, c.req)
		if s := r.Results[0]; len(r.Cleaning.Trials) != c.trials || len(s.Classes) != c.classes || s.Accuracy < c.least || r.Significant != (c.least > 0) {
			t.Errorf("%s: %s", c.req.Paths[0], r.Sentence)
		}
	}
}
