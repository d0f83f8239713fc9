package edf

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"paradigm/eeg"
	"paradigm/eeg/internal/fixture"
	"paradigm/eeg/internal/timeline"
)

func TestRecordsAreShortAndKeepTheRate(t *testing.T) {
	for _, rate := range []float64{10, 125, 160, 250, 256, 500, 512, 1000, 2048, 16384, 44100, 256.0278, 1e6 / 1953} {
		header, err := Header{RateHz: rate, Signals: []Signal{StatusSignal()}}.Encode()
		if err != nil {
			t.Fatal(err)
		}
		got := mustParse(t, string(header)).RateHz
		if n := RecordSamples(rate); float64(n) > rate/4 || math.Abs(got/rate-1) > 1e-7 || rate == math.Round(rate) && got != rate {
			t.Errorf("%g Hz: %d samples a record, read back as %g Hz", rate, n, got)
		}
	}
}

func TestAnySpanOfWhatWasStoredReadsBackExactly(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		h := Header{Subject: rapid.String().Draw(rt, "subject"), RateHz: rapid.SampledFrom([]float64{10, 250, 16384}).Draw(rt, "rate"), Records: 3}
		for range rapid.IntRange(1, 40).Draw(rt, "channels") {
			h.Signals = append(h.Signals, BioSemiSignal("C"+rapid.StringOf(rapid.RuneFrom([]rune("1é中\n\t\x00 "))).Draw(rt, "label")))
		}
		content, err := h.Encode()
		if err != nil || bytes.ContainsFunc(content[1:], func(r rune) bool { return r < ' ' || r > '~' }) {
			rt.Fatalf("%v, %q", err, content)
		}
		n, rng := RecordSamples(h.RateHz), rand.New(rand.NewPCG(1, 2))
		want := make([][]float32, len(h.Signals))
		for i := range h.Records * len(want) * n {
			v, c := rng.Int32N(1<<24)-1<<23, i/n%len(want)
			content, want[c] = append(content, byte(v), byte(v>>8), byte(v>>16)), append(want[c], float32(v)/32)
		}
		r := mustParse(t, string(content))
		from := rapid.IntRange(0, r.Samples).Draw(rt, "from")
		length := rapid.IntRange(0, r.Samples-from).Draw(rt, "length")
		got := make([][]float32, len(want))
		for c := range got {
			if rapid.Bool().Draw(rt, "wanted") {
				got[c] = make([]float32, length)
			}
		}
		if err := r.ReadSamples(got, from); err != nil {
			rt.Fatal(err)
		}
		for c := range got {
			if got[c] != nil && !slices.Equal(got[c], want[c][from:from+length]) {
				rt.Fatalf("channel %d differs", c)
			}
		}
		if r.ReadSamples(want, 1) == nil {
			rt.Fatal("read past the end")
		}
	})
}

func TestDecodeAgreesWithItsPlainTwin(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := rapid.SliceOfN(rapid.Byte(), 0, 200).Draw(t, "bytes")
		gain, bias := rapid.Float32Range(-9, 9).Draw(t, "gain"), rapid.Float32Range(-9, 9).Draw(t, "bias")
		got, want := make([]float32, len(b)/3), make([]float32, len(b)/3)
		decode24(got, b, gain, bias)
		if decode24Go(want, b, gain, bias); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestWriteRoundTrip(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		x := rapid.SliceOfN(rapid.Float32Range(-3e5, 3e5), 1, 300).Draw(rt, "values")
		want := eeg.Event{Sample: rapid.IntRange(0, len(x)-1).Draw(rt, "sample"), Label: "a" + rapid.StringMatching(`[\x00\x14é中+]*`).Draw(rt, "label") + "z"}
		source := &eeg.Recording{SampleReader: timeline.Memory{x}, RateHz: rapid.Float64Range(4, 999).Draw(rt, "rate"), Samples: len(x),
			Channels: []eeg.Channel{{Name: "Cz", Type: eeg.EEG, Unit: eeg.Microvolt}}, Events: []eeg.Event{want}}
		var b bytes.Buffer
		if err := Write(&b, source, "01"); err != nil {
			rt.Fatal(err)
		}
		r := mustParse(t, b.String())
		if len(r.Events) != 1 || r.Events[0].Sample != want.Sample || len(r.Events[0].Label) != len(want.Label) || len(r.Warnings) > 0 {
			rt.Fatalf("events %v, warnings %q", r.Events, r.Warnings)
		}
		tolerance := 3e-7 * float64(1+max(slices.Max(x), -slices.Min(x)))
		for i, got := range fixture.Samples(t, r, 0, len(x))[0] {
			if math.Abs(float64(got-x[i])) > tolerance {
				rt.Fatalf("sample %d is %g, want %g", i, got, x[i])
			}
		}
	})
}

// Headsets stream counters and time stamps beside the EEG.
func TestWriteTakesHugeValuesButForEEG(t *testing.T) {
	for _, x := range [][]float32{{1.61e9, 1.62e9}, {1.7e12, 0}, {-2.55e7, 3}, {99999999, 1}, {-9.99e9, -9.98e9}} {
		source := &eeg.Recording{SampleReader: timeline.Memory{x}, RateHz: 8, Samples: 2, Channels: []eeg.Channel{{Name: "Counter", Type: eeg.Misc}}}
		var b bytes.Buffer
		if err := Write(&b, source, "01"); err != nil {
			t.Fatal(err)
		}
		for i, got := range fixture.Samples(t, mustParse(t, b.String()), 0, 2)[0] {
			if math.Abs(float64(got-x[i])) > 1e-6*math.Abs(float64(x[0])) {
				t.Errorf("%v: sample %d is %g", x, i, got)
			}
		}
		source.Channels[0].Type = eeg.EEG
		fixture.Refused(t, Write(&b, source, "01"), "too wide")
	}
}

// BenchmarkSession opens and reads 15 minutes of 68 channels and Status at 2048 Hz.
func BenchmarkSession(b *testing.B) {
	h := Header{RateHz: 2048, Records: 3600, Signals: append(slices.Repeat([]Signal{BioSemiSignal("A")}, 68), StatusSignal())}
	header, _ := h.Encode()
	path := filepath.Join(b.TempDir(), "session.bdf")
	if err := os.WriteFile(path, append(header, make([]byte, 3600*69*512*3)...), 0o666); err != nil {
		b.Fatal(err)
	}
	open := func(b *testing.B, options Options) *eeg.Recording {
		r, err := Open(path, options)
		return fixture.Must(b, r, err)
	}
	for name, options := range map[string]Options{"open": {}, "open without triggers": {SkipTriggers: true}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				open(b, options).Close()
			}
		})
	}
	b.Run("read", func(b *testing.B) {
		r := open(b, Options{SkipTriggers: true})
		block := fixture.Samples(b, r, 0, 4096)
		for b.Loop() {
			for from := 0; from < r.Samples; from += 4096 {
				if err := r.ReadSamples(block, from); err != nil {
					b.Fatal(err)
				}
			}
		}
	})
}
