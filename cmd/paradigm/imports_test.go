package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
)

// mayImport is the table of docs/architecture.md.
var mayImport = map[string][]string{
	"eeg":      {},
	"assets":   {},
	"trigger":  {},
	"protocol": {"assets"},
	"stimuli":  {"protocol", "assets"},
	"recorder": {"eeg"},
	"session":  {"eeg", "assets", "protocol", "stimuli", "trigger", "recorder"},
	"analysis": {"eeg", "protocol", "assets"},
	"ui":       {"session", "analysis", "eeg", "protocol"},
}

func TestImportsFollowTheArchitecture(t *testing.T) {
	module := os.DirFS("../..")
	for folder, allowed := range mayImport {
		must(t, fs.WalkDir(module, folder, func(path string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(path, ".go") {
				return err
			}
			file, err := parser.ParseFile(token.NewFileSet(), "../../"+path, nil, parser.ImportsOnly)
			if err != nil {
				return err
			}
			for _, spec := range file.Imports {
				ours, ok := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "paradigm/")
				if top, _, _ := strings.Cut(ours, "/"); ok && top != folder && !slices.Contains(allowed, top) {
					t.Errorf("%s imports %s", path, ours)
				}
			}
			return nil
		}))
	}
}
