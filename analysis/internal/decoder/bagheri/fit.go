package bagheri

import (
	"context"

	"paradigm/analysis/internal/bayes"
	"paradigm/analysis/internal/csp"
	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/nsga"
)

const (
	innerFolds              = 4
	population, generations = 30, 20
)

// classifier is CSP and naive Bayes, fitted to some trials. Its features are the log
// variance after each filter of each band, then the description's others.
type classifier struct {
	// Filters is, for each band, filters × axes.
	Filters [bands]kernel.Matrix
	Bayes   []bayes.Feature
}

// train also returns the features of every trial of the session: features × trials.
func (s *session) train(t decoder.Training) (classifier, [][]float64) {
	var c classifier
	for b, covariances := range s.trials.covariances {
		c.Filters[b] = csp.Filters(t.Means(covariances), s.describer.Axes[b].Rows)
	}
	features := c.features(s.trials)
	values, labels := make([]float64, len(t.Trials)), make([]int, len(t.Trials))
	for _, feature := range features {
		for row, i := range t.Trials {
			values[row], labels[row] = feature[i], t.Labels[i]
		}
		c.Bayes = append(c.Bayes, bayes.Fit(values, labels, len(t.Classes)))
	}
	return c, features
}

func (c classifier) features(d description) [][]float64 {
	var features [][]float64
	for b, filters := range c.Filters {
		variances := csp.Variances(filters, d.covariances[b])
		for f := range variances.Rows {
			feature := kernel.Widen(variances.Row(f))
			for i, v := range feature {
				feature[i] = logOf(v)
			}
			features = append(features, feature)
		}
	}
	for j := range d.others.Cols {
		feature := make([]float64, d.others.Rows)
		for i := range feature {
			feature[i] = float64(d.others.Row(i)[j])
		}
		features = append(features, feature)
	}
	return features
}

func (c classifier) scores(features [][]float64, selected []int, trial int) []float64 {
	scores := make([]float64, len(c.Bayes[0]))
	for _, f := range selected {
		for class, contrast := range c.Bayes[f] {
			scores[class] += contrast.Evidence(features[f][trial])
		}
	}
	return scores
}

// search runs NSGA-II on the balanced error of k folds. CSP is refitted in each: on its
// own training trials it parts any labels, and would win every selection.
func (s *session) search(ctx context.Context, t decoder.Training, k int) ([]nsga.Subset, error) {
	classes := len(t.Classes)
	// evidence has a row a feature, and a column for each class of each held-out trial.
	evidence := kernel.NewMatrix(bands*csp.Count(classes)+s.trials.others.Cols, len(t.Trials)*classes)
	var labels []int
	for _, fold := range t.Folds(k, 0) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		c, features := s.train(t.Without(fold))
		for _, i := range fold {
			for f, feature := range c.Bayes {
				for class, contrast := range feature {
					evidence.Row(f)[len(labels)*classes+class] = float32(contrast.Evidence(features[f][i]))
				}
			}
			labels = append(labels, t.Labels[i])
		}
	}

	counts, scores, wrong := t.Counts(), make([]float32, evidence.Cols), make([]int, classes)
	balancedError := func(selected []int) (share float64) {
		clear(scores)
		clear(wrong)
		for _, f := range selected {
			kernel.Axpy(scores, 1, evidence.Row(f))
		}
		for row, label := range labels {
			own := scores[row*classes:][:classes]
			for class, score := range own {
				if class != label && score >= own[label] {
					wrong[label]++
					break
				}
			}
		}
		for class, n := range wrong {
			share += float64(n) / float64(max(counts[class], 1)*classes)
		}
		return share
	}
	return nsga.Search{Features: evidence.Rows, Population: population, Generations: generations, Error: balancedError}.Front(t.Rand(1)), nil
}

func (s *session) Fit(ctx context.Context, t decoder.Training) (decoder.Fitted, error) {
	return s.fit(ctx, t)
}

func (s *session) fit(ctx context.Context, t decoder.Training) (*fitted, error) {
	front, err := s.search(ctx, t, innerFolds)
	if err != nil {
		return nil, err
	}
	c, features := s.train(t)
	return &fitted{model{s.describer, c, front[len(front)-1].Features}, features, front}, nil
}

type fitted struct {
	model    model
	features [][]float64
	front    []nsga.Subset
}

func (f *fitted) Scores(trial int) []float64 {
	return f.model.Classifier.scores(f.features, f.model.Selected, trial)
}

func (f *fitted) Model() decoder.Model { return new(f.model) }

type model struct {
	Describer  describer
	Classifier classifier
	Selected   []int
}

func (m *model) Scores(e, _ epoch.Epoch) []float64 {
	return m.Classifier.scores(m.Classifier.features(m.Describer.describe(e)), m.Selected, 0)
}
