package clock

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"paradigm/eeg"
)

// A quarter of an hour at 2048 Hz on a clock that is 100 ppm fast, and wanders by 2.
func takenAt(sample int) time.Duration {
	t := float64(sample) / 2048 / (1 + 100e-6)
	return time.Duration((t + 2e-6*150*math.Sin(t/150)) * 1e9)
}

func TestLatePacketsDoNotMoveEvents(t *testing.T) {
	const lag, samples = 7 * time.Millisecond, 15 * 60 * 2048
	for name, delay := range map[string]func(*rand.Rand) float64{
		"uniform":     func(r *rand.Rand) float64 { return 0.05 * r.Float64() },
		"exponential": func(r *rand.Rand) float64 { return min(0.05, 0.01*r.ExpFloat64()) },
		"mostly late": func(r *rand.Rand) float64 { return 0.05 * min(1, 5*r.Float64()) },
	} {
		for _, packet := range []int{4, 16, 64, 128} {
			rng, fit, log := rand.New(rand.NewPCG(1, uint64(packet))), New(2048, 1), Heading(2048, 1)
			var at time.Duration
			for last := packet - 1; last < samples; last += packet {
				at = max(at, takenAt(last)+lag+time.Duration(delay(rng)*1e9))
				if p, ok := fit.Add(Point{last, at}); ok {
					log = Entry{Kind: Taken, Sample: p.Sample, At: p.At}.AppendTo(log)
				}
				fit.Forget()
			}
			file, err := Read(bytes.NewReader(log))
			if err != nil {
				t.Fatal(err)
			}
			read := file.Fit
			var misses []int
			for sample := 100; sample < samples; sample += 1777 {
				misses = append(misses, read.Sample(takenAt(sample)+lag)-sample)
			}
			slices.Sort(misses)
			middle, far := misses[len(misses)/2], 0
			for _, miss := range misses {
				if max(miss-middle, middle-miss) > 2 { // samples, which is 0.98 ms
					far++
				}
			}
			t.Logf("%s, packets of %d: %.1f%% within 1 ms of a lag of %d samples", name, packet, 100-100*float64(far)/float64(len(misses)), -middle)
			// When four packets in five are a full 50 ms late, tiny ones are hardly ever prompt.
			if far > len(misses)/100 && (name != "mostly late" || packet > 4) || far > len(misses)/20 {
				t.Errorf("%s, packets of %d: %d of %d events are over 1 ms off", name, packet, far, len(misses))
			}
			if live := fit.Sample(takenAt(samples) + lag); live > samples+10 || live < samples-103 || math.Abs(read.DriftPPM()-100) > 3 {
				t.Errorf("%s, packets of %d: the live fit is %d samples off, and the drift %.1f ppm", name, packet, live-samples, read.DriftPPM())
			}
		}
	}
}

const cutOff = `{"version":1,"rate_hz":100,"speed":1}
{"kind":"taken","sample":99,"ns":990000000}
{"kind":"tail","sample":100,"length":25}
{"kind":"jump","sample":100,"length":50}
{"kind":"tail","sample":0}
{"kind":"taken","sample":199,"ns":60490000000}
{"kind":"lost","sample":200,"length":3}
{"kind":"tail","sample":210,"length":15}
{"kind":"taken","sam`

func TestAFileThatWasCutOff(t *testing.T) {
	for _, text := range []string{cutOff, cutOff + strings.Repeat("\x00", 1<<17)} {
		log, err := Read(strings.NewReader(text))
		if want := []eeg.Gap{{Sample: 100, Length: 50}, {Sample: 200, Length: 3}, {Sample: 210, Length: 15}}; err != nil || !slices.Equal(log.Gaps, want) || log.Damaged > 0 {
			t.Fatalf("got %+v, %v", log, err)
		}
		for seconds, want := range map[float64]int{-1: 0, 0.5: 50, 1.2: 120, 30: 150, 60: 150, 60.25: 175} {
			if got := log.Fit.Sample(time.Duration(seconds * 1e9)); got != want {
				t.Errorf("%v s is sample %d, want %d", seconds, got, want)
			}
		}
	}
}

func TestADamagedLineCostsNoOther(t *testing.T) {
	for _, text := range []string{
		strings.Replace(cutOff, ":99,", ":x,", 1),
		strings.Replace(cutOff, `{"kind":"jump"`, strings.Repeat("\x00", 10000)+`{"kind":"jump"`, 1),
	} {
		if log, err := Read(strings.NewReader(text)); err != nil || len(log.Gaps) != 3 || log.Damaged != 1 {
			t.Errorf("got %+v, %v", log, err)
		}
	}
}

func TestBadFilesAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"":              "not a clock file",
		`{"version":2}`: "update Paradigm",
		`{"version":1}`: "first line",
	} {
		if _, err := Read(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(cutOff), int64(1e9))
	f.Fuzz(func(t *testing.T, b []byte, at int64) {
		if log, err := Read(bytes.NewReader(b)); err == nil && (log.Fit.Sample(time.Duration(at)) < 0 || math.IsNaN(log.Fit.DriftPPM())) {
			t.Errorf("the sample is %d and the drift %v", log.Fit.Sample(time.Duration(at)), log.Fit.DriftPPM())
		}
	})
}
