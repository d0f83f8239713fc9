package tangent

import (
	"math"
	"testing"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/decoder/decodertest"
)

func TestContract(t *testing.T) { decodertest.Contract(t, Decoder) }

func TestTellsBandsApart(t *testing.T) {
	in, all := decodertest.Study{Classes: 3, PerClass: 15, Channels: 8, RateHz: 128, Seconds: 2, Effect: func(class int, seconds, phase float64) float64 {
		return 2 * math.Sin(2*math.Pi*[]float64{6, 18, 35}[class]*seconds+phase)
	}}.Make(nil)
	if got := decodertest.Accuracy(t, Decoder, in, all); got < 0.95 {
		t.Errorf("accuracy %v", got)
	}
}

func TestTheLargerClassIsNotFavoured(t *testing.T) {
	in, all := decodertest.Study{Classes: 2, PerClass: 150, Channels: 24, RateHz: 128, Seconds: 1}.Make(nil)
	var test []int
	seen := [2]int{}
	for i, class := range all.Labels {
		if seen[class]++; seen[class] > [2]int{60, 15}[class] {
			test = append(test, i)
		}
	}
	fitted, err := decodertest.Prepare(t, Decoder, in).Fit(t.Context(), all.Without(test))
	if err != nil {
		t.Fatal(err)
	}
	smaller := 0.0
	for _, i := range test {
		smaller += float64(decoder.Best(fitted.Scores(i))) / float64(len(test))
	}
	if smaller < 0.25 || smaller > 0.75 {
		t.Errorf("of trials of noise, %.2f go to the smaller class", smaller)
	}
}
