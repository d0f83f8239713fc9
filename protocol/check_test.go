package protocol

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"paradigm/assets"
	"paradigm/protocol/tomlfile"
)

func write(t *testing.T, path string, data []byte) string {
	t.Helper()
	if err := writeFile(path, data); err != nil {
		t.Fatal(err)
	}
	return path
}

// Each case changes one line of a built-in, and the error must point at that line.
func TestFaultsNameTheirLineAndRemedy(t *testing.T) {
	for _, c := range []struct{ builtin, old, new, want string }{
		{"flash", `version = 1`, `version = 2`, "install a newer"},
		{"flash", `trials = 25`, `trails = 25`, `did you mean "trials"`},
		{"flash", `trials = 25`, `trials = "25"`, "whole number, without quotes"},
		{"flash", `trials = 25`, `trials = 0`, "between 1 and"},
		{"flash", `trials = 25`, `trials = 9000000000000000000`, "between 1 and"},
		{"flash", `block = 9`, `block = -1`, "0 for no breaks"},
		{"flash", `"#808080"`, `"mauve"`, "not a colour"},
		{"flash", `lasts = "6s"`, `lasts = 6`, "in quotes, with its unit"},
		{"flash", `lasts = "6s"`, `lasts = 6s`, "not valid TOML"},
		{"flash", `lasts = "6s"`, `lasts = “6s”`, "straight quotes"},
		{"flash", `lasts = "6s"`, `lasts = "6"`, "a number and its unit"},
		{"flash", `lasts = "6s"`, `lasts = "1,5s"`, `"1.5s"`},
		{"flash", `lasts = "6s"`, `lasts = "6000s"`, "one hour"},
		{"flash", `lasts = "6s"`, `lasts = "-6s"`, "above zero"},
		{"flash", `lasts = "6s"`, `lasts = "5us"`, "from 1 ms"},
		{"flash", `"1.5s to 2s"`, `"2s to 1.5s"`, "shorter time first"},
		{"flash", `shape = "circle"`, `shape = "star"`, "use cross, circle or square"},
		{"flash", `shape = "circle"`, `picture = "dot.png"`, "there is no file"},
		{"flash", `shape = "circle"`, `picture = "dot"`, "one of apple"},
		{"flash", `shape = "circle"`, `sound = "p.toml"`, "not a WAV file"},
		{"flash", `shape = "circle"`, `sound = "."`, "not a plain file"},
		{"flash", `shape = "circle"`, `sound = "C:\sounds\a.wav"`, "forward slashes"},
		{"flash", "code = 3", "code = 200", "use 1 to 199"},
		{"flash", "code = 3", "code = 11", `already marks phase "prompt"`},
		{"flash", `name = "right"`, `name = "left"`, "already a class"},
		{"flash", `name = "right"`, `name = "a\tb"`, "a tab"},
		{"flash", `during.cue = { code = 22 }`, `during.que = { code = 22 }`, "no such phase"},
		{"flash", `{ text = "right",`, `{ text = "right", shape = "cross",`, "more than one thing"},
		{"flash", `window = { phase = "cue"`, `window = { phase = "imagine"`, "its own code"},
		{"flash", `to = "1.2s"`, `to = "12s"`, "shorten the window"},
		{"flash", `to = "1.2s"`, `to = "0s"`, "end after it begins"},
		{"flash", `control = { phase = "fixation"`, `control = { phase = "relax"`, "an earlier one"},
		{"flash", `"biosemi64"`, `"biosemi65"`, "biosemi128"},
		{"rhythm", `["0s", "1.5s"], code = 44`, `["0s", "3s"], code = 44`, "past the phase's end"},
		{"rhythm", `["0s", "1.5s"], code = 44`, `["1s", "0s"], code = 44`, "rising order"},
		{"rhythm", `["0s", "1.5s"], code = 44`, `["0s", "5ms"], code = 44`, "runs into the next sound"},
		{"rhythm", `["ba-2", "ku-2"]`, `["ba-2", "ku-4"]`, `no class "ku-4"`},
		{"rhythm", `["ba-2", "ku-2"]`, `["ba-2", "ku-1"]`, "twice"},
		{"mental-tasks", `"P4"`, `"P44"`, "no electrode"},
	} {
		text, _ := assets.Protocol(c.builtin)
		before, after, found := strings.Cut(string(text), c.old)
		path := write(t, filepath.Join(t.TempDir(), "p.toml"), []byte(before+c.new+after))
		_, err := Load(path)
		fault, ok := errors.AsType[*tomlfile.Error](err)
		if line := 1 + strings.Count(before, "\n"); !found || !ok || fault.File != path || fault.Line != line || !strings.Contains(fault.Message, c.want) {
			t.Errorf("%s gave %v; want line %d and %q", c.new, err, line, c.want)
		}
	}
}

func TestSpellingsThatMeanTheSame(t *testing.T) {
	text, _ := assets.Protocol("flash")
	loose := strings.NewReplacer(`"cross"`, `"Cross"`, `"300ms"`, `"0.3 s"`, `"6s"`, `"0.1 min"`, `"#808080"`, `"Grey"`, "\n", "\r\n").Replace(string(text))
	if !sameSettings(load(t, write(t, filepath.Join(t.TempDir(), "p.toml"), []byte("\ufeff"+loose))), load(t, "flash")) {
		t.Error("the protocol reads differently")
	}
}

func TestAMissingProtocolListsTheBuiltins(t *testing.T) {
	for _, name := range []string{"flsh", t.TempDir(), ""} {
		if _, err := Load(name); err == nil || !strings.Contains(err.Error(), "flash, rhythm") {
			t.Errorf("%q gave %v", name, err)
		}
	}
}

// The manual's first example must work as it stands.
func TestTheManualsProtocol(t *testing.T) {
	page, err := os.ReadFile("../docs/protocols.md")
	if err != nil {
		t.Fatal(err)
	}
	_, rest, _ := strings.Cut(string(page), "```toml")
	example, _, _ := strings.Cut(rest, "```")
	p := load(t, write(t, filepath.Join(t.TempDir(), "p.toml"), []byte(example)))
	checkPlan(t, p, plan(t, p, PlanOptions{}), 30, 3)
}

// Whatever loads must plan soundly, and survive being written and read again.
func FuzzLoad(f *testing.F) {
	for _, name := range []string{"flash", "rhythm"} {
		text, _ := assets.Protocol(name)
		f.Add(text)
	}
	dir := f.TempDir()
	parse := func(text []byte) (*Protocol, error) {
		file, err := tomlfile.Parse("fuzz", text)
		if err != nil {
			return nil, err
		}
		return fromFile(file, dir)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		p, err := parse(text)
		if err != nil {
			return
		}
		checkPlan(t, p, plan(t, p, PlanOptions{Trials: 1}), 1, 0)
		again, err := parse(p.format())
		if err != nil || string(again.format()) != string(p.format()) {
			t.Fatalf("%s\nreads back with %v", p.format(), err)
		}
	})
}
