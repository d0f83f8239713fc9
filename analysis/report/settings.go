package report

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"

	"paradigm/analysis"
	"paradigm/analysis/figure"
)

func settingsTable(r *analysis.Result) figure.Table {
	s := r.Settings
	permutations := "at most " + strconv.Itoa(s.Permutations)
	switch s.Permutations {
	case analysis.QuickOnly:
		permutations = "none: the quick test alone"
	case 0:
		permutations = "as many as time allows, up to 1,000"
	}
	t := figure.Table{Title: "The analysis", Header: []string{"setting", "value"}}
	add := func(name, value string) { t.Rows = append(t.Rows, []string{name, cmp.Or(value, "none")}) }
	for _, path := range s.Paths {
		add("recording", path)
	}
	add("protocol", s.Protocol)
	add("target", s.Target)
	add("classes", strings.Join(s.Classes, ", "))
	add("window", fmt.Sprintf("%g to %g s", s.Window.From, s.Window.To))
	add("decoders", strings.Join(s.Decoders, ", "))
	add("permutations", permutations)
	add("as published", strconv.FormatBool(s.AsPublished))
	add("controls", strconv.FormatBool(!s.NoControls))
	add("seed", strconv.FormatUint(s.Seed, 10))
	if c := r.Cleaning; c != nil {
		add("sampling rate", fmt.Sprintf("%g Hz", c.RateHz))
		if c.MainsHz > 0 {
			add("mains", fmt.Sprintf("%g Hz", c.MainsHz))
		} else {
			add("mains", "none found")
		}
		add("average reference", strconv.FormatBool(c.AverageReference))
	}
	for _, score := range r.Results {
		add("evaluation of "+score.Decoder, fmt.Sprintf("%d folds of %s; %s; %d permutations run", score.Folds, score.HeldOut, score.Test, score.Permutations))
	}
	return t
}

func versionTable(version string) figure.Table {
	t := figure.Table{Title: "Versions", Header: []string{"part", "version"}, Rows: [][]string{
		{"Paradigm", version}, {"Go", runtime.Version() + " " + runtime.GOOS + "/" + runtime.GOARCH},
	}}
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range build.Settings {
			if setting.Key == "vcs.revision" {
				t.Rows = append(t.Rows, []string{"commit", setting.Value})
			}
		}
		for _, module := range build.Deps {
			if strings.HasPrefix(module.Path, "gonum.org/") {
				t.Rows = append(t.Rows, []string{module.Path, module.Version})
			}
		}
	}
	return t
}
