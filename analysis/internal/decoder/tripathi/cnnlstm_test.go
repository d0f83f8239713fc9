package tripathi

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/decoder/decodertest"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/network"
)

// small is the paper's design with fewer units, to keep the tests quick.
var small = design{
	shape:     network.Shape{Samples: windowSamples, Filters: 16, Taps: 10, Units: 8, Hidden: 32},
	headline:  network.Schedule{MaxEpochs: 12, Patience: 12},
	published: network.Schedule{MaxEpochs: 60, Patience: 60},
}

func TestContract(t *testing.T) {
	d, brief := CNNLSTM, small
	brief.headline.MaxEpochs, brief.published.MaxEpochs = 2, 2
	d.Prepare = brief.prepare
	decodertest.Contract(t, d)
}

// study makes trials of noise in two classes, and lets plant add to each.
func study(t *testing.T, trials int, plant func(e epoch.Epoch, class int, random *rand.Rand)) (*session, decoder.Training) {
	set, labels := &epoch.Set{RateHz: rateHz, Channels: []string{"F3", "O1"}}, make([]int, trials)
	random := rand.New(rand.NewPCG(3, 4))
	for i := range labels {
		e := epoch.New(2, 2*rateHz)
		for k := range e.Data {
			e.Data[k] = float32(random.NormFloat64())
		}
		labels[i] = i % 2
		plant(e, labels[i], random)
		set.Epochs = append(set.Epochs, e)
	}
	s, err := small.prepare(t.Context(), decoder.Input{Set: set})
	if err != nil {
		t.Fatal(err)
	}
	return s.(*session), decoder.All(labels, []string{"a", "b"}, 1)
}

func addTone(x []float32, hz, amplitude float64, random *rand.Rand) {
	phase := 7 * random.Float64()
	for k := range x {
		x[k] += float32(amplitude * math.Sin(phase+2*math.Pi*hz*float64(k)/rateHz))
	}
}

func occipitalBeta(e epoch.Epoch, class int, random *rand.Rand) {
	addTone(e.Row(1), 23, 3*float64(class), random)
}

func TestDecodesAndSurvivesSaving(t *testing.T) {
	s, all := study(t, 30, occipitalBeta)
	test := all.Folds(3, 0)[0]
	f, err := s.Fit(t.Context(), all.Without(test))
	if err != nil {
		t.Fatal(err)
	}
	text, err := json.Marshal(f.Model())
	loaded := CNNLSTM.NewModel()
	if err != nil || json.Unmarshal(text, loaded) != nil {
		t.Fatal("the model does not survive JSON:", err)
	}
	for _, i := range test {
		scores := f.Scores(i)
		if again := loaded.Scores(s.set.Epochs[i], epoch.Epoch{}); decoder.Best(scores) != all.Labels[i] || !slices.Equal(scores, again) {
			t.Errorf("trial %d of class %d scores %v, and %v once saved", i, all.Labels[i], scores, again)
		}
	}
}

func TestOnlyThePublishedSplitIsFooledByTrialsThatDiffer(t *testing.T) {
	// Each trial has a tone of its own; neighbours in frequency are of different classes.
	trial := 0.0
	s, all := study(t, 10, func(e epoch.Epoch, _ int, random *rand.Rand) {
		addTone(e.Row(0), 20+4*trial, 8, random)
		trial++
	})
	s.published.MaxEpochs = 200
	published, err := s.AsPublished(t.Context(), all)
	if err != nil {
		t.Fatal(err)
	}
	headline := decodertest.Accuracy(t, decoder.Decoder{Prepare: small.prepare}, decoder.Input{Set: s.set}, all)
	if headline > 0.6 || published.Accuracy < 0.8 {
		t.Errorf("headline %v, as published %v", headline, published.Accuracy)
	}
}

func TestTableFindsTheBandAndTheLobe(t *testing.T) {
	s, all := study(t, 30, occipitalBeta)
	s.headline.MaxEpochs = 8
	charts, err := s.LongCharts(t.Context(), all, false)
	if err != nil {
		t.Fatal(err)
	}
	h, frontal := charts[0].Heatmap, 0.0
	for _, v := range h.Values[0] {
		frontal += v / float64(len(bands))
	}
	if !slices.Equal(h.Y.Ticks, []string{"frontal", "occipital", "all"}) || h.Values[1][3] < 100 || frontal > 75 {
		t.Errorf("lobes %v by bands %v: %v", h.Y.Ticks, h.X.Ticks, h.Values)
	}
}

// A network that always names the larger class is right on most trials, and has found nothing.
func TestTableIsNotFlatteredByALargerClass(t *testing.T) {
	s, all := study(t, 30, func(epoch.Epoch, int, *rand.Rand) {})
	for i := range all.Labels {
		all.Labels[i] = i % 6 / 5
	}
	s.headline.MaxEpochs = 8
	charts, err := s.LongCharts(t.Context(), all, false)
	if err != nil {
		t.Fatal(err)
	}
	if mean := stat.Mean(slices.Concat(charts[0].Heatmap.Values...), nil); mean > 60 {
		t.Errorf("on noise the cells average %.0f%%", mean)
	}
}

func TestTableTestsEveryClassOfFewBlocks(t *testing.T) {
	all := decoder.All([]int{0, 0, 1, 1, 0, 0, 1, 1}, []string{"a", "b"}, 1)
	all.Groups = []int{0, 0, 1, 1, 2, 2, 3, 3}
	if test := tableTest(all); !slices.Equal(all.Without(test).Counts(), []int{2, 2}) {
		t.Errorf("trials %v are held out", test)
	}
}

func TestLobesOfTheEmotiv(t *testing.T) {
	got := lobes(strings.Fields("AF3 AF4 F3 F4 F7 F8 FC5 FC6 T7 T8 P7 P8 O1 O2 unknown"))
	want := []lobe{{"frontal", []int{0, 1, 2, 3, 4, 5, 6, 7}}, {"temporal", []int{8, 9}}, {"parietal", []int{10, 11}}, {"occipital", []int{12, 13}}, {"all", nil}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestValidationNeverTakesAWholeClass(t *testing.T) {
	if held := holdOut(decoder.All([]int{0, 1}, []string{"a", "b"}, 1)); held != nil {
		t.Errorf("trials %v are held out of two", held)
	}
}

func TestRefusesAShortWindow(t *testing.T) {
	set := &epoch.Set{RateHz: rateHz, Epochs: []epoch.Epoch{epoch.New(1, windowSamples-1)}}
	if _, err := CNNLSTM.Prepare(t.Context(), decoder.Input{Set: set}); err == nil || !strings.Contains(err.Error(), "0.25 s") {
		t.Error("got", err)
	}
}
