package deng

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/decoder/decodertest"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/kernel"
)

func TestContract(t *testing.T) {
	for _, d := range []decoder.Decoder{MatchedFilter, HHT, TemporalLDA, SpectralLDA} {
		t.Run(d.Name, func(t *testing.T) { decodertest.Contract(t, d) })
	}
}

// bursts gives class k a burst every 1.5/(k+1) s, gliding from 8 to 14 Hz.
func bursts(amplitude float64, locked bool) func(int, float64, float64) float64 {
	return func(class int, seconds, phase float64) float64 {
		const length = 0.3
		if locked {
			phase = 0
		}
		t := math.Mod(seconds, 1.5/float64(class+1))
		if t > length {
			return 0
		}
		return amplitude * math.Sqrt(math.Sin(math.Pi*t/length)) * math.Sin(2*math.Pi*(8+10*t)*t+phase)
	}
}

func rhythms(d decoder.Decoder, effect func(int, float64, float64) float64) decodertest.Study {
	return decodertest.Study{Classes: 3, PerClass: 20, Channels: 6, RateHz: d.Needs.RateHz, Seconds: 3, Effect: effect}
}

func TestFindsRhythms(t *testing.T) {
	for _, c := range []struct {
		decoder.Decoder
		effect func(int, float64, float64) float64
	}{
		{MatchedFilter, bursts(4, false)}, {HHT, bursts(6, false)}, {TemporalLDA, bursts(2, true)}, {SpectralLDA, bursts(2, true)},
	} {
		in, all := rhythms(c.Decoder, c.effect).Make(nil)
		if got := decodertest.Accuracy(t, c.Decoder, in, all); got < 0.8 {
			t.Errorf("%s scores %.2f on a clear effect", c.Name, got)
		}
		in, all = rhythms(c.Decoder, nil).Make(nil)
		if got := decodertest.Accuracy(t, c.Decoder, in, all); got > 0.5 {
			t.Errorf("%s scores %.2f on noise", c.Name, got)
		}
	}
}

func TestUnequalClassesAreNotFavoured(t *testing.T) {
	for _, d := range []decoder.Decoder{MatchedFilter, TemporalLDA} {
		study := rhythms(d, nil)
		study.Classes, study.PerClass = 2, 80
		in, all := study.Make(nil)
		var test []int
		for i := range all.Trials {
			if i >= 100 || i >= 30 && all.Labels[i] == 1 {
				test = append(test, i)
			}
		}
		fitted, _ := decodertest.Prepare(t, d, in).Fit(t.Context(), all.Without(test))
		small := 0
		for _, i := range test {
			small += decoder.Best(fitted.Scores(i))
		}
		if share := float64(small) / float64(len(test)); share < 0.25 || share > 0.75 {
			t.Errorf("%s gives %.2f of noise trials to a class with 15 of 65 training trials", d.Name, share)
		}
	}
}

func TestMatchedFiltersAnswerOnlyToTheirOwnMean(t *testing.T) {
	in, all := rhythms(MatchedFilter, bursts(3, false)).Make(nil)
	s := decodertest.Prepare(t, MatchedFilter, in).(*matchedSession)
	filters, means := s.matchedFilters(all), all.Means(s.features)
	for a := range means.Rows {
		for b := range means.Rows {
			want := 0.0
			if a == b {
				want = 1
			}
			if got := kernel.Dot(part(filters.Weights[a], 2, 6), part(means.Row(b), 2, 6)); math.Abs(float64(got)-want) > 1e-3 {
				t.Errorf("filter %d answers %g to mean %d", a, got, b)
			}
		}
	}
}

