package decodertest

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/epoch"
)

// Prepare prepares d, and ends the test if it cannot.
func Prepare(tb testing.TB, d decoder.Decoder, in decoder.Input) decoder.Session {
	tb.Helper()
	s, err := d.Prepare(tb.Context(), in)
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

// Accuracy is what d scores in five folds.
func Accuracy(tb testing.TB, d decoder.Decoder, in decoder.Input, all decoder.Training) float64 {
	tb.Helper()
	s, right := Prepare(tb, d, in), 0
	for _, fold := range all.Folds(5, 0) {
		fitted, err := s.Fit(tb.Context(), all.Without(fold))
		if err != nil {
			tb.Fatal(err)
		}
		for _, i := range fold {
			if decoder.Best(fitted.Scores(i)) == all.Labels[i] {
				right++
			}
		}
	}
	return float64(right) / float64(len(all.Trials))
}

// Contract checks that d gives finite figures or a refusal on awkward sessions, and that
// a model read back from JSON scores as the fit that it came from.
func Contract(t *testing.T, d decoder.Decoder) {
	usual := Study{Classes: 3, PerClass: 5, Channels: 5, RateHz: d.Needs.RateHz, Seconds: 1}
	flat := func(e epoch.Epoch, _ int) { clear(e.Data) }
	cases := []struct {
		name   string
		change func(*Study)
		spoil  func(e epoch.Epoch, trial int)
		// blocks keeps each class's early trials together, and its late ones.
		blocks, mayRefuse bool
	}{
		{name: "noise"},
		{name: "two classes", change: func(s *Study) { s.Classes = 2 }},
		{name: "one channel", change: func(s *Study) { s.Channels = 1 }},
		{name: "two trials a class", change: func(s *Study) { s.PerClass = 2 }},
		{name: "two blocks a class", blocks: true},
		{name: "lowest rate", change: func(s *Study) { s.RateHz = d.Needs.MinRateHz }},
		{name: "odd length", change: func(s *Study) { s.Seconds = 67.5 / s.RateHz * math.Ceil(s.RateHz/128) }},
		{name: "short window", change: func(s *Study) { s.Seconds = 0.25 }, mayRefuse: true},
		{name: "two samples", change: func(s *Study) { s.Seconds = 2.5 / s.RateHz }, mayRefuse: true},
		{name: "one sample", change: func(s *Study) { s.Seconds = 1.5 / s.RateHz }, mayRefuse: true},
		{name: "many classes", change: func(s *Study) { s.Classes, s.PerClass = 9, 2 }},
		{name: "flat channel", spoil: func(e epoch.Epoch, _ int) { clear(e.Row(1)) }},
		{name: "duplicated channels", spoil: func(e epoch.Epoch, _ int) { copy(e.Row(1), e.Row(0)); copy(e.Row(2), e.Row(0)) }},
		{name: "flat trials", spoil: func(e epoch.Epoch, trial int) {
			if trial%3 == 0 {
				flat(e, trial)
			}
		}},
		{name: "one wild trial", spoil: func(e epoch.Epoch, trial int) {
			if trial == 4 {
				rescale(e, 1e6)
			}
		}},
		{name: "identical trials of a pure tone", spoil: func(e epoch.Epoch, _ int) {
			for i := range e.Data {
				e.Data[i] = float32(math.Sin(float64(i) / 2))
			}
		}},
		{name: "volts taken for microvolts", spoil: func(e epoch.Epoch, _ int) { rescale(e, 1e-6) }},
		{name: "nanovolts taken for microvolts", spoil: func(e epoch.Epoch, _ int) { rescale(e, 1e5) }},
		{name: "all flat", spoil: flat, mayRefuse: true},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			study := usual
			if c.change != nil {
				c.change(&study)
			}
			in, all := study.Make(nil)
			for i := 0; c.blocks && i < len(all.Labels); i++ {
				all.Groups = append(all.Groups, 2*all.Labels[i]+2*i/len(all.Labels))
			}
			for i := 0; c.spoil != nil && i < len(in.Epochs); i++ {
				c.spoil(in.Epochs[i], i)
				c.spoil(in.Baseline.Epochs[i], i)
			}
			s, err := d.Prepare(t.Context(), in)
			if err != nil {
				if !c.mayRefuse {
					t.Fatal(err)
				}
				return
			}
			checkModel(t, d, s, in, all)
			checkFigures(t, s, all)
		})
	}
}

func rescale(e epoch.Epoch, gain float32) {
	for i := range e.Data {
		e.Data[i] *= gain
	}
}

func checkModel(t *testing.T, d decoder.Decoder, s decoder.Session, in decoder.Input, all decoder.Training) {
	training := all.Without([]int{0, 1})
	if all.Groups != nil {
		training = all.Without(all.Folds(2, 0)[0])
	}
	fitted, err := s.Fit(t.Context(), training)
	if err != nil {
		t.Fatal(err)
	}
	again, _ := s.Fit(t.Context(), training)
	saved, err := json.Marshal(fitted.Model())
	if err != nil {
		t.Fatal(err)
	}
	model := d.NewModel()
	if err := json.Unmarshal(saved, model); err != nil {
		t.Fatal(err)
	}
	for i, e := range in.Epochs {
		want, got := fitted.Scores(i), model.Scores(e, in.Baseline.Epochs[i])
		if len(want) != len(all.Classes) || !slices.Equal(want, again.Scores(i)) {
			t.Fatalf("trial %d scores %v, and %v when fitted again", i, want, again.Scores(i))
		}
		for class := range want {
			if !(math.Abs(got[class]-want[class]) <= 1e-3*(1+math.Abs(want[class]))) {
				t.Fatalf("trial %d scores %v, and %v in the saved model", i, want, got)
			}
		}
	}
}

// checkFigures relies on encoding/json, which refuses NaN and infinities.
func checkFigures(t *testing.T, s decoder.Session, all decoder.Training) {
	if charter, ok := s.(decoder.Charter); ok {
		charts, err := charter.Charts(t.Context(), all)
		if _, notFinite := json.Marshal(charts); err != nil || notFinite != nil || len(charts) == 0 {
			t.Errorf("%d charts: %v, %v", len(charts), err, notFinite)
		}
	}
	if publisher, ok := s.(decoder.Publisher); ok {
		p, err := publisher.AsPublished(t.Context(), all)
		if _, notFinite := json.Marshal(p); err != nil || notFinite != nil || p.Accuracy < 0 || p.Accuracy > 1+1e-9 || p.Why == "" {
			t.Errorf("as published %v (%q): %v, %v", p.Accuracy, p.Why, err, notFinite)
		}
	}
}
