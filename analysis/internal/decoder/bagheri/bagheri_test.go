package bagheri

import (
	"math"
	"slices"
	"testing"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/decoder/decodertest"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/kernel"
	"paradigm/assets"
)

func TestContract(t *testing.T) { decodertest.Contract(t, FBCSP) }

var study = decodertest.Study{Classes: 4, PerClass: 15, Channels: 12, RateHz: 240, Seconds: 2}

func TestFindsARhythmForEachClass(t *testing.T) {
	s := study
	s.Effect = func(class int, seconds, phase float64) float64 {
		return math.Sin(2*math.Pi*float64(6+4*class)*seconds + phase)
	}
	in, all := s.Make(nil)
	if got := decodertest.Accuracy(t, FBCSP, in, all); got < 0.85 {
		t.Errorf("scores %.2f", got)
	}
}

func TestOnlyAsPublishedBeatsChanceOnNoise(t *testing.T) {
	in, all := study.Make(nil)
	headline := decodertest.Accuracy(t, FBCSP, in, all)
	published, err := decodertest.Prepare(t, FBCSP, in).(decoder.Publisher).AsPublished(t.Context(), all)
	if err != nil || headline > 0.37 || published.Accuracy < 0.4 {
		t.Errorf("headline %.2f, as published %.2f, %v", headline, published.Accuracy, err)
	}
}

func tone(hz float64) []float32 {
	x := make([]float32, 1200)
	for t := range x {
		x[t] = float32(math.Sin(2 * math.Pi * hz * float64(t) / 240))
	}
	return x
}

func TestFilterBankPutsAToneInItsBand(t *testing.T) {
	for band := range bands {
		var energy []float64
		var total float64
		for _, x := range (describer{RateHz: 240}).bandSpectra(epoch.Epoch{Channels: 1, Samples: 1200, Data: tone(float64(5 + 4*band))}) {
			energy = append(energy, float64(kernel.Dot(x.Data, x.Data)))
			total += energy[len(energy)-1]
		}
		if energy[band] < 0.99*total {
			t.Errorf("band %d: %v", band, energy)
		}
	}
}

func TestMuscleRule(t *testing.T) {
	for amplitude, want := range map[float32]bool{0.65: false, 0.75: true} {
		x := tone(22)
		kernel.Axpy(x, amplitude, tone(27))
		if looksLikeMuscle(x, 240) != want {
			t.Errorf("a power ratio of %.2f should give %v", amplitude*amplitude, want)
		}
	}
}

func TestCentralChannels(t *testing.T) {
	for _, c := range assets.Caps() {
		noted := false
		var names []string
		for _, i := range centralChannels(c.Channels, func(string, ...any) { noted = true }) {
			names = append(names, c.Channels[i])
		}
		slices.Sort(names)
		whole := slices.Equal(names, slices.Sorted(slices.Values(paperChannels)))
		if noted == whole || len(slices.Compact(names)) != min(10, len(c.Channels)) || slices.Contains(c.Channels, "CP3") && !whole {
			t.Errorf("%s: picked %v, noted %v", c.Name, names, noted)
		}
	}
}
