package sim

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/dsp/window"
	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"
)

const rateHz, trialSeconds = 256, 4

func config(effect Effect, strength float64, sites ...r3.Vec) Config {
	c := Config{RateHz: rateHz, Effect: effect, Strength: strength, Seed: 1, Seen: []int{1, 2}, Heard: []int{5}}
	for i, s := range sites {
		c.Channels = append(c.Channels, Channel{Name: fmt.Sprint(i), Position: [3]float64{s.X, s.Y, s.Z}})
	}
	for class := range 2 {
		c.Tasks = append(c.Tasks, Task{Code: class + 1, Class: class, Lasts: 3 * time.Second})
	}
	return c
}

// alternate cues the two classes by turns.
func alternate(trials int) (cues []Cue) {
	for i := range trials {
		cues = append(cues, Cue{time.Duration(i*trialSeconds) * time.Second, 1 + i%2})
	}
	return cues
}

// run returns each channel in µV, asking for so many samples at a time.
func run(t *testing.T, c Config, cues []Cue, seconds, piece int) ([][]float64, []Truth) {
	t.Helper()
	g, err := New(c)
	if err != nil {
		t.Fatal(err)
	}
	for _, cue := range cues {
		g.Cue(cue)
	}
	data := make([][]float64, len(g.Channels()))
	frames := make([]int32, seconds*int(c.RateHz)*len(data))
	for part := range slices.Chunk(frames, piece*len(data)) {
		g.Read(part)
	}
	for i, v := range frames {
		data[i%len(data)] = append(data[i%len(data)], float64(v)/32)
	}
	return data, g.Truth()
}

// logPower is the natural logarithm of the mean spectral density in a band.
func logPower(x []float64, fromHz, toHz float64) float64 {
	x = slices.Clone(x)
	mean := stat.Mean(x, nil)
	for i := range x {
		x[i] -= mean
	}
	var power []float64
	for k, c := range fourier.NewFFT(len(x)).Coefficients(nil, window.Hann(x)) {
		if hz := float64(k*rateHz) / float64(len(x)); hz >= fromHz && hz <= toHz {
			power = append(power, real(c)*real(c)+imag(c)*imag(c))
		}
	}
	return math.Log(stat.Mean(power, nil) / float64(len(x)))
}

func TestAtStrengthZeroNoSampleDependsOnTheClass(t *testing.T) {
	s := time.Second
	for _, effect := range Effects() {
		c := config(effect, 0, siteC5, siteFCz, siteLeftEye)
		one, _ := run(t, c, []Cue{{s, 5}, {2 * s, 5}, {3 * s, 1}}, 8, 1000)
		other, _ := run(t, c, []Cue{{s, 5}, {3 * s / 2, 5}, {5 * s / 2, 5}, {3 * s, 2}}, 8, 7)
		if !slices.EqualFunc(one[:3], other[:3], slices.Equal) {
			t.Errorf("%s: the samples differ", effect)
		}
	}
}

func TestEachEffectIsClearWhereItIsPlanted(t *testing.T) {
	for effect, band := range map[Effect][2]float64{
		NarrowBand: {26, 28}, Rhythm: {5, 9}, Spectral: {17, 25}, BandByLobe: {34, 46}, Central: {20, 24}, MuscleOnly: {70, 120},
	} {
		const trials = 120
		c := config(effect, 1, siteFT7, siteC5, siteC3, mirror(siteC3), siteP3, mirror(siteP3), siteF3, mirror(siteF3), siteLeftMastoid)
		c.Tasks[0].Beats, c.Tasks[1].Beats = []time.Duration{time.Second, 3 * time.Second / 2}, []time.Duration{0}
		data, _ := run(t, c, alternate(trials), trials*trialSeconds, 512)
		best := 0.0
		for _, x := range data[:len(c.Channels)] {
			var powers [2][]float64
			for i := range trials {
				powers[i%2] = append(powers[i%2], logPower(x[i*trialSeconds*rateHz:][:3*rateHz], band[0], band[1]))
			}
			m0, v0 := stat.MeanVariance(powers[0], nil)
			m1, v1 := stat.MeanVariance(powers[1], nil)
			best = max(best, math.Abs(m0-m1)/math.Sqrt((v0+v1)/trials*2))
		}
		if t.Logf("%s: t = %.1f", effect, best); best < 3 {
			t.Errorf("%s cannot be seen on one channel", effect)
		}
	}
}

