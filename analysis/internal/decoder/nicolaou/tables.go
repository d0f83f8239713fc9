package nicolaou

import (
	"context"
	"fmt"
	"slices"

	"paradigm/analysis/chart"
	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/lda"
	"paradigm/analysis/internal/parallel"
	"paradigm/analysis/internal/perceptron"
	"paradigm/analysis/internal/svm"
)

const (
	// listedPairs is every pair of the paper's five tasks.
	listedPairs = 10
	// comparedFeatures is the most for which LDA and the network are tried as well.
	comparedFeatures = 400
)

func (s *session) Charts(ctx context.Context, t decoder.Training) ([]chart.Chart, error) {
	table, bars, _, err := s.compare(ctx, t, s.trialSplits(t, 5))
	if err != nil {
		return nil, err
	}
	const caption = "Share of single segments right, on held-out trials. The headline judges whole trials. The top of a ranking is flattered by luck."
	return []chart.Chart{
		{ID: "pair-bars", Title: "Pairs of classes, best first", Caption: caption, Bars: bars},
		{ID: "pair-table", Title: "Pairs of classes by classifier", Caption: caption + s.omission(), Table: table},
	}, nil
}

// AsPublished splits each class's segments into halves ten times, whatever their trials.
func (s *session) AsPublished(ctx context.Context, t decoder.Training) (decoder.Published, error) {
	splits := make([]split, 10)
	for i := range splits {
		rng := t.Rand(uint64(i))
		for class := range t.Classes {
			all := s.segments(t.Trials, t.Labels, class)
			rng.Shuffle(len(all), func(a, b int) { all[a], all[b] = all[b], all[a] })
			train, test := all[len(all)/2:], all[:len(all)/2]
			slices.Sort(train)
			splits[i].train, splits[i].test = append(splits[i].train, train), append(splits[i].test, test)
		}
	}
	table, _, best, err := s.compare(ctx, t, splits)
	return decoder.Published{
		Accuracy: best,
		Why:      "Scores single segments, not whole trials; segments of one trial fall on both sides of the split, and the best pair and kernel are picked by the splits that score them.",
		Charts: []chart.Chart{{
			ID: "pair-table-published", Title: "Pairs of classes, as published",
			Caption: "Share of single segments right, over ten random half splits of the segments." + s.omission(), Table: table,
		}},
	}, err
}

func (s *session) omission() string {
	if s.x.Cols <= comparedFeatures {
		return ""
	}
	return fmt.Sprintf(" LDA and the network are left out above %d features; there are %d.", comparedFeatures, s.x.Cols)
}

// compare ranks the pairs by their best kernel, and tries LDA and the network on the top ten.
func (s *session) compare(ctx context.Context, t decoder.Training, splits []split) (*chart.Table, *chart.Bars, float64, error) {
	ranked, err := s.rankPairs(ctx, splits)
	if err != nil {
		return nil, nil, 0, err
	}
	ranked = ranked[:min(len(ranked), listedPairs)]
	table := &chart.Table{Header: []string{"pair"}}
	for _, k := range svm.Kernels {
		table.Header = append(table.Header, "SVM, "+string(k))
	}
	if s.x.Cols <= comparedFeatures {
		table.Header = append(table.Header, "LDA", "network")
		err = parallel.For(ctx, len(ranked), func(i int) error {
			for _, learn := range []learner{s.learnLDA, s.networkLearner(t)} {
				ranked[i].accuracy = append(ranked[i].accuracy, heldOut(learn, ranked[i].pair, splits).accuracy())
			}
			return nil
		})
	}

	bars := &chart.Bars{YLabel: "segments right (%)", Series: []chart.Series{{Name: "SVM, best kernel"}}, Levels: []chart.Level{{Name: "chance", Value: 50}}}
	for _, r := range ranked {
		row := []string{t.Classes[r.pair[0]] + " / " + t.Classes[r.pair[1]]}
		for _, accuracy := range r.accuracy {
			row = append(row, fmt.Sprintf("%.1f%%", 100*accuracy))
		}
		table.Rows = append(table.Rows, row)
		bars.Labels, bars.Series[0].Values = append(bars.Labels, row[0]), append(bars.Series[0].Values, 100*r.best())
	}
	return table, bars, ranked[0].best(), err
}

func (s *session) learnLDA(first, second []int) func(int) float64 {
	features := func(segment int) []float64 { return kernel.Widen(s.x.Row(segment)) }
	var x [][]float64
	var y []int
	for side, segments := range [2][]int{first, second} {
		for _, segment := range segments {
			x, y = append(x, features(segment)), append(y, side)
		}
	}
	m := lda.Fit(x, y, 2)
	return func(segment int) float64 {
		scores := m.Scores(features(segment))
		return scores[0] - scores[1]
	}
}

func (s *session) networkLearner(t decoder.Training) learner {
	return func(first, second []int) func(int) float64 {
		x := kernel.NewMatrix(len(first)+len(second), s.x.Cols)
		for row, segment := range slices.Concat(first, second) {
			copy(x.Row(row), s.x.Row(segment))
		}
		odds := perceptron.Train(x, len(first), t.Rand(0)).LogOdds(s.x)
		return func(segment int) float64 { return float64(odds[segment]) }
	}
}
