package figure

import (
	"fmt"
	"math"
	"math/rand/v2"

	"paradigm/analysis"
	"paradigm/analysis/chart"
	"paradigm/assets"
	"paradigm/eeg"
	"paradigm/eeg/timing"
)

// madeUpResult has every part of a result, filled with arbitrary numbers.
func madeUpResult(classes ...string) *analysis.Result {
	random := rand.New(rand.NewPCG(1, 2))
	noise := func(n int, mean, spread float64) []float64 {
		x := make([]float64, n)
		for i := range x {
			x[i] = mean + spread*random.NormFloat64()
		}
		return x
	}
	headCap, _ := assets.CapNamed("biosemi64")
	blob := func(name string) (values []float64) {
		c, _ := assets.Electrode(name)
		for _, p := range headCap.Positions {
			values = append(values, math.Exp(4*(p.X*c.X+p.Y*c.Y+p.Z*c.Z-1))-0.15)
		}
		return values
	}
	packets := chart.Heatmap{X: chart.Axis{Label: "Packet (Hz)"}, Y: chart.Axis{Label: "Channel", Ticks: headCap.Channels}, Unit: "picks"}
	for i := range 42 {
		packets.X.Ticks = append(packets.X.Ticks, fmt.Sprint(44+2*i, "-", 46+2*i))
	}
	for range headCap.Channels {
		packets.Values = append(packets.Values, noise(42, 10, 3))
	}
	chance := 1 / float64(len(classes))
	score := analysis.Score{
		Decoder: "wpd", Trials: 50, Classes: classes, Accuracy: 0.8, BalancedAccuracy: 0.78, Interval: [2]float64{0.64, 0.88},
		Chance: chance, Needed: chance + 0.15, PValue: 0.002, Significant: true, HeldOut: "trials",
		AsPublishedAccuracy: new(0.94), Null: noise(200, chance, 0.07),
		Controls: []analysis.Check{
			{Title: "Before the class is known", BalancedAccuracy: chance, Chance: chance, PValue: 0.5},
			{Title: "EOG channels alone", BalancedAccuracy: 0.7, Chance: chance, PValue: 0.00001, Significant: true},
			{Title: "EMG channels alone", Skipped: "there are none"},
		},
		Charts: []chart.Chart{
			{ID: "packet-map", Title: "Channels by packets", Heatmap: &packets},
			{ID: "spots", Title: "Spots", Heatmap: &chart.Heatmap{
				X: chart.Axis{Label: "Time (s)", To: 6}, Y: chart.Axis{Label: "Frequency (Hz)", From: 3, To: 5},
				Values: [][]float64{noise(384, 0, 1), noise(384, 0, 1), noise(384, 3, 1)}, Boxes: []chart.Box{{X0: 1, X1: 2, Y0: 3, Y1: 4}},
			}},
			{ID: "maps", Title: "Maps", Scalps: &chart.Scalps{Channels: headCap.Channels, Signed: true, Maps: []chart.Series{{Name: "C3", Values: blob("C3")}, {Name: "Fp2", Values: blob("Fp2")}}}},
			{ID: "features", Title: "Features", Bars: &chart.Bars{
				Labels: []string{"mean absolute difference", "standard deviation", "RMS", "slope", "kurtosis", "energy"}, YLabel: "Accuracy (%)",
				Series: []chart.Series{{Name: "linear", Values: noise(6, 60, 9)}, {Name: "RBF", Values: noise(6, 70, 9)}}, Levels: []chart.Level{{Name: "chance", Value: 50}},
			}},
			{ID: "pairs", Title: "Pairs", Table: &chart.Table{Header: []string{"pair", "accuracy"}, Rows: [][]string{{classes[0], "80%"}}}},
		},
	}
	for i := range classes {
		score.Confusion = append(score.Confusion, make([]int, len(classes)))
		score.Confusion[i][i], score.Confusion[i][(i+1)%len(classes)] = 21-i, 4+i
	}
	other := analysis.Score{Decoder: "tangent", Trials: 50, Classes: classes, BalancedAccuracy: 0.56, Interval: [2]float64{0.42, 0.7}, Chance: chance, Needed: chance + 0.15, PValue: 0.24}
	r := &analysis.Result{Results: []analysis.Score{score, other}, Cleaning: &analysis.Cleaning{}, CueResponse: &analysis.CueResponse{Power: noise(60, 2, 0.3), Noise: noise(60, 1, 0.05)}}
	for i := range 60 {
		r.CueResponse.Times = append(r.CueResponse.Times, float64(i-10)/100)
		r.Cleaning.Trials = append(r.Cleaning.Trials, analysis.Trial{Amplitude: 80 + 9*random.NormFloat64(), Judgement: analysis.Judgement{Dropped: i == 7}})
	}
	for i, name := range headCap.Channels {
		r.Cleaning.Channels = append(r.Cleaning.Channels, analysis.Channel{Name: name, Amplitude: 12 + random.NormFloat64(), Judgement: analysis.Judgement{Dropped: i == 20}})
	}
	blink := analysis.Component{Channels: headCap.Channels, Map: blob("Fpz"), Variance: 0.31, Spectrum: noise(60, -10, 2), CourseRateHz: 64, Judgement: analysis.Judgement{Proposed: "blink", Dropped: true}}
	for _, x := range noise(640, 0, 1) {
		blink.Course = append(blink.Course, float32(x))
	}
	r.Cleaning.Components = []analysis.Component{blink}
	return r
}

func madeUpAudit() *timing.Audit {
	a := &timing.Audit{
		RateHz: 1000, LagMs: new(20.0), JitterMs: new(1.4), Sensors: []timing.Sensor{{Channel: "Photo", Cues: 120, Seen: 120}},
		Codes: &timing.Codes{Sent: 120, Recorded: 119, Matched: 119, Faults: []timing.Fault{{Kind: timing.Missing, Sent: 2, Sample: 39000, Trial: 3}}},
	}
	for i := range 120 {
		a.Events = append(a.Events, timing.Event{Code: 1 + i%6, Sample: 3000 * i, Sensor: "Photo", LagMs: new(20 + 2*math.Sin(float64(i*i))), PlacedBy: eeg.BySensor})
	}
	a.Events[13].PlacedBy = eeg.ByClock
	return a
}
