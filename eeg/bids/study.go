package bids

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

const bidsVersion = "1.9.0"

const readme = `This is an EEG-BIDS study recorded with Paradigm. Describe it here.

sub-*/                 the recordings as the amplifier sent them, with their events and channels
sourcedata/            each run's protocol, rig and journal of cues
derivatives/paradigm/  timing audits and results

Trigger codes from 200 mark the run itself: 200 start, 201 pause or break,
202 resume, 203 this trial is void, 204 end.
`

type description struct {
	Name, BIDSVersion, DatasetType string
	GeneratedBy                    []generator
}

type generator struct {
	Name    string
	Version string `json:",omitempty"`
}

// WriteStudy writes those of the study's own files that are missing
// (dataset_description.json, README, participants.tsv), and adds to
// participants.tsv every participant who has a folder. It keeps what users
// have added to them. version is Paradigm's.
func (r Run) WriteStudy(version string) error {
	root, err := filepath.Abs(r.Root)
	if err != nil {
		return err
	}
	describe := func(name, kind string) []byte {
		data, _ := json.MarshalIndent(description{name, bidsVersion, kind, []generator{{"Paradigm", version}}}, "", "  ")
		return append(data, '\n')
	}
	files := map[string][]byte{
		"dataset_description.json":                      describe(filepath.Base(root), "raw"),
		"derivatives/paradigm/dataset_description.json": describe("Paradigm's results", "derivative"),
	}
	if !exists(root, "README.md") && !exists(root, "README.txt") && !exists(root, "README.rst") {
		files["README"] = []byte(readme)
	}
	for name, data := range files {
		if !exists(root, name) {
			if err := WriteFile(filepath.Join(root, name), data); err != nil {
				return err
			}
		}
	}
	return r.addParticipants()
}

func exists(dir, name string) bool {
	_, err := os.Lstat(filepath.Join(dir, name))
	return !errors.Is(err, fs.ErrNotExist)
}

// addParticipants goes by the folders, so that a row lost to two runs starting
// at once comes back with the next.
func (r Run) addParticipants() error {
	const id = "participant_id"
	path := filepath.Join(r.Root, "participants.tsv")
	t, err := readTable(path, id)
	if errors.Is(err, fs.ErrNotExist) {
		t = &table{columns: []string{id}}
	} else if err != nil {
		return fmt.Errorf("cannot add the participant: %w", err)
	}
	folders, err := fs.Glob(os.DirFS(filepath.Clean(r.Root)), "sub-*/*")
	if err != nil {
		return err
	}
	listed := len(t.rows)
	for _, folder := range append(folders, "sub-"+r.Subject+"/eeg") {
		participant := filepath.Dir(folder)
		if !slices.ContainsFunc(t.rows, func(row []string) bool { return t.cell(row, id) == participant }) {
			row := make([]string, len(t.columns))
			row[slices.Index(t.columns, id)] = participant
			t.rows = append(t.rows, row)
		}
	}
	if len(t.rows) == listed {
		return nil
	}
	return t.write(path)
}
