package dataset

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"paradigm/eeg"
	"paradigm/eeg/bids"
)

// Simulated reports whether a recording is a run of a study that the simulator made.
func Simulated(path string) bool {
	run, ok := bids.Locate(path)
	if !ok {
		return false
	}
	path = filepath.Join(run.SourceDir(), "run.json")
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > 1<<24 {
		return false
	}
	var facts struct {
		Effect *float64 `json:"simulated_effect"`
	}
	text, _ := os.ReadFile(path)
	return json.Unmarshal(text, &facts) == nil && facts.Effect != nil
}

// Incident is something that happened in a recording, beside its trials.
type Incident struct {
	Recording int
	Seconds   float64
	What      string
}

// Incidents lists the notes, void trials, pauses and gaps of the runs that Paradigm presented.
func (d *Dataset) Incidents() (all []Incident) {
	for i, r := range d.Recordings {
		if !markedByUs(r) {
			continue
		}
		add := func(sample int, format string, args ...any) {
			all = append(all, Incident{i, float64(sample) / r.RateHz, fmt.Sprintf(format, args...)})
		}
		void := 0
		for at, e := range r.Events {
			switch note, isNote := strings.CutPrefix(e.Label, eeg.NotePrefix); {
			case isNote && e.Code == 0:
				add(e.Sample, "Note: %s", note)
			case e.Void && e.Trial > void:
				void = e.Trial
				add(e.Sample, "Trial %d is void", e.Trial)
			case e.Code == eeg.CodePause:
				end := r.Samples
				if next := slices.IndexFunc(r.Events[at:], func(e eeg.Event) bool { return e.Code == eeg.CodeResume }); next >= 0 {
					end = r.Events[at+next].Sample
				}
				add(e.Sample, "A pause or break of %.0f s", float64(end-e.Sample)/r.RateHz)
			}
		}
		for _, gap := range r.Gaps {
			add(gap.Sample, "A gap of %.2f s in the recording", float64(gap.Length)/r.RateHz)
		}
	}
	slices.SortStableFunc(all, func(a, b Incident) int { return cmp.Or(a.Recording-b.Recording, cmp.Compare(a.Seconds, b.Seconds)) })
	return all
}
