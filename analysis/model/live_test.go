package model

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"testing"

	"paradigm/analysis/internal/catalog"
	"paradigm/analysis/internal/dataset"
	"paradigm/eeg"
)

func between(data [][]float32, from, to int) (block [][]float32) {
	for _, x := range data {
		block = append(block, x[from:to])
	}
	return block
}

// hht is the decoder that needs a baseline too.
func TestLiveEqualsPredictAndTheAnalysis(t *testing.T) {
	m, err := fit(t.Context(), request(session(t, 12, 20, 1), "hht"))
	check(t, err)
	later := session(t, 12, 20, 2)
	want := predict(t, m, later).Recordings[0].Decisions

	d, err := dataset.Open(dataset.Selection{Paths: []string{later}, Protocol: "rhythm"})
	check(t, err)
	defer d.Close()
	kind, err := catalog.Find("hht")
	check(t, err)
	in, err := d.InputAt(t.Context(), kind.Needs, m.Trial.Recipe, dataset.Place{Window: d.Window})
	check(t, err)
	for i, e := range in.Epochs {
		if p := probabilities(m.Trial.scores(e, in.Baseline.Epochs[i])); !slices.Equal(p, want[i].Probabilities) {
			t.Errorf("trial %d: %v as the analysis cuts it, %v predicted", i, p, want[i].Probabilities)
		}
	}

	r, data := open(t, later)
	slices.Reverse(r.Channels)
	slices.Reverse(data)
	random := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct{ block, late int }{{1, 0}, {50, -500}, {50, 20 * testRateHz}, {r.Samples, 0}} {
		live, err := m.Live(r.RateHz, r.Channels)
		check(t, err)
		var got []Decision
		const origin = 1_000_003 // a stream is older than its recording
		for first, events := 0, r.Events; first < r.Samples; {
			end := min(first+1+random.IntN(c.block), r.Samples)
			for ; len(events) > 0 && (events[0].Sample+c.late < end || end == r.Samples); events = events[1:] {
				live.Mark(eeg.Event{Sample: origin + events[0].Sample, Code: events[0].Code})
			}
			for _, d := range live.Push(origin+first, between(data, first, end)) {
				if d.Sample, d.End = d.Sample-origin, d.End-origin; d.End > end || c.late <= 0 && d.End <= first {
					t.Errorf("a window that ends at %d was judged on samples %d to %d", d.End, first, end)
				}
				got = append(got, d)
			}
			first = end
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%+v: got %v, want %v", c, got, want)
		}
	}
}

func TestGapsAndDeadChannels(t *testing.T) {
	path := session(t, 12, 20, 1)
	m := train(t, path, "tangent")
	r, data := open(t, path)
	live, err := m.Live(r.RateHz, r.Channels)
	check(t, err)
	for _, e := range r.Events {
		live.Mark(e)
	}
	within := func(trial int) int { return trial*trialSamples + anchorAt + 100 }
	data[1][within(3)], data[2][within(3)] = float32(math.NaN()), 1e30
	got := live.Push(0, between(data, 0, within(1)))
	got = append(got, live.Push(within(1)+1, between(data, within(1)+1, within(2)))...)
	live.Break()
	got = append(got, live.Push(within(2), between(data, within(2), 4*trialSamples))...)
	if len(got) != 2 || got[0].Sample != anchorAt || got[0].Dead != nil || got[1].Sample != within(3)-100 || !slices.Equal(got[1].Dead, []string{"C4", "P3"}) {
		t.Errorf("got %+v; want trial 0, and trial 3 without C4 and P3", got)
	}
}

func TestSegmentsWeighThePair(t *testing.T) {
	m, _ := saved(t, train(t, session(t, 15, 20, 1), "ar-svm"))
	pair := m.Info().Speller
	if pair == nil || !slices.Equal([]string{pair.Pause, pair.Signal}, m.Info().Classes) || pair.Accuracy < 0.95 {
		t.Fatalf("the pair is %+v", pair)
	}
	r, data := open(t, session(t, 3, 20, 2))
	s, err := m.Segments(r.RateHz, r.Channels)
	check(t, err)
	const length, gap = testRateHz / 2, 70
	evidence := append(s.Push(0, between(data, 0, gap)), s.Push(gap+length, between(data, gap+length, r.Samples))...)
	if len(evidence) != r.Samples/length || evidence[0] == 0 || evidence[1] != 0 || evidence[2] != 0 || evidence[3] == 0 {
		t.Fatalf("with a gap in segments 1 and 2, the evidence is %v", evidence)
	}
	checked := 0
	for _, e := range r.Events {
		class := map[int]string{51: "rhythm 1", 52: "rhythm 2", 53: "rhythm 3"}[e.Code]
		if class == pair.Signal || class == pair.Pause {
			held := evidence[e.Sample/length:][:12]
			if checked++; class == pair.Signal && slices.Min(held) <= 0 || class == pair.Pause && slices.Max(held) >= 0 {
				t.Errorf("%s gives %v for the pair %+v", class, held, pair)
			}
		}
	}
	if checked != 2 {
		t.Errorf("the pair %+v is not of this session's classes", pair)
	}
}

// Each recording has a tone of its own, which says nothing of its class.
func TestTheSpellersAccuracyHoldsOutRecordingsOfOneClass(t *testing.T) {
	req, random := request("", "ar-svm"), rand.New(rand.NewPCG(7, 7))
	req.Paths = nil
	for tone := range 4 {
		text, err := os.ReadFile(sessionOf(t, random, 4, 20, func(int) int { return tone }))
		check(t, err)
		text = bytes.ReplaceAll(text, fmt.Appendf(nil, ",%d\n", 51+tone), fmt.Appendf(nil, ",%d\n", 51+tone%2))
		req.Paths = append(req.Paths, write(t, "run.csv", text))
	}
	m, err := fit(t.Context(), req)
	check(t, err)
	if pair := m.Info().Speller; pair.Accuracy >= usefulSegments {
		t.Errorf("the pair is %+v", pair)
	}
}
