package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"paradigm/protocol"
)

func TestPlanAsJSON(t *testing.T) {
	p, err := loadProtocol("rhythm")
	if err != nil {
		t.Fatal(err)
	}
	plan, _ := p.Plan(protocol.PlanOptions{})
	trials := planAsJSON(p, plan).Trials
	practice, _ := json.Marshal(trials[0])
	later, _ := json.Marshal(trials[p.Practice])
	for _, want := range []string{`{"class":"`, `"practice":true`, `"events":[{"time":0,"code":3`, `{"time":10.5,"code":4,`} {
		if !strings.Contains(string(practice), want) {
			t.Errorf("%s lacks %s", practice, want)
		}
	}
	if strings.Contains(string(later), "practice") {
		t.Errorf("a real trial is %s", later)
	}
}

func TestACopyIsCheckedAndNeverReplaced(t *testing.T) {
	for _, name := range protocol.Builtins() {
		if _, err := loadProtocol(name); err != nil {
			t.Error(err)
		}
	}
	p, _ := loadProtocol("flash")
	p.Decoders = []string{"wdp"}
	dir := t.TempDir()
	if err := copyProtocol(p, dir); err != nil {
		t.Fatal(err)
	}
	if _, err := loadProtocol(dir); err == nil || !strings.Contains(err.Error(), `protocol.toml:11: there is no decoder "wdp"`) {
		t.Errorf("a misspelt decoder gave %v", err)
	}
	p.Decoders = []string{"dwt"}
	err := copyProtocol(p, dir)
	if text, _ := os.ReadFile(filepath.Join(dir, protocol.FileName)); err == nil || !strings.Contains(string(text), "wdp") {
		t.Error("the first copy was replaced")
	}
}
