package archive

import (
	"os"
	"testing"
)

// The recorder refuses a name that is taken, and the run is then discarded.
func TestDiscardNeverRemovesARecording(t *testing.T) {
	f, log, err := Create(t.TempDir(), Facts{Subject: "01", Task: "flash", Origin: Vendor}, nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	log.Close()
	if err := os.WriteFile(f.Run.RecordingPath(), []byte("another's samples"), 0o666); err != nil {
		t.Fatal(err)
	}
	f.Discard()
	if !exists(f.Run.RecordingPath()) || exists(f.Dir()) {
		t.Error("the recording is gone, or the run's folder is left")
	}
}
