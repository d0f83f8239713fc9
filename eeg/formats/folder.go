package formats

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"paradigm/eeg/bids"
	"paradigm/eeg/internal/text"
)

var extensions = []string{".bdf", ".edf", ".vhdr", ".xdf", ".csv", ".zip"}

// Recordings lists the recordings that a path stands for: a file stands for
// itself, a BIDS study or a part of one for its runs, and any other folder for
// the files in it that are named like recordings. The list is never empty.
func Recordings(path string) ([]string, error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, nil // Open says what is wrong with it
	}
	runs, err := bids.Runs(path)
	if err != nil {
		return nil, err
	}
	var paths, others []string
	for _, run := range runs {
		paths = append(paths, run.RecordingPath())
	}
	if len(paths) > 0 {
		return paths, nil
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		name := entry.Name()
		extension := strings.ToLower(filepath.Ext(name))
		switch {
		case strings.HasPrefix(name, "."):
		case !entry.IsDir() && (slices.Contains(extensions, extension) || extension == ".txt" && strings.HasPrefix(name, "OpenBCI-RAW")):
			paths = append(paths, filepath.Join(path, name))
		default:
			others = append(others, name)
		}
	}
	switch {
	case len(paths) > 0:
		return paths, nil
	case len(others) == 0:
		return nil, fmt.Errorf("the folder %s is empty; %s", path, readable)
	}
	return nil, fmt.Errorf("the folder %s holds no recording, only %s; %s", path, text.List(others), readable)
}
