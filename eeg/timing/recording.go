package timing

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"

	"paradigm/eeg"
	"paradigm/eeg/bids"
	"paradigm/eeg/formats"
)

// Of audits the recording at path. For a run of ours, with no options, that is
// the audit stored when it ended; otherwise the file is measured.
func Of(path string, options Options) (*Audit, error) {
	var stored *Audit
	if run, ok := bids.Locate(path); ok {
		var err error
		if stored, err = Load(filepath.Join(run.ResultsDir(), FileName)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	if stored != nil && options.Sensor == "" && len(options.Codes) == 0 {
		return stored, nil
	}
	r, err := formats.OpenAsRecorded(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	if err := nameTriggers(r); err != nil {
		return nil, err
	}
	a, err := Measure(r, options)
	if err == nil && stored != nil {
		a.Codes = stored.Codes
	}
	return a, err
}

// nameTriggers gives the file's triggers the labels that events.tsv has for
// their codes or, if the file holds none, takes the events from there. Those
// that a sensor placed no longer say when their trigger came.
func nameTriggers(r *eeg.Recording) error {
	listed := eeg.Recording{Path: r.Path, RateHz: r.RateHz, Samples: r.Samples}
	if err := bids.ApplyEvents(&listed); err != nil {
		return err
	}
	r.Gaps = append(r.Gaps, listed.Gaps...)
	if len(r.Events) == 0 {
		r.Events = slices.DeleteFunc(listed.Events, func(e eeg.Event) bool { return e.PlacedBy == eeg.BySensor })
		return nil
	}
	labels := map[int]string{}
	for _, e := range listed.Events {
		labels[e.Code] = e.Label
	}
	for i, e := range r.Events {
		if e.Label == "" {
			r.Events[i].Label = labels[e.Code]
		}
	}
	return nil
}
