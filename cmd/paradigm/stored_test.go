package main

import (
	"os"
	"path/filepath"
	"testing"

	"paradigm/analysis/model"
	"paradigm/session"
)

// testdata/version-1 holds a simulated run that was killed, and a model, as
// format version 1 stores them. They must open in every later release, so they
// are never made again: a new version gets a folder of its own.
func TestWhatVersion1StoredStillOpens(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS("testdata/version-1")))
	study := filepath.Join(dir, "study")

	run := resultOf[struct{ Runs []session.Recovery }](t, start(t, "recover", study, "--json")).Runs[0]
	if run.Done != 17 || run.Total != 40 {
		t.Errorf("%d of %d trials are done, want 17 of 40", run.Done, run.Total)
	}
	if c, err := session.Continue(run.Journal); err != nil || c.Rig.Source != "sim" || c.Effect != 3 {
		t.Errorf("it continues as %+v, %v", c, err)
	}
	score := resultOf[model.Prediction](t, start(t, "predict", filepath.Join(dir, "quick.model"), study, "--json")).Results[0]
	if score.Trials != 17 || score.Accuracy != 16.0/17 {
		t.Errorf("the model gets %v of %d trials right, want 16 of 17", score.Accuracy, score.Trials)
	}
}
