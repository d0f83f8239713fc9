package protocol

import (
	"fmt"
	"path"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

func load(t testing.TB, name string) *Protocol {
	t.Helper()
	p, err := Load(name)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func plan(t testing.TB, p *Protocol, options PlanOptions) *Plan {
	t.Helper()
	plan, err := p.Plan(options)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// timeline writes the coded cues as "milliseconds:code:content", from a start.
func timeline(cues []Cue, start time.Duration) string {
	var parts []string
	for _, cue := range cues {
		var what string
		if cue.Play != nil {
			what = cue.Play.Name
		} else {
			what = cue.Show.Text + string(cue.Show.Shape) + cue.Show.PictureName
		}
		if cue.Code != 0 {
			parts = append(parts, fmt.Sprint((cue.At-start).Milliseconds(), ":", cue.Code, ":", what))
		}
	}
	return strings.Join(parts, " ")
}

func TestBuiltinsHaveTheirStudiesTrials(t *testing.T) {
	want := map[string]int{"flash": 50, "rhythm": 720, "mental-tasks": 25, "envisioned": 50, "envisioned-letters": 50, "envisioned-pictures": 50, "rock-paper-scissors": 60}
	if names := Builtins(); len(names) != len(want) || names[0] != "flash" {
		t.Fatalf("the built-ins are %v", names)
	}
	for name, trials := range want {
		p := load(t, name)
		got := plan(t, p, PlanOptions{}).Trials
		if p.Name != name || p.Practice == 0 || p.Instructions == "" || len(got) != trials+p.Practice {
			t.Errorf("%s is named %s, with %d trials of which %d practice", name, p.Name, len(got), p.Practice)
		}
	}
}

func TestFlashTimeline(t *testing.T) {
	var waits []time.Duration
	for _, trial := range plan(t, load(t, "flash"), PlanOptions{Trials: 500}).Trials {
		n := slices.Index([]string{"left", "right"}, trial.Class)
		cue := trial.Cues[3].At
		got := timeline(trial.Cues[:3], 0) + " | " + timeline(trial.Cues[3:], cue)
		want := fmt.Sprintf("0:1:cross 2000:%d:%s 8000:2:cross | 0:%d:circle 300:3: 5300:4:relax", 11+n, trial.Class, 21+n)
		if got != want || trial.Length != cue+8300*time.Millisecond {
			t.Fatalf("got %s in %v, want %s", got, trial.Length, want)
		}
		waits = append(waits, cue-8*time.Second)
	}
	slices.Sort(waits)
	for i, wait := range waits {
		uniform := 1500*time.Millisecond + time.Duration(i)*500*time.Microsecond
		if wait < 1500*time.Millisecond || wait > 2*time.Second || (wait-uniform).Abs() > 31*time.Millisecond { // Kolmogorov-Smirnov, 0.1%
			t.Fatalf("wait %d of 1000 is %v; uniform would be %v", i, wait, uniform)
		}
	}
}

func TestRhythmTimeline(t *testing.T) {
	later := [][]int{{3000}, {2250, 2625, 3000, 3750, 4125}, {2000, 2500, 3000, 3500, 4000}}
	for i, trial := range plan(t, load(t, "rhythm"), PlanOptions{Trials: 120}).Trials {
		n := slices.Index([]string{"ba-1", "ba-2", "ba-3", "ku-1", "ku-2", "ku-3"}, trial.Class)
		want := fmt.Sprintf("0:%d:%s 500:6:silence 1500:%d:click", 31+n/3, trial.Class[:2], 41+n)
		for _, at := range later[n%3] {
			want += fmt.Sprintf(" %d:5:click", at)
		}
		want += fmt.Sprintf(" 4500:%d:silence 10500:4:silence", 51+n)
		if got := timeline(trial.Cues, 0); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
		if trial.Length < 12*time.Second || trial.Length > 13*time.Second || trial.BreakBefore != (i > 0 && i%60 == 0) {
			t.Fatalf("trial %d lasts %v, break %t", i, trial.Length, trial.BreakBefore)
		}
		if trial.Cues[0].Show.Shape != Cross || slices.ContainsFunc(trial.Cues[1:], func(c Cue) bool { return c.Show != nil }) {
			t.Fatal("the cross does not stay throughout")
		}
	}
}

func TestOtherTimelines(t *testing.T) {
	for _, c := range []struct {
		name, class, want string
		length            time.Duration
	}{
		{"mental-tasks", "counting", "0:1:circle 3000:15:Count 7000:25:cross 17000:4:relax", 22},
		{"mental-tasks", "rotation", "0:1:circle 3000:13:Rotate 7000:2:blocks-* 37000:23:cross 47000:4:relax", 52},
		{"envisioned", "seven", "0:18:7 3000:28: 13000:4:tone", 33},
		{"envisioned-letters", "Y", "0:20:Y 3000:30: 13000:4:tone", 33},
		{"envisioned-pictures", "tiger", "0:18:tiger 3000:28: 13000:4:tone", 33},
		{"rock-paper-scissors", "paper", "0:12:paper 2000:22:cross 7000:4:rest", 9},
	} {
		trials := plan(t, load(t, c.name), PlanOptions{Trials: 1}).Trials
		trial := trials[slices.IndexFunc(trials, func(trial Trial) bool { return trial.Class == c.class })]
		got := timeline(trial.Cues, 0)
		if same, _ := path.Match(c.want, got); !same || trial.Length != c.length*time.Second {
			t.Errorf("%s: got %s in %v, want %s", c.name, got, trial.Length, c.want)
		}
	}
}

func TestNoMultiplicationComesTwice(t *testing.T) {
	seen := map[string]bool{}
	p := load(t, "mental-tasks")
	p.Trials = 59
	for _, trial := range plan(t, p, PlanOptions{Seed: 4}).Trials {
		if trial.Class == "multiplication" {
			seen[trial.Cues[1].Show.Text] = true
		}
	}
	if len(seen) != 60 {
		t.Errorf("60 trials had %d different sums", len(seen))
	}
}

func TestTargetsAndLabels(t *testing.T) {
	p := load(t, "rhythm")
	targets := p.Targets()
	want := Target{
		Name: "rhythms", To: 6 * time.Second,
		Classes: []TargetClass{
			{"rhythm 1", []int{51, 54}},
			{"rhythm 2", []int{52, 55}},
			{"rhythm 3", []int{53, 56}},
		},
		Baseline: &Window{[]int{6}, 0, time.Second},
		Control:  &Window{[]int{31, 32}, -1500 * time.Millisecond, 1500 * time.Millisecond},
	}
	if !reflect.DeepEqual(targets[0], want) || len(targets[1].Classes) != 6 || !slices.Equal(targets[2].Classes[0].Codes, []int{41, 44}) {
		t.Errorf("the targets are %+v", targets)
	}
	labels := p.labels()
	for code, label := range map[int]string{31: "syllable/ba", 6: "baseline", 42: "clicks/ba-2", 5: "clicks/beat"} {
		if labels[code] != label {
			t.Errorf("code %d is labelled %q, want %q", code, labels[code], label)
		}
	}
}
