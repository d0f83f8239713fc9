// Package decoder is the one shape that every decoder has. Its subpackages hold
// the decoders, one package a paper, and package catalog lists them.
//
// A decoder works in three steps:
//
//	Prepare   sees every trial and no label; it runs once a session
//	Fit       sees the labels of the training trials alone; it runs for every fold of every permutation
//	Scores    judges a trial
//
// Cross-validation, permutations and controls are written once, in package evaluate.
package decoder

import (
	"context"
	"errors"
	"fmt"

	"paradigm/analysis/chart"
	"paradigm/analysis/internal/epoch"
)

// Decoder describes one decoder.
type Decoder struct {
	// Name is what --decoder takes.
	Name string
	// Summary is one line for a menu, and Paper names the authors.
	Summary, Paper string
	// Method is a sentence or two for the methods paragraph of a report.
	Method string

	Needs Needs
	// Folds is the number of folds of the headline; 0 means 10.
	Folds int
	// PermuteUpTo is the largest number of trials for which a thousand
	// permutations take about a minute or two. Larger sessions get the quick test
	// alone, unless the user asks for permutations.
	PermuteUpTo int
	// Costly says that one round of folds takes minutes. Tangent then stands in for
	// the decoder in its controls.
	Costly bool

	// Prepare does all the work that needs no labels. It is also called for the
	// controls, with a shorter window or with one to four EOG and EMG channels.
	// Where it cannot work, its error says why in a user's words.
	Prepare func(ctx context.Context, in Input) (Session, error)
	// NewModel returns a pointer to an empty model, for encoding/json to fill.
	NewModel func() Model
}

// Needs says how epochs are to be cut. Each is freed of mains and of its linear
// trend, and is computed from no sample later than the end of its window, so a
// live epoch equals one from a file.
type Needs struct {
	// RateHz is the rate wanted. A slower recording keeps its own rate, which the
	// decoder finds in its Input; one below MinRateHz is refused.
	RateHz, MinRateHz float64
	// LowHz and HighHz are the edges of a zero-phase FIR band-pass; 0 leaves a side open.
	LowHz, HighHz float64
	// Baseline asks for the protocol's baseline window as well.
	Baseline bool
	// KeepReference leaves out the average reference.
	KeepReference bool
}

// Input is what Prepare works from. Its epochs are shared: never change them,
// and keep hold of them only if Fit, Scores or Charts reads them.
type Input struct {
	*epoch.Set
	// Baseline has the same trials, channels and rate. It is nil if it was not
	// asked for, or if the protocol has none.
	Baseline *epoch.Set
	// Main is set when a window other than the protocol's own is decoded, such as
	// the heard clicks. It cuts the protocol's own window from the same trials.
	Main func(context.Context) (*epoch.Set, error)
	// Uncleaned cuts the same epochs without ICA or average reference, for a
	// published procedure that cleans in its own way. It is nil for a control.
	Uncleaned func(context.Context) (*epoch.Set, error)
	Seed      uint64
	// Note tells the user, in a sentence, of something that had to be adapted to
	// this recording. It is never nil.
	Note func(format string, args ...any)
}

// Lasts refuses a window of under the given seconds.
func (in Input) Lasts(seconds float64) error {
	if has := float64(in.Samples()) / in.RateHz; has < seconds {
		return fmt.Errorf("it needs a window of at least %.2g s, and this one has %.3g s; give a longer one", seconds, has)
	}
	return nil
}

// ErrFlat is Prepare's refusal of trials that hold no signal.
var ErrFlat = errors.New("every channel is flat in this window; check the electrodes and the window")

// Session is a decoder prepared for one set of trials. It is safe for concurrent
// use, and what it returns depends on its arguments alone.
type Session interface {
	// Fit makes every choice that looks at labels, from the training trials alone.
	Fit(ctx context.Context, t Training) (Fitted, error)
}

// Fitted is a decoder trained on some trials of a session.
type Fitted interface {
	// Scores gives one finite score a class for a trial of the session: a log
	// probability up to a constant, or the nearest thing. The highest wins.
	Scores(trial int) []float64
	// Model detaches the decoder from its session.
	Model() Model
}

// Model is a trained decoder that stands alone. Its exported fields are all that
// it needs, and it is saved with encoding/json.
type Model interface {
	// Scores judges a new epoch, cut and cleaned as the session's were, exactly as
	// Fitted.Scores would. The baseline is the zero Epoch where there is none.
	// A decoder that works on segments takes any epoch that holds at least one.
	Scores(e, baseline epoch.Epoch) []float64
}

// Chooser is a Fitted that picked some of the classes, such as the best pair of
// tasks. It is scored only on trials of those classes, and only between them.
type Chooser interface {
	Chosen() []int
}

// Charter is a Session with figures. They describe the session and are no
// estimate of accuracy, so t holds every trial.
type Charter interface {
	Charts(ctx context.Context, t Training) ([]chart.Chart, error)
}

// LongCharter is a Session with figures that take many minutes, and are made on request.
type LongCharter interface {
	LongCharts(ctx context.Context, t Training, asPublished bool) ([]chart.Chart, error)
}
