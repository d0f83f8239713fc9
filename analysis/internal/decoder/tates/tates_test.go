package tates

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/decoder/decodertest"
	"paradigm/analysis/internal/reference"
)

func TestStatisticsAgreeWithSciPy(t *testing.T) {
	var want struct{ Coefficients, Statistics []float64 }
	reference.Load(t, &want)
	for i, got := range describe(want.Coefficients) {
		if math.Abs(float64(got)-want.Statistics[i]) > 1e-5 {
			t.Errorf("%s is %v, want %v", statistics[i], got, want.Statistics[i])
		}
	}
}

func TestBandsFollowTheRate(t *testing.T) {
	for from, want := range map[transform]int{{true, 256}: 42, {true, 160}: 18, {true, 128}: 13, {false, 256}: 7, {false, 128}: 6} {
		if got := len(from.bands()); got != want {
			t.Errorf("%+v has %d bands, want %d", from, got, want)
		}
	}
}

func TestContract(t *testing.T) {
	decodertest.Contract(t, WPD)
	decodertest.Contract(t, DWT)
}

func TestFindsANarrowRhythm(t *testing.T) {
	in, all := decodertest.Study{Classes: 2, PerClass: 20, Channels: 12, RateHz: 256, Seconds: 1.2, Effect: func(class int, seconds, phase float64) float64 {
		return 2 * float64(class) * math.Sin(2*math.Pi*79*seconds+phase)
	}}.Make(nil)
	if got := decodertest.Accuracy(t, WPD, in, all); got < 0.9 {
		t.Errorf("accuracy %v", got)
	}
	charts, err := decodertest.Prepare(t, WPD, in).(decoder.Charter).Charts(t.Context(), all)
	if err != nil {
		t.Fatal(err)
	}
	bars := charts[1].Bars
	if best := bars.Series[0].Values; best[slices.Index(bars.Labels, "78-80")] < floats.Max(best)-1e-9 {
		t.Errorf("bands %v score %v", bars.Labels, best)
	}
}

func TestThePublishedProcedureFlattersNoise(t *testing.T) {
	in, all := decodertest.Study{Classes: 2, PerClass: 21, Channels: 32, RateHz: 256, Seconds: 1.2}.Make(nil)
	published, err := decodertest.Prepare(t, WPD, in).(decoder.Publisher).AsPublished(t.Context(), all)
	if headline := decodertest.Accuracy(t, WPD, in, all); err != nil || published.Accuracy < 0.68 || headline > 0.68 {
		t.Errorf("as published %v, headline %v, error %v", published.Accuracy, headline, err)
	}
}

// BenchmarkFit is one fold of a flash session; a permutation has six.
func BenchmarkFit(b *testing.B) {
	in, all := decodertest.Study{Classes: 2, PerClass: 25, Channels: 64, RateHz: 256, Seconds: 1.2}.Make(nil)
	s, training := decodertest.Prepare(b, WPD, in), all.Without(all.Folds(paperFolds, 0)[0])
	for b.Loop() {
		if _, err := s.Fit(b.Context(), training); err != nil {
			b.Fatal(err)
		}
	}
}
