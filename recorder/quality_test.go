package recorder

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"paradigm/recorder/internal/source"
)

func TestQualityNamesEachFaultAndNoOther(t *testing.T) {
	g, info, err := newGenerator(Simulation{Seed: 3})
	check(t, err)
	const width = 69
	a := &Amplifier{info: info, width: width, steps: info.Steps(), recent: newRing(width, 2048)}
	if q := a.Quality(); q.Channels != nil {
		t.Errorf("with no samples the quality is %+v", q)
	}
	rng, frames := rand.New(rand.NewPCG(1, 2)), make([]int32, 2048*width)
	want := map[int]State{1: Flat, 2: Railing, 3: Mains, 4: Mains, 5: Noisy, 6: Railing}
	for second := range 20 {
		g.Read(frames)
		for i := range 2048 {
			frame, turn := frames[i*width:][:width], 2*math.Pi*float64(i)/2048
			// What all channels share is no fault: BioSemi has no reference.
			for c := range width - 1 {
				frame[c] += int32(32 * 300 * math.Sin(50*turn))
			}
			frame[1], frame[2] = 1234, source.FullScale
			frame[3] += int32(32 * 80 * math.Sin(50.1*turn))
			frame[4] += int32(32 * 80 * math.Sin(60*turn))
			frame[5] += int32(32 * 600 * rng.NormFloat64())
			frame[6] = int32(32 * max(-1000, min(1000, 3000*math.Sin(2*turn))))
			if second == 19 {
				frame[width-1] ^= cmsInRange | batteryLow
			}
		}
		a.recent.append(frames)
		q := a.Quality()
		if len(q.Channels) != width-1 || q.CMSOutOfRange != (second == 19) || q.BatteryLow != (second == 19) {
			t.Fatalf("second %d: %+v", second, q)
		}
		for c, got := range q.Channels {
			if state, bad := want[c]; bad && got.State != state || !bad && got.State != Good {
				t.Errorf("second %d: %+v", second, got)
			}
		}
	}
}

func TestRealBioSemiFlags(t *testing.T) {
	dir := os.Getenv("PARADIGM_TESTDATA")
	if dir == "" {
		t.Skip("PARADIGM_TESTDATA is not set")
	}
	for name, out := range map[string]bool{"MK2_speedmode4_CMS_not_in_range_battery_charged.bdf": true, "Newtest17-256.bdf": false} {
		r, data := readAll(t, filepath.Join(dir, "formats", "bdf", name))
		info := source.Info{RateHz: r.RateHz, Channels: r.Channels, BioSemi: true}
		a := &Amplifier{info: info, width: len(data), steps: info.Steps(), recent: newRing(len(data), r.RateHz)}
		for i := range int(r.RateHz) {
			frame := make([]int32, len(data))
			frame[len(data)-1] = int32(data[len(data)-1][i])
			a.recent.append(frame)
		}
		if q := a.Quality(); q.CMSOutOfRange != out || q.BatteryLow {
			t.Errorf("%s: CMS out of range is %v, battery low %v", name, q.CMSOutOfRange, q.BatteryLow)
		}
	}
}
