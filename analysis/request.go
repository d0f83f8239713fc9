// Package analysis says whether the classes of a recording can be told apart.
//
// Analyze cuts and cleans the trials, scores each decoder on trials that it has
// not seen, tests that score against chance, and runs the controls. Times are
// seconds, voltages µV, and accuracies fractions.
package analysis

import "paradigm/analysis/internal/catalog"

// QuickOnly, as Request.Permutations, asks for the quick test alone.
const QuickOnly = -1

// Request says what to analyse. Only Paths is needed.
type Request struct {
	// Paths are recordings, which are taken as runs of one person, or a study folder.
	Paths []string
	// Protocol is a built-in name or a file. A run of a study finds its own.
	Protocol string
	// Task picks the runs of one BIDS task, in a study that has several.
	Task string
	// Target names one of the protocol's other things to decode, such as the heard clicks.
	Target string
	// Decoders default to the protocol's, or with no protocol to tangent.
	Decoders []string
	// Classes are event codes, event labels or names of the protocol's classes.
	// Several joined by "+" make one class.
	Classes []string
	// Window is the span to decode; the zero Window leaves it to the protocol.
	Window Window
	// Permutations is the most to run, or QuickOnly. With 0, up to 1,000 are run
	// for each decoder that can do them in a minute or two.
	Permutations int
	// AsPublished adds each paper's own procedure beside the headline.
	AsPublished bool
	// LongCharts adds the figures that take many minutes: cnn-lstm's table of bands by lobes.
	LongCharts bool
	// NoControls leaves out the controls, which take as long as the headline each.
	NoControls bool
	Seed       uint64
	// Yield does the work at a low priority, so that a session that is running on
	// this computer keeps its timing. The rest of the process is not affected.
	Yield bool

	// Progress, if set, is told how far the work is. Calls never overlap.
	Progress func(Progress)
	// Quick, if set, is given a whole result with the quick test's p-values before
	// any permutation runs. That result is the caller's to keep. It is not called
	// for a study of several people.
	Quick func(*Result)
}

// Window is a span of time, in seconds from the event that anchors a trial.
type Window struct {
	From float64 `json:"from"`
	To   float64 `json:"to"`
}

// Progress is the state of one stage of the work.
type Progress struct {
	// Stage is fit to show, such as "Reading trials".
	Stage       string
	Done, Total int
}

// Decoder describes a decoder that a Request may name.
type Decoder struct {
	Name, Summary, Paper string
}

// Decoders lists every decoder.
func Decoders() []Decoder {
	list := make([]Decoder, len(catalog.All))
	for i, d := range catalog.All {
		list[i] = Decoder{d.Name, d.Summary, d.Paper}
	}
	return list
}
