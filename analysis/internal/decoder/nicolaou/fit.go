package nicolaou

import (
	"context"

	"paradigm/analysis/internal/decoder"
	"paradigm/analysis/internal/epoch"
	"paradigm/analysis/internal/kernel"
	"paradigm/analysis/internal/scale"
	"paradigm/analysis/internal/svm"
)

const innerFolds = 4

// judge turns the margins of a trial's segments into scores.
type judge struct {
	Classes     int
	Pair        pair
	Calibration svm.Calibration
}

// Chosen returns the two classes that are told apart.
func (j judge) Chosen() []int { return j.Pair[:] }

func (j judge) scores(segments int, margin func(segment int) float64) []float64 {
	var evidence float64
	for k := range segments {
		evidence += j.Calibration.Evidence(margin(k))
	}
	const never = -1e30
	scores := make([]float64, j.Classes)
	for class := range scores {
		scores[class] = never
	}
	scores[j.Pair[0]], scores[j.Pair[1]] = evidence/2, -evidence/2
	return scores
}

func (s *session) Fit(ctx context.Context, t decoder.Training) (decoder.Fitted, error) {
	ranked, err := s.rankPairs(ctx, s.trialSplits(t, innerFolds))
	if err != nil {
		return nil, err
	}
	best := ranked[0]
	calibration := svm.Calibrate(best.margins[0], best.margins[1])
	if calibration.Slope == 0 {
		// The margin is worth next to nothing, but still casts the vote.
		calibration.Slope = 1e-3
	}
	first, second := s.segments(t.Trials, t.Labels, best.pair[0]), s.segments(t.Trials, t.Labels, best.pair[1])
	return fitted{
		judge{len(t.Classes), best.pair, calibration}, s, best.kernel,
		svm.Train(s.grams[best.kernel], first, second, penalty),
	}, nil
}

type fitted struct {
	judge
	session *session
	kernel  int
	machine svm.Machine
}

func (f fitted) Scores(trial int) []float64 {
	s := f.session
	return f.scores(s.perTrial, func(k int) float64 { return f.machine.Decide(s.grams[f.kernel].Row(trial*s.perTrial + k)) })
}

func (f fitted) Model() decoder.Model {
	m := &model{Judge: f.judge, Describer: f.session.describer, Scaling: f.session.scaling, Kernel: svm.Kernels[f.kernel]}
	m.Machine = svm.Machine{Weights: f.machine.Weights, Bias: f.machine.Bias}
	for i, segment := range f.machine.Support {
		m.Vectors = append(m.Vectors, f.session.x.Row(segment))
		m.Machine.Support = append(m.Machine.Support, i)
	}
	return m
}

type model struct {
	Judge     judge
	Describer describer
	Scaling   scale.Standard
	Kernel    svm.Kernel
	// Vectors are the features of the Machine's support vectors.
	Vectors [][]float32
	Machine svm.Machine
}

// Chosen returns the two classes that are told apart.
func (m *model) Chosen() []int { return m.Judge.Chosen() }

func (m *model) Scores(e, _ epoch.Epoch) []float64 {
	x := kernel.NewMatrix(e.Samples/m.Describer.Samples, e.Channels*m.Describer.perChannel())
	m.Describer.describe(x, e)
	product := func(u, v []float32) float32 { return kernel.Dot(u, v) / float32(x.Cols) }
	row := make([]float32, len(m.Vectors))
	return m.Judge.scores(x.Rows, func(segment int) float64 {
		u := x.Row(segment)
		m.Scaling.Apply(u)
		uu := product(u, u)
		for i, v := range m.Vectors {
			row[i] = m.Kernel.Of(product(u, v), uu, product(v, v))
		}
		return m.Machine.Decide(row)
	})
}
