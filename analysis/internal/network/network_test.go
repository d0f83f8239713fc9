package network

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/reference"
)

func generator() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func agree[T float32 | float64](t *testing.T, what string, got, want []T, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: %d values, want %d", what, len(got), len(want))
	}
	worst := 0.0
	for i := range got {
		worst = max(worst, math.Abs(float64(got[i]-want[i])))
	}
	t.Logf("%s: within %.1e", what, worst)
	if !(worst <= tolerance) {
		t.Errorf("%s: want within %.0e", what, tolerance)
	}
}

func TestAgreesWithPyTorch(t *testing.T) {
	var want struct {
		Windows                                      [][]float32
		Weights, LogP, Gradient, Stepped, Statistics []float32
		Scores                                       []float64
	}
	reference.Load(t, &want)
	shape := Shape{Samples: 8, Channels: 3, Filters: 5, Taps: 4, Units: 9, Hidden: 7, Classes: 3}
	m := &machine{Network: &Network{shape, want.Weights, slices.Clone(want.Statistics)}, gradient: make([]float32, len(want.Weights))}
	if weights, statistics := shape.sizes(); m.assemble(t.Context()).used != weights || m.tracked != statistics {
		t.Fatalf("the layers take %d weights and %d statistics, want %d and %d", m.used, m.tracked, weights, statistics)
	}
	var batch []Example
	for i, w := range want.Windows {
		batch = append(batch, Example{w, i % 3})
	}
	m.differentiate(batch[:7]) // a batch of another size must leave no trace
	agree(t, "log probabilities", m.forward(want.Windows, true).Data, want.LogP, 1e-5)
	m.differentiate(batch)
	agree(t, "gradient", m.gradient, want.Gradient, 1e-5)
	optimiser := newAdam(len(m.Weights))
	for range 5 {
		m.differentiate(batch)
		optimiser.step(m)
	}
	agree(t, "weights after five steps of Adam", m.Weights, want.Stepped, 1e-5)
	agree(t, "scores", (&Network{shape, want.Stepped, want.Statistics}).Scores(want.Windows), want.Scores, 1e-5)
}

func TestDropoutKeepsTheMeanAndMasksTheGradient(t *testing.T) {
	ones := func() kernel.Matrix { return kernel.View(100, 100, slices.Repeat([]float32{1}, 10000)) }
	r := &rectifier{dropout: generator()}
	y := r.forward(ones(), true).Data
	if mean := kernel.Dot(y, ones().Data) / 10000; math.Abs(float64(mean-1)) > 0.03 || slices.Max(y) != 2 {
		t.Errorf("the mean is %v and the largest value %v, want 1 and 2", mean, slices.Max(y))
	}
	agree(t, "gradient", r.backward(ones()).Data, y, 0)
	agree(t, "output outside training", r.forward(ones(), false).Data, ones().Data, 0)
}

// tones are windows of noise with a tone of any phase, whose frequency tells the class.
func tones(s Shape, n int, random *rand.Rand) []Example {
	examples := make([]Example, n)
	for i := range examples {
		e, phase := Example{make([]float32, s.Samples*s.Channels), i % s.Classes}, 7*random.Float64()
		for k := range e.Window {
			e.Window[k] = float32(100 + 20*math.Sin(phase+0.8*float64((e.Class+1)*(k/s.Channels))) + 10*random.NormFloat64())
		}
		examples[i] = e
	}
	return examples
}

func TestTraining(t *testing.T) {
	shape, random := Shape{Samples: 16, Channels: 2, Filters: 16, Taps: 6, Units: 16, Hidden: 32, Classes: 3}, generator()
	examples, validation, test := tones(shape, 700, random), tones(shape, 60, random), tones(shape, 300, random)
	train := func(ctx context.Context, cores int) (*Network, error) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		// Only early stopping can end so many epochs.
		return Train(ctx, shape, examples, validation, Schedule{MaxEpochs: math.MaxInt, Patience: 3}, generator())
	}
	one, err := train(t.Context(), 1)
	if err != nil {
		t.Fatal(err)
	}
	if accuracy, err := one.Accuracy(t.Context(), test); err != nil || accuracy < 0.9 {
		t.Errorf("the accuracy on new windows is %v, %v", accuracy, err)
	}
	if many, err := train(t.Context(), 3); err != nil || !slices.Equal(one.Weights, many.Weights) {
		t.Errorf("three cores give other weights than one (%v)", err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := train(cancelled, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

// BenchmarkEpoch trains the paper's network on 4,096 windows of 14 channels.
// testdata/reference.py times the same in PyTorch.
func BenchmarkEpoch(b *testing.B) {
	shape := Shape{Samples: 32, Channels: 14, Filters: 64, Taps: 10, Units: 256, Hidden: 128, Classes: 10}
	examples := tones(shape, 4096, generator())
	for b.Loop() {
		if _, err := Train(b.Context(), shape, examples, nil, Schedule{MaxEpochs: 1}, generator()); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.N*len(examples))/b.Elapsed().Seconds(), "windows/s")
}
