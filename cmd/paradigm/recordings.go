package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"paradigm/eeg/formats"
)

// reportEach prints what examine finds in each recording that a path stands for: as
// JSON, or with show, which is told whether the recording is the only one.
func reportEach[T any](path string, asJSON bool, examine func(path string) (T, error), show func(result T, alone bool)) error {
	all, isFolder, err := eachRecording(path, examine)
	switch {
	case len(all) == 0:
		return err
	case asJSON && isFolder:
		return errors.Join(err, printJSON(folderJSON[T](all)))
	case asJSON:
		return errors.Join(err, printJSON(all[0]))
	}
	for i, result := range all {
		if i > 0 {
			fmt.Println()
		}
		show(result, len(all) == 1)
	}
	return err
}

// eachRecording examines every recording that a path stands for, and goes on
// past those that fail.
func eachRecording[T any](path string, examine func(path string) (T, error)) (results []T, isFolder bool, err error) {
	paths, err := formats.Recordings(path)
	for _, recording := range paths {
		isFolder = recording != path
		if result, failure := examine(recording); failure != nil {
			err = errors.Join(err, failure)
		} else {
			results = append(results, result)
		}
	}
	return results, isFolder, err
}

// folderJSON has the fields of its first recording, and all of them under "recordings".
type folderJSON[T any] []T

// MarshalJSON joins two objects, since a struct cannot embed a type parameter.
func (f folderJSON[T]) MarshalJSON() ([]byte, error) {
	first, errFirst := json.Marshal(f[0])
	all, errAll := json.Marshal([]T(f))
	return fmt.Appendf(nil, `%s,"recordings":%s}`, bytes.TrimSuffix(first, []byte("}")), all), errors.Join(errFirst, errAll)
}
