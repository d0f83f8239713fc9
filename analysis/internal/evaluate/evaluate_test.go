package evaluate

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/epoch"
)

// nearest takes a trial for the class whose training trials are most like it on average.
type nearest struct {
	x [][]float64
	t decoder.Training
}

func (n nearest) Fit(_ context.Context, t decoder.Training) (decoder.Fitted, error) {
	return nearest{n.x, t}, nil
}

func (n nearest) Model() decoder.Model { return nil }

func (n nearest) Scores(trial int) []float64 {
	if n.t.Labels[trial] != decoder.Hidden {
		panic("a test trial's label is visible")
	}
	scores, counts := make([]float64, len(n.t.Classes)), n.t.Counts()
	for _, i := range n.t.Trials {
		for j, v := range n.x[i] {
			scores[n.t.Labels[i]] += v * n.x[trial][j] / float64(counts[n.t.Labels[i]])
		}
	}
	return scores
}

func session(seed uint64, counts []int, effect float64) (nearest, Design) {
	random := rand.New(rand.NewPCG(seed, 7))
	var s nearest
	var labels []int
	for class, count := range counts {
		for range count {
			x := make([]float64, 8)
			for j := range x {
				x[j] = random.NormFloat64()
			}
			x[class] += effect
			s.x, labels = append(s.x, x), append(labels, class)
		}
	}
	return s, NewDesign(decoder.All(labels, make([]string, len(counts)), seed), nil, 5)
}

func TestBothTestsHoldTheirLevel(t *testing.T) {
	const sessions = 400
	for _, counts := range [][]int{{20, 20}, {32, 8}, {7, 7}, {10, 10, 10, 10}} {
		var quick, permuted int
		for seed := range uint64(sessions) {
			s, d := session(seed, counts, 0)
			o, _ := Run(t.Context(), s, d, nil)
			test := Test{Observed: o.Balanced, Most: 39}
			null, _ := test.Permute(t.Context(), s, d, 0, 1, func(int, int) {})
			if p, _, _ := test.P(null); p <= Level {
				permuted++
			}
			if o.QuickP() <= Level {
				quick++
			}
		}
		// A true share of 5% exceeds 31 in 400 once in 150.
		if quick > 20 || permuted > 31 || permuted < 5 {
			t.Errorf("with classes of %v, %d and %d of %d sessions are significant", counts, quick, permuted, sessions)
		}
	}
}

func TestAnEffectSettlesEarly(t *testing.T) {
	s, d := session(1, []int{20, 20}, 3)
	o, _ := Run(t.Context(), s, d, nil)
	test := Test{Observed: o.Balanced, Most: 1000, Settled: SettledAt(Level)}
	null, _ := test.Permute(t.Context(), s, d, 0, 1, func(int, int) {})
	if p, used, complete := test.P(null); o.Balanced < 0.9 || o.QuickP() > 1e-3 || !complete || used != 135 || p != 1.0/136 {
		t.Errorf("%+v has p = %v after %d", o, p, used)
	}
	needed := NeededBy(null, Level)
	if p, _, _ := (Test{Observed: needed}).P(null); p > Level {
		t.Errorf("the needed score has p = %v", p)
	}
	if p, _, _ := (Test{Observed: needed - 2e-9}).P(null); p <= Level {
		t.Errorf("less than the needed score has p = %v", p)
	}
}

func TestFiveTrialsAClassCanBeSignificant(t *testing.T) {
	s, d := session(1, []int{5, 5}, 20)
	test := Test{Observed: 1, Most: 1000}
	null, _ := test.Permute(t.Context(), s, d, 0, 1, func(int, int) {})
	// Two of the 252 ways to label the trials are the true one or its mirror.
	if p, _, _ := test.P(null); p < 0.002 || p > 0.02 {
		t.Errorf("p = %v", p)
	}
}

func TestQuickFiguresAgreeWithSciPy(t *testing.T) {
	// stats.binomtest(20, 25, alternative="greater"), and its Wilson interval.
	o := Outcome{Balanced: 0.8, Chance: 0.5, Observations: 50}
	if interval := o.Interval(); math.Abs(o.QuickP()-0.00203866) > 1e-8 || math.Abs(interval[0]-0.608690) > 1e-5 || math.Abs(interval[1]-0.911394) > 1e-5 {
		t.Errorf("p = %v, interval %v", o.QuickP(), interval)
	}
	if needed := o.Needed(Level); needed < 17.0/25 || needed > 18.0/25 || o.Detectable(needed) < needed+0.05 {
		t.Errorf("needed %v, detectable %v", needed, o.Detectable(needed))
	}
	if needed := (Outcome{Chance: 0.5, Observations: 8}).Needed(Level); needed <= 1 {
		t.Errorf("eight trials need %v", needed)
	}
}

func TestGuessingTheLargerClassIsChance(t *testing.T) {
	_, d := session(1, []int{40, 10}, 0)
	o := d.tally(make([]int, 50), 0.5)
	if trials, accuracy, kappa := Agreement(o.Confusion); trials != 50 || accuracy != 0.8 || math.Abs(kappa) > 1e-12 || o.Balanced != 0.5 || math.Abs(o.Observations-32) > 1e-9 {
		t.Errorf("%+v has accuracy %v and kappa %v", o, accuracy, kappa)
	}
}

func TestRecordingsStayWhole(t *testing.T) {
	_, d := session(1, []int{30, 30}, 0)
	d.Groups = make([]int, 60)
	for i := range d.Groups {
		d.Groups[i] = i / 10
	}
	d = NewDesign(d.Training, d.Groups, 10)
	if o := d.tally(d.Labels, 0.5); len(d.Tests) != 3 || math.Abs(o.Observations-6) > 1e-9 {
		t.Errorf("%d folds and %v observations", len(d.Tests), o.Observations)
	}
	for index := range 20 {
		p := d.Permuted(index)
		for recording := range slices.Chunk(p.Labels, 10) {
			if slices.Min(recording) != slices.Max(recording) || p.Counts()[0] != 30 {
				t.Fatalf("permuted to %v", p.Labels)
			}
		}
	}
}

func TestOrder(t *testing.T) {
	blocks := func(size int) (labels []int) {
		for i := range 48 {
			labels = append(labels, i/size%2)
		}
		return labels
	}
	shuffled := blocks(1)
	rand.New(rand.NewPCG(1, 2)).Shuffle(48, func(a, b int) { shuffled[a], shuffled[b] = shuffled[b], shuffled[a] })
	tied := func(labels []int) bool { return Arrange(labels, make([]int, len(labels)), 2).Tied }
	if !tied(blocks(24)) || !tied(blocks(6)) || !tied(blocks(4)[:8]) || tied(blocks(1)) || tied(shuffled) {
		t.Error("blocks are not told from a mixed order")
	}
}

func TestEvoke(t *testing.T) {
	for _, size := range []float32{0, 2} {
		random := rand.New(rand.NewPCG(3, 3))
		epochs := make([]epoch.Epoch, 100)
		for i := range epochs {
			epochs[i] = epoch.New(9, 20)
			for j := range epochs[i].Data {
				if epochs[i].Data[j] = float32(random.NormFloat64()); j%20 == 5 {
					epochs[i].Data[j] += size
				}
			}
		}
		if e := Evoke(epochs); (e.P <= Level) != (size > 0) || math.Abs(e.Power[5]-float64(size)) > 0.2 || math.Abs(e.Noise[5]-0.1) > 0.02 {
			t.Errorf("a response of %v gives %+v", size, e)
		}
	}
}
