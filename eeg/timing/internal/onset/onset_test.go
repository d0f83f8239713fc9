package onset

import (
	"cmp"
	"math"
	"math/rand/v2"
	"testing"
)

// rig describes a sensor whose full swing is 1, on an offset as an amplifier's.
type rig struct {
	name    string
	rateHz  float64 // 2048 if 0
	spacing float64 // mean seconds between cues; 0.6 if 0

	inverted bool
	flash    float64 // seconds lit; 0 toggles
	tau      float64 // of an exponential rise; the fall takes twice as long
	ramp     float64 // seconds of a straight rise
	burstHz  float64
	noise    float64 // 0.005 if 0
	hum      float64 // amplitude at 50 Hz
	ripple   float64 // share of the light that a sine at 217 Hz cuts
	duty     float64 // of a backlight switched at 217 Hz
	coupling float64 // time constant of an AC-coupled input
	fallsOff int     // the first cue not seen, if not 0
}

// record returns a signal with cues that lag 10 to 30 ms with 5 ms of jitter,
// their triggers, and the first sample at or after each true onset.
func (r rig) record(cues int, seed uint64) (x []float32, triggers, truth []int) {
	rng := rand.New(rand.NewPCG(seed, 1))
	rate, spacing, lag := cmp.Or(r.rateHz, 2048), cmp.Or(r.spacing, 0.6), 0.010+0.020*rng.Float64()
	var onsets []float64
	at := 1.0
	for range cues {
		onset := at + lag + 0.005*rng.NormFloat64()
		triggers, truth = append(triggers, int(math.Ceil(at*rate))), append(truth, int(math.Ceil(onset*rate)))
		onsets = append(onsets, onset)
		at += spacing * (0.8 + 0.4*rng.Float64())
	}
	x = make([]float32, int((at+1)*rate))
	var slow, loose float64
	k := -1
	for i := range x {
		t := float64(i) / rate
		for k+1 < cues && onsets[k+1] <= t {
			k++
		}
		var v float64
		if k >= 0 {
			v = r.response(t-onsets[k], k)
		}
		v *= 1 - r.ripple*(1+math.Sin(2*math.Pi*217*t))/2
		if _, phase := math.Modf(217 * t); r.duty > 0 && phase > r.duty {
			v = 0
		}
		if r.fallsOff != 0 && k >= r.fallsOff-1 && t > float64(triggers[max(r.fallsOff-1, 0)])/rate+0.3 || r.fallsOff < 0 {
			loose += 0.02*rng.NormFloat64() - loose/200
			v = loose + 0.3*math.Sin(2*math.Pi*60*t)
		}
		if r.coupling > 0 {
			slow += (v - slow) / (r.coupling * rate)
			v -= slow
		}
		v += r.hum*math.Sin(2*math.Pi*50*t) + cmp.Or(r.noise, 0.005)*rng.NormFloat64()
		if r.inverted {
			v = -v
		}
		x[i] = float32(-31000 + 5000*v)
	}
	return x, triggers, truth
}

// response is the sensor's value t seconds after the onset of cue k.
func (r rig) response(t float64, k int) float64 {
	rise := func(t, slowness float64) float64 {
		switch {
		case t < 0:
			return 0
		case r.tau > 0:
			return 1 - math.Exp(-t/r.tau/slowness)
		case r.ramp > 0:
			return min(1, t/r.ramp)
		}
		return 1
	}
	switch {
	case r.burstHz > 0 && t > 0.02:
		return 0
	case r.burstHz > 0:
		return rise(t, 1) * math.Sin(2*math.Pi*r.burstHz*t)
	case r.flash > 0:
		return rise(t, 1) - rise(t-r.flash, 1)
	case k%2 == 1:
		return 1 - rise(t, 2)
	}
	return rise(t, 1)
}

var rigs = []rig{
	{name: "step"},
	{name: "step, no noise", noise: 1e-12},
	{name: "step, inverted, noise 10%", inverted: true, noise: 0.1},
	{name: "step at 256 Hz", rateHz: 256},
	{name: "step at 16384 Hz", rateHz: 16384, spacing: 0.25},
	{name: "step, AC-coupled", coupling: 0.1},
	{name: "step, hum 30%", hum: 0.3},
	{name: "rise 2 ms", tau: 0.002},
	{name: "rise 8 ms, inverted", tau: 0.008, inverted: true},
	{name: "rise 3 ms, noise 2%", tau: 0.003, noise: 0.02},
	{name: "rise 5 ms at 500 Hz", tau: 0.005, rateHz: 500},
	{name: "ramp 10 ms", ramp: 0.01},
	{name: "ripple 40%", ripple: 0.4},
	{name: "ripple 30%, rise 3 ms, hum 5%", ripple: 0.3, tau: 0.003, hum: 0.05},
	{name: "flash 8 ms", flash: 0.008},
	{name: "flash 17 ms, 7 a second", flash: 0.0167, tau: 0.002, spacing: 0.14},
	{name: "flash 100 ms, inverted, rise 4 ms, ripple 20%", flash: 0.1, inverted: true, tau: 0.004, ripple: 0.2},
	{name: "flash 100 ms, 5 a second", flash: 0.1, spacing: 0.22},
	{name: "flash 250 ms", flash: 0.25, tau: 0.002},
	{name: "burst 200 Hz", burstHz: 200},
	{name: "burst 200 Hz, inverted, noise 10%", burstHz: 200, inverted: true, noise: 0.1},
	{name: "burst 200 Hz, hum 20%, 5 a second", burstHz: 200, hum: 0.2, spacing: 0.2},
	{name: "burst 200 Hz at 512 Hz", burstHz: 200, rateHz: 512},
	{name: "burst 250 Hz at 1024 Hz, inverted", burstHz: 250, rateHz: 1024, inverted: true},
	{name: "burst 1000 Hz", burstHz: 1000},
	{name: "burst 440 Hz, faded in over 5 ms", burstHz: 440, ramp: 0.005},
}

