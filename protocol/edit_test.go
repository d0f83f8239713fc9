package protocol

import (
	"slices"
	"strings"
	"testing"
	"time"
)

func TestAThirdWordGetsItsOwnCodes(t *testing.T) {
	original := load(t, "flash")
	p := original.Clone()
	p.RenameClass(0, "yes")
	p.AddClass("لا")
	p.RemoveClass(1)
	p.AddClass("也许")
	var got []string
	for i := range p.Classes {
		got = append(got, p.Content(i, 1).Text)
	}
	codes := p.codes("cue", got)
	if err := p.Check(); err != nil || !slices.Equal(got, []string{"yes", "لا", "也许"}) || !slices.Equal(codes, []int{21, 23, 24}) {
		t.Errorf("the words are %v with codes %v: %v", got, codes, err)
	}
	if !sameSettings(original, load(t, "flash")) {
		t.Error("editing a clone changed the original")
	}
}

func TestARenamedPhaseKeepsItsClassesAndWindows(t *testing.T) {
	p := load(t, "flash")
	p.RenamePhase(3, "go")
	if err := p.Check(); err != nil {
		t.Fatal(err)
	}
	if target := p.Targets()[0]; !slices.Equal(target.Classes[1].Codes, []int{22}) || !slices.Equal(target.Baseline.Codes, []int{21, 22}) {
		t.Errorf("it decodes %+v", target)
	}
}

func TestAnAddedPhaseCanBeDecoded(t *testing.T) {
	p := load(t, "flash")
	p.AddPhase("speak")
	if code := p.Phases[6].Code; code != 5 {
		t.Errorf("the new phase has code %d, want 5", code)
	}
	p.Decode[0].Window = Interval{"speak", 0, Duration(time.Second)}
	p.MarkClasses(6)
	if err := p.Check(); err != nil || !slices.Equal(p.codes("speak", p.classNames()), []int{31, 32}) {
		t.Errorf("its classes have codes %v: %v", p.codes("speak", p.classNames()), err)
	}
	p.RemovePhase(6)
	if err := p.Check(); err == nil || !strings.Contains(err.Error(), `the window counts from phase "speak", and there is none`) {
		t.Errorf("removing the decoded phase gave %v", err)
	}
}

func TestWarnings(t *testing.T) {
	for _, name := range Builtins() {
		if warnings := load(t, name).Warnings(); len(warnings) > 0 {
			t.Errorf("%s: %v", name, warnings)
		}
	}
	const ms = Duration(time.Millisecond)
	for name, c := range map[string]struct {
		edit func(*Protocol)
		want string
	}{
		"a fixation as long as the control": {func(p *Protocol) { p.Phases[0].Lasts.Min = time.Duration(1800 * ms) }, ""},
		"a shorter fixation":                {func(p *Protocol) { p.Phases[0].Lasts.Min = time.Duration(1799 * ms) }, `reaches phase "prompt"`},
		"counted back, before the prompt":   {func(p *Protocol) { p.Decode[0].Control = Interval{"cue", -9000 * ms, -8000 * ms} }, ""},
		"counted back, into the prompt":     {func(p *Protocol) { p.Decode[0].Control = Interval{"cue", -9000 * ms, -7999 * ms} }, `reaches phase "prompt"`},
		"one word for both classes":         {func(p *Protocol) { p.Classes[1].Set("prompt", Content{Text: "left", Code: 12}) }, "all see and hear the same"},
	} {
		p := load(t, "flash")
		c.edit(p)
		if got := strings.Join(p.Warnings(), "\n"); p.Check() != nil || !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s gave %q (%v), want %q", name, got, p.Check(), c.want)
		}
	}
}
