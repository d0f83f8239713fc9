// Package reference gives tests the values that other software computed.
package reference

import (
	"encoding/json"
	"os"
	"testing"
)

// Load fills want from the calling package's testdata/reference.json, which the
// reference.py beside it writes.
func Load(tb testing.TB, want any) {
	tb.Helper()
	text, err := os.ReadFile("testdata/reference.json")
	if err == nil {
		err = json.Unmarshal(text, want)
	}
	if err != nil {
		tb.Fatal(err)
	}
}
