package nicolaou

import (
	"math"
	"slices"
	"strings"
	"testing"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/decoder/decodertest"
	"paradigm/analysis/internal/epoch"
)

func TestContract(t *testing.T) {
	for _, d := range []decoder.Decoder{ARSVM, PSDSVM} {
		t.Run(d.Name, func(t *testing.T) { decodertest.Contract(t, d) })
	}
}

// tasks gives classes 1 and 3 a rhythm each, and the other three none.
func tasks(amplitude float64) decodertest.Study {
	return decodertest.Study{Classes: 5, PerClass: 5, Channels: 6, RateHz: 250, Seconds: 10, Effect: func(class int, seconds, phase float64) float64 {
		return float64(class%2) * amplitude * math.Sin(2*math.Pi*float64(10+10*class)*seconds+phase)
	}}
}

func TestChoosesAndRanksTheBestPair(t *testing.T) {
	for _, d := range []decoder.Decoder{ARSVM, PSDSVM} {
		in, all := tasks(0.8).Make(nil)
		s := decodertest.Prepare(t, d, in)
		test := all.Folds(5, 0)[0]
		fitted, _ := s.Fit(t.Context(), all.Without(test))
		chosen := fitted.(decoder.Chooser).Chosen()
		if !slices.Contains(chosen, 3) {
			t.Errorf("%s chose %v", d.Name, chosen)
		}
		for _, i := range test {
			if got := decoder.Best(fitted.Scores(i)); slices.Contains(chosen, all.Labels[i]) && got != all.Labels[i] {
				t.Errorf("%s takes a trial of class %d for class %d", d.Name, all.Labels[i], got)
			}
		}
		charts, _ := s.(decoder.Charter).Charts(t.Context(), all)
		table := charts[1].Table
		if len(table.Rows) != 10 || len(table.Header) != 6 || !strings.Contains(table.Rows[0][0], "class 3") || strings.ContainsAny(table.Rows[9][0], "13") {
			t.Errorf("%s ranks %v", d.Name, table)
		}
	}
}

// A calibrated model is right as often as it says, on segments that it has not seen.
func TestSegmentEvidenceIsCalibrated(t *testing.T) {
	study := tasks(0.8)
	study.Classes, study.PerClass = 2, 30
	in, all := study.Make(nil)
	test := all.Trials[20:]
	fitted, _ := decodertest.Prepare(t, ARSVM, in).Fit(t.Context(), all.Without(test))
	model := fitted.Model()
	var right, claimed, n float64
	for _, i := range test {
		for from := 0; from < 2500; from += 125 {
			segment := epoch.New(6, 125)
			for c := range 6 {
				copy(segment.Row(c), in.Epochs[i].Row(c)[from:])
			}
			scores := model.Scores(segment, epoch.Epoch{})
			if n++; decoder.Best(scores) == all.Labels[i] {
				right++
			}
			claimed += 1 / (1 + math.Exp(-math.Abs(scores[0]-scores[1])))
		}
	}
	if right/n < 0.65 || right/n > 0.97 || math.Abs(right-claimed)/n > 0.05 {
		t.Errorf("%.3f of segments are right, and the evidence claims %.3f", right/n, claimed/n)
	}
}

// Where each trial has a character of its own, splitting segments rewards remembering it.
func TestAsPublishedIsFlatteredByTrialIdentity(t *testing.T) {
	study := tasks(0)
	study.Effect = func(_ int, seconds, phase float64) float64 { return 2 * math.Sin(2*math.Pi*(10+10*phase)*seconds) }
	in, all := study.Make(nil)
	published, err := decodertest.Prepare(t, ARSVM, in).(decoder.Publisher).AsPublished(t.Context(), all)
	if err != nil || published.Accuracy < 0.75 {
		t.Errorf("as published: %.2f, %v", published.Accuracy, err)
	}
}

func TestLongSessionsGetLongerSegments(t *testing.T) {
	var notes []string
	in, _ := decodertest.Study{Classes: 3, PerClass: 240, Channels: 1, RateHz: 250, Seconds: 6}.Make(&notes)
	if length, err := segmentLength(in); length != 300 || err != nil || len(notes) != 1 {
		t.Errorf("segments of %d samples, %v, %q", length, err, notes)
	}
}
