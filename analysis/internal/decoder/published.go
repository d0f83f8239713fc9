package decoder

import (
	"context"
	"fmt"
	"slices"

	"paradigm/analysis/chart"
)

// Publisher is a Session that can follow its paper's own procedure, on every trial.
type Publisher interface {
	AsPublished(ctx context.Context, t Training) (Published, error)
}

// Published is the outcome of a paper's own procedure.
type Published struct {
	Accuracy float64
	// Why says in one line how the procedure differs from the headline's, and why
	// it may score higher.
	Why    string
	Charts []chart.Chart
}

// GroupCaveat is for the Why of a procedure that splits trials at random. It is a
// sentence, with a space before it, where the headline keeps groups whole; else empty.
func (t Training) GroupCaveat() string {
	if t.Groups == nil {
		return ""
	}
	return " Trials of one block or recording fall on both sides of the split, which rewards remembering it."
}

// MajorityCaveat is the same for a procedure that counts every trial alike, where that
// lifts the score of a guess by five points or more.
func (t Training) MajorityCaveat() string {
	share := float64(slices.Max(t.Counts())) / float64(len(t.Trials))
	if share < 1/float64(len(t.Classes))+0.05 {
		return ""
	}
	return fmt.Sprintf(" It is not balanced: always naming the largest class would score %.0f%%.", 100*share)
}
