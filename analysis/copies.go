package analysis

import (
	"fmt"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"paradigm/analysis/internal/dataset"
	"paradigm/analysis/internal/kernel"
	"paradigm/eeg"
)

const copiesTrap = "copies"

// markCopies sets a trap for each recording that an earlier person has too, as
// after an import under the wrong code. Whose it is cannot be known, so both stay.
func markCopies(r *Result, people []*dataset.Dataset) error {
	var earlier []excerpt
	for _, d := range people {
		others := earlier
		for _, recording := range d.Recordings {
			e, err := excerptOf(recording)
			if err != nil {
				return err
			}
			if at := slices.IndexFunc(others, e.copies); at >= 0 {
				r.trap(copiesTrap, fmt.Sprintf("%s holds the same samples as %s, so one person counts as two; remove the one with the wrong code",
					filepath.Base(e.path), filepath.Base(others[at].path)))
			}
			earlier = append(earlier, e)
		}
	}
	return nil
}

// excerpt is a short stretch of a recording's EEG channels, each less its mean.
type excerpt struct {
	path   string
	values []float64
}

func excerptOf(r *eeg.Recording) (excerpt, error) {
	// It lies past an amplifier's settling, and counts from the start, since formats pad the end.
	const settleSeconds, samples = 10, 256
	from := min(int(settleSeconds*r.RateHz), r.Samples/2)
	rows := make([][]float32, len(r.Channels))
	for c, channel := range r.Channels {
		if channel.Type == eeg.EEG {
			rows[c] = make([]float32, min(samples, r.Samples-from))
		}
	}
	e := excerpt{path: r.Path}
	if err := r.ReadSamples(rows, from); err != nil {
		return e, err
	}
	for _, row := range rows {
		x := kernel.Widen(row)
		floats.AddConst(-stat.Mean(x, nil), x)
		e.values = append(e.values, x...)
	}
	return e, nil
}

// copies allows for the rounding of another format. A flat excerpt copies nothing.
func (e excerpt) copies(other excerpt) bool {
	const rounding = 0.01
	return len(e.values) == len(other.values) && floats.Distance(e.values, other.values, 2) < rounding*floats.Norm(e.values, 2)
}
