package bids

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"paradigm/eeg"
	"paradigm/eeg/internal/label"
	"paradigm/eeg/internal/text"
)

// Acquisition is what eeg.json says of a run beyond its channels and length.
// All of it may be left out.
type Acquisition struct {
	TaskDescription string
	Instructions    string
	Manufacturer    string
	// Reference describes the reference electrode.
	Reference string
	MainsHz   float64
	// Software names the recording program and its version.
	Software string
}

var typeNames = map[eeg.ChannelType]string{eeg.EEG: "EEG", eeg.EOG: "EOG", eeg.EMG: "EMG", eeg.Trigger: "TRIG"}

// WriteSidecars writes channels.tsv and eeg.json. It uses the recording's rate,
// length and channels only, so it can be called before there are samples.
func (r Run) WriteSidecars(recording *eeg.Recording, a Acquisition) error {
	t := &table{columns: []string{"name", "type", "units"}}
	count := map[eeg.ChannelType]int{}
	for _, c := range recording.Channels {
		t.rows = append(t.rows, []string{c.Name, cmp.Or(typeNames[c.Type], "MISC"), c.Unit})
		count[c.Type]++
	}
	if err := t.write(r.sidecar("channels.tsv")); err != nil {
		return err
	}
	var mains any = missing // BIDS wants a number or "n/a"
	if a.MainsHz > 0 {
		mains = a.MainsHz
	}
	return WriteJSON(r.sidecar("eeg.json"), struct {
		TaskName                                          string
		TaskDescription, Instructions                     string `json:",omitempty"`
		Manufacturer, SoftwareVersions                    string `json:",omitempty"`
		EEGReference, SoftwareFilters, RecordingType      string
		PowerLineFrequency                                any
		SamplingFrequency, RecordingDuration              float64
		EEGChannelCount, EOGChannelCount, EMGChannelCount int
		MiscChannelCount, TriggerChannelCount             int
	}{
		r.Task, a.TaskDescription, a.Instructions, a.Manufacturer, a.Software,
		cmp.Or(a.Reference, missing), missing, "continuous", mains,
		recording.RateHz, float64(recording.Samples) / recording.RateHz,
		count[eeg.EEG], count[eeg.EOG], count[eeg.EMG], count[eeg.Misc], count[eeg.Trigger],
	})
}

// HasEvents reports whether an events.tsv applies to the recording at path.
func HasEvents(path string) bool { return findSidecar(path, "events.tsv") != "" }

// ApplyEvents replaces a recording's events with those of the events.tsv that
// applies to it, if there is one, and adds the gaps that it lists.
func ApplyEvents(r *eeg.Recording) error {
	if path := findSidecar(r.Path, "events.tsv"); path != "" {
		return readEvents(r, path)
	}
	return nil
}

// ApplyChannels takes a recording's channel types from the channels.tsv that
// applies to it, if there is one. EEG channels that it marks as bad become Misc.
func ApplyChannels(r *eeg.Recording) error {
	path := findSidecar(r.Path, "channels.tsv")
	if path == "" {
		return nil
	}
	t, err := readTable(path, "name", "type")
	if err != nil {
		return err
	}
	found := make([]int, len(t.rows))
	inOrder := len(t.rows) == len(r.Channels)
	for i, row := range t.rows {
		found[i] = r.FindChannel(label.Name(t.cell(row, "name")))
		if earlier := found[i]; inOrder && earlier >= 0 && earlier < i && found[earlier] == earlier {
			found[i] = i // a repeated name, which the reader has numbered
		}
		inOrder = inOrder && (found[i] < 0 || found[i] == i)
	}
	var unknown, bad []string
	for i, row := range t.rows {
		name := label.Name(t.cell(row, "name"))
		if found[i] < 0 && inOrder && name != "" {
			// A BDF label holds 16 ASCII characters; the table has the whole name.
			found[i], r.Channels[i].Name = i, name
		}
		if found[i] < 0 {
			unknown = append(unknown, name)
			continue
		}
		c := &r.Channels[found[i]]
		if c.Type != eeg.Trigger { // the reader has left it unscaled
			c.Type = cmp.Or(label.Type(t.cell(row, "type")), c.Type)
		}
		if c.Type == eeg.EEG && strings.EqualFold(t.cell(row, "status"), "bad") {
			c.Type, bad = eeg.Misc, append(bad, c.Name)
		}
	}
	if unknown != nil {
		r.Warnf("channels.tsv lists channels that the recording lacks: %s", text.List(unknown))
	}
	if bad != nil {
		r.Warnf("channels.tsv marks these channels as bad, so they are read as misc: %s", text.List(bad))
	}
	return nil
}

// findSidecar follows BIDS's inheritance principle: it returns the file with
// that suffix, nearest to the recording, whose entities are all the recording's.
func findSidecar(recording, suffix string) string {
	parts := recordingName.FindStringSubmatch(filepath.Base(recording))
	if parts == nil {
		return ""
	}
	dirs := []string{filepath.Dir(recording)}
	if run, ok := Locate(recording); ok {
		dirs = append(dirs, filepath.Dir(run.Dir()), filepath.Join(run.Root, "sub-"+run.Subject), run.Root)
	}
	entities := strings.Split(parts[1], "_")
	foreign := func(entity string) bool { return !slices.Contains(entities, entity) }
	for _, dir := range dirs {
		entries, _ := os.ReadDir(dir) // a folder that cannot be listed offers no sidecar
		best := ""
		for _, entry := range entries {
			own := strings.Split(entry.Name(), "_")
			if own[len(own)-1] == suffix && !slices.ContainsFunc(own[:len(own)-1], foreign) && len(entry.Name()) > len(best) {
				best = entry.Name()
			}
		}
		if best != "" {
			return filepath.Join(dir, best)
		}
	}
	return ""
}