// score returns how many onsets were missed, how many lie more than one sample
// from the truth, and the largest error.
func (r rig) score(cues int, seed uint64) (missed, off, worst int) {
	x, triggers, truth := r.record(cues, seed)
	for i, at := range Find(x, cmp.Or(r.rateHz, 2048), triggers) {
		miss := max(at-truth[i], truth[i]-at)
		if at == None {
			missed++
			continue
		}
		if worst = max(worst, miss); miss > 1 {
			off++
		}
	}
	return missed, off, worst
}

func TestOnsetsLandWithinOneSample(t *testing.T) {
	for i, r := range rigs {
		if missed, off, worst := r.score(40, uint64(i)); missed+off > 0 {
			t.Errorf("%s: %d of 40 missed, %d off by up to %d samples", r.name, missed, off, worst)
		}
	}
}

// While a switched backlight is dark, no sensor can see the screen change.
func TestSwitchedBacklightErrsByNoMoreThanItsDarkTime(t *testing.T) {
	r := rig{duty: 0.6}
	dark := int(math.Ceil((1 - r.duty) / 217 * 2048))
	if missed, _, worst := r.score(60, 1); missed > 0 || worst > dark+1 {
		t.Errorf("%d missed, off by up to %d samples; the backlight is dark for %d", missed, worst, dark)
	}
}

func TestSensorThatFellOffGivesNoOnsets(t *testing.T) {
	for _, r := range []rig{{fallsOff: 30}, {fallsOff: 8, tau: 0.003}, {fallsOff: 30, burstHz: 200}, {fallsOff: -1}} {
		x, triggers, truth := r.record(80, 2)
		for i, at := range Find(x, 2048, triggers) {
			if i >= r.fallsOff && at != None {
				t.Errorf("%+v: cue %d got an onset after the sensor fell off", r, i)
			} else if i < r.fallsOff && max(at-truth[i], truth[i]-at) > 1 {
				t.Errorf("%+v: cue %d is at %d, want %d", r, i, at, truth[i])
			}
		}
	}
}

func TestOneOnsetGoesToOneTrigger(t *testing.T) {
	x, triggers, truth := rig{}.record(20, 3)
	triggers = append(triggers, triggers[5]-60, triggers[9]+70)
	onsets := Find(x, 2048, triggers)
	if onsets[5] != truth[5] || onsets[9] != truth[9] || onsets[20] != None || onsets[21] != None {
		t.Errorf("got %v, want %v and two of None", onsets, truth)
	}
}

func TestOddSignalsGiveNone(t *testing.T) {
	nan := float32(math.NaN())
	for _, x := range [][]float32{nil, {1}, make([]float32, 5000), {nan, nan, nan}} {
		for _, rate := range []float64{1, 10, 2048} {
			for _, at := range Find(x, rate, []int{0, 2, 2500, 4999}) {
				if at != None {
					t.Errorf("%d samples at %g Hz gave the onset %d", len(x), rate, at)
				}
			}
		}
	}
}

// BenchmarkAccuracy gives the figures in docs/formats.md.
func BenchmarkAccuracy(b *testing.B) {
	hard := []rig{
		{name: "rise 8 ms, noise 2%", tau: 0.008, noise: 0.02},
		{name: "rise 8 ms, noise 5%", tau: 0.008, noise: 0.05},
		{name: "ripple 80%, rise 2 ms, noise 2%", ripple: 0.8, tau: 0.002, noise: 0.02},
		{name: "backlight dark 40% of the time", duty: 0.6},
	}
	for i, r := range append(hard, rigs...) {
		b.Run(r.name, func(b *testing.B) {
			var missed, off, worst int
			for b.Loop() {
				missed, off, worst = r.score(500, uint64(1000+i))
			}
			b.ReportMetric(float64(missed), "missed")
			b.ReportMetric(float64(off), "beyond-one-sample")
			b.ReportMetric(float64(worst), "worst-samples")
		})
	}
}