func TestIdleChannelsDoNotDrownTheEffect(t *testing.T) {
	study := rhythms(MatchedFilter, nil)
	study.Channels, study.PerClass, study.Seconds = 32, 100, 1.5
	in, all := study.Make(nil)
	effect := bursts(40, false)
	for i, e := range in.Epochs {
		for s := range e.Samples {
			e.Row(0)[s] += float32(effect(all.Labels[i], float64(s)/in.RateHz, float64(i)))
		}
	}
	plain, err := decodertest.Prepare(t, MatchedFilter, in).(decoder.Publisher).AsPublished(t.Context(), all)
	if got := decodertest.Accuracy(t, MatchedFilter, in, all); got < 0.95 || plain.Accuracy > 0.7 || err != nil {
		t.Errorf("the weighted sum scores %.2f, the plain one %.2f (%v)", got, plain.Accuracy, err)
	}
}

func TestOneSplitIsCalledFairOnlyWhereItIs(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*decoder.Training)
		want   string
	}{
		"mixed classes":    {func(*decoder.Training) {}, "as fair as the headline"},
		"a block a class":  {func(all *decoder.Training) { all.Groups = all.Labels }, "fall on both sides"},
		"one larger class": {func(all *decoder.Training) { clear(all.Labels[9:]) }, "the largest class"},
	} {
		in, all := rhythms(MatchedFilter, nil).Make(nil)
		c.change(&all)
		p, err := decodertest.Prepare(t, MatchedFilter, in).(decoder.Publisher).AsPublished(t.Context(), all)
		if err != nil || !strings.Contains(p.Why, c.want) || strings.Contains(p.Why, "fair") != strings.Contains(c.want, "fair") {
			t.Errorf("with %s: %q, %v", name, p.Why, err)
		}
	}
}

func TestLagsFollowTheRate(t *testing.T) {
	if got := scaledLags(1024, 6144); !slices.Equal(got, []int{2, 4, 10, 20, 40, 80, 120, 250, 400, 512}) {
		t.Errorf("at 1024 Hz: %v", got)
	}
	if got := scaledLags(128, 110); !slices.Equal(got, []int{1, 3, 5, 10, 15, 31, 50}) {
		t.Errorf("at 128 Hz, in a short window: %v", got)
	}
}

func TestHHTSaysWhatItAdapted(t *testing.T) {
	var notes []string
	study := rhythms(HHT, nil)
	study.Channels, study.PerClass = 2, 3
	in, _ := study.Make(&notes)
	in.Baseline = nil
	decodertest.Prepare(t, HHT, in)
	if text := strings.Join(notes, " "); !strings.Contains(text, "no baseline") || !strings.Contains(text, "only 2 independent") {
		t.Errorf("notes: %q", notes)
	}
}

func TestHeardClicksKeepTheImageryComponents(t *testing.T) {
	imagery, _ := rhythms(HHT, bursts(6, false)).Make(nil)
	clicks, _ := rhythms(HHT, nil).Make(nil)
	clicks.Main = func(context.Context) (*epoch.Set, error) { return imagery.Set, nil }
	want, got := decodertest.Prepare(t, HHT, imagery).(*hhtSession), decodertest.Prepare(t, HHT, clicks).(*hhtSession)
	if !slices.EqualFunc(want.Filters, got.Filters, slices.Equal) || floats.Equal(want.x[0], got.x[0]) {
		t.Error("the clicks should have the imagery's filters, and features of their own")
	}
}

func TestComponentsPassOverALooseElectrode(t *testing.T) {
	study := rhythms(HHT, nil)
	study.Channels, study.PerClass = denseCap, 4
	in, _ := study.Make(nil)
	for i, e := range in.Epochs {
		for s := range e.Samples {
			e.Row(3)[s] += float32(100 * math.Sin(0.4*float64(s)+float64(i)))
		}
	}
	components, err := chooseComponents(t.Context(), in)
	if err != nil || len(components) != keptComponents {
		t.Fatal(len(components), err)
	}
	for _, c := range components {
		if c.Map[3]*c.Map[3] > kernel.Dot(c.Map, c.Map)/2 {
			t.Errorf("kept the map %v", c.Map)
		}
	}
}