func TestTheTrapsLeaveTheBrainAlone(t *testing.T) {
	for effect, near := range map[Effect]r3.Vec{EyesOnly: site(105, 45), MuscleOnly: siteLeftMastoid} {
		with, _ := run(t, config(effect, 1, near, site(30, 180)), alternate(10), 40, 512)
		without, _ := run(t, config(effect, 0, near, site(30, 180)), alternate(10), 40, 512)
		var change [2]float64
		for c := range change {
			for i, v := range with[c] {
				change[c] += math.Abs(v - without[c][i])
			}
		}
		if change[0] <= 20*change[1] {
			t.Errorf("%s changes its own channel by %v, and the parietal one by %v", effect, change[0], change[1])
		}
	}
}

func TestSlowDriftIsSlow(t *testing.T) {
	spread := func(drift float64) float64 {
		c := config(NarrowBand, 0, siteO1)
		c.SlowDrift = drift
		data, _ := run(t, c, nil, 900, 512)
		var powers []float64
		for minute := range slices.Chunk(data[0], 60*rateHz) {
			powers = append(powers, logPower(minute, 8, 13))
		}
		return stat.StdDev(powers, nil)
	}
	if steady, drifting := spread(0), spread(1); drifting < 2*steady {
		t.Errorf("alpha varies between minutes by %.2f, and with drift by %.2f", steady, drifting)
	}
}

func TestTheRestingEEGIsBelievable(t *testing.T) {
	data, _ := run(t, config(NarrowBand, 0, siteO1, site(92, -18)), alternate(100), 400, 512)
	back, front := data[0], data[1]
	if sd := stat.StdDev(back, nil); sd < 8 || sd > 30 {
		t.Errorf("the SD at O1 is %.1f µV", sd)
	}
	if slope := (logPower(back, 3, 5) - logPower(back, 30, 45)) / math.Log(37.5/4); slope < 0.9 || slope > 2 {
		t.Errorf("power falls as f to the -%.2f", slope)
	}
	if logPower(back, 9, 11.5) < logPower(back, 6, 7.5) || logPower(back, 49.9, 50.1) < logPower(back, 44, 48)+3 {
		t.Error("there is no alpha peak, or no mains")
	}
	if blink := slices.Max(front) - stat.Mean(front, nil); blink < 80 || blink > 500 {
		t.Errorf("the largest blink is %.0f µV", blink)
	}
	var p1, n1 float64
	for i := range 100 {
		p1, n1 = p1+back[i*trialSeconds*rateHz+26]/100, n1+back[i*trialSeconds*rateHz+42]/100
	}
	if p1-n1 < 5 {
		t.Errorf("the visual response spans %.1f µV", p1-n1)
	}
}

func TestSensorsShowTheTrueOnsets(t *testing.T) {
	c := config(NarrowBand, 1, siteOz)
	c.RateHz = 2048
	c.Photodiode = &Sensor{Lag: 20 * time.Millisecond, Jitter: 5 * time.Millisecond, FallsOff: 39 * time.Second}
	c.Microphone = &Sensor{Lag: 30 * time.Millisecond, Inverted: true}
	c.Faults = []Fault{{Index: 2}, {Index: 3, Code: 99}}
	cues := append(alternate(12), Cue{46 * time.Second, 5})
	data, truth := run(t, c, cues, 47, 100)
	var lags []float64
	for i, tr := range truth[:12] {
		if step := math.Abs(data[1][tr.Onset] - data[1][tr.Onset-1]); step > 15000 != (i < 10) {
			t.Errorf("at cue %d the photodiode steps by %.0f µV", i, step)
		}
		want := map[int]int{2: -cues[2].Code, 3: 99 - cues[3].Code}[i] + cues[i].Code
		if got := int(32*data[3][tr.Sample]) & 0xffff; got != want || tr.Recorded != want {
			t.Errorf("cue %d is recorded as %d, want %d", i, got, want)
		}
		lags = append(lags, float64(tr.Onset-tr.Sample)/2.048)
	}
	if mean, sd := stat.MeanStdDev(lags, nil); math.Abs(mean-20) > 5 || sd < 2 || sd > 9 {
		t.Errorf("the lag is %.1f ± %.1f ms", mean, sd)
	}
	if at := truth[12].Onset; at-truth[12].Sample != 62 || math.Abs(data[2][at-1]) > 1000 || data[2][at+2] > -15000 {
		t.Errorf("the burst at %+v is %v", truth[12], data[2][at-1:at+3])
	}
}

func TestBadConfigsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*Config){
		"0 channels": func(c *Config) { c.Channels = nil },
		"rate":       func(c *Config) { c.RateHz = math.NaN() },
		"central":    func(c *Config) { c.Effect = "centre" },
		"strength":   func(c *Config) { c.Strength = -1 },
		"class":      func(c *Config) { c.Tasks[0].Class = -1 },
	} {
		c := config(Rhythm, 1, siteOz)
		spoil(&c)
		if _, err := New(c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
