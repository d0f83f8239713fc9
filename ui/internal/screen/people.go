package screen

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"fyne.io/fyne/v2"

	"paradigm/analysis"
	"paradigm/analysis/figure"
	"paradigm/eeg/bids"
	"paradigm/session"
	"paradigm/ui/internal/look"
)

// spellerTask names the speller's runs, which have no trials and so no verdict.
const spellerTask = "speak"

// person is a participant with their sessions, in the study's order.
type person struct {
	code     string
	sessions []pastSession
	// interrupted is the journal of the last run, if trials of it remain.
	interrupted string
}

// tally counts the sessions, those that are above chance with no trap in sight, and the simulator's.
func (p person) tally() string {
	var decoded, simulated int
	for _, s := range p.sessions {
		if s.result != nil && verdictTone(s.result) == look.Good {
			decoded++
		}
		if s.result != nil && s.result.Simulated {
			simulated++
		}
	}
	text := fmt.Sprintf("%s, %d decoded", look.Count(len(p.sessions), "session"), decoded)
	if simulated > 0 {
		text += fmt.Sprintf(", %d simulated", simulated)
	}
	return text
}

type pastSession struct {
	bids.Run
	// paths are its recordings: several if the run went on from earlier ones.
	paths []string
	// result is nil until the session has been analysed.
	result *analysis.Result
	// began is zero unless Paradigm presented the session's protocol.
	began time.Time
}

func (s pastSession) label() string {
	name := s.Task
	if s.result != nil && s.result.Settings.Protocol != "" {
		name = s.result.Settings.Protocol
	}
	label := fmt.Sprint(name, ", run ", max(s.Number, 1))
	if s.Session != "" {
		label = s.Session + ": " + label
	}
	return label
}

func readStudy(dir string) ([]person, error) {
	if _, err := os.Stat(dir); err != nil {
		return nil, nil // a study is made by its first run
	}
	dir, _ = filepath.Abs(dir)
	runs, err := bids.Runs(dir)
	var people []person
	for _, run := range runs {
		if run.Task == spellerTask {
			continue
		}
		s := pastSession{Run: run, began: session.Began(run.SourceDir()), paths: append(session.Earlier(run.SourceDir()), run.RecordingPath())}
		s.result, _ = analysis.Saved(s.paths...) // one that cannot be read is offered for analysis
		if len(people) == 0 || people[len(people)-1].code != run.Subject {
			people = append(people, person{code: run.Subject})
		}
		last := &people[len(people)-1]
		continued := func(earlier pastSession) bool { return slices.Contains(s.paths, earlier.RecordingPath()) }
		last.sessions = append(slices.DeleteFunc(last.sessions, continued), s)
	}
	for i, p := range people {
		last := slices.MaxFunc(p.sessions, func(a, b pastSession) int { return a.began.Compare(b.began) })
		if _, err := session.Continue(last.SourceDir()); err == nil {
			people[i].interrupted = last.SourceDir()
		}
	}
	return people, err
}

// verdictTone is Good only for an accuracy that is above chance with no trap in sight.
func verdictTone(r *analysis.Result) fyne.ThemeColorName {
	switch {
	case len(r.Traps) > 0:
		return look.Caution
	case r.Significant:
		return look.Good
	}
	return look.Muted
}

// verdicts is the study as a table, with a row for each decoder of each analysed session.
func verdicts(people []person) figure.Table {
	t := figure.Table{ID: "verdicts", Header: strings.Fields("participant session task run decoder trials balanced_accuracy chance p_value significant traps simulated")}
	number := func(x float64) string { return strconv.FormatFloat(x, 'g', 6, 64) }
	for _, p := range people {
		for _, s := range p.sessions {
			if s.result == nil {
				continue
			}
			var traps []string
			for _, trap := range s.result.Traps {
				traps = append(traps, trap.Name)
			}
			for _, score := range s.result.Results {
				t.Rows = append(t.Rows, []string{p.code, s.Session, s.Task, strconv.Itoa(s.Number), score.Decoder, strconv.Itoa(score.Trials),
					number(score.BalancedAccuracy), number(score.Chance), number(score.PValue), strconv.FormatBool(score.Significant), strings.Join(traps, ","), strconv.FormatBool(s.result.Simulated)})
			}
		}
	}
	return t
}
