package protocol

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"paradigm/assets"
	"paradigm/protocol/tomlfile"
)

func builtinFile(name string) []byte {
	data, _ := assets.Media(name)
	return data
}

// sameSettings compares all that a file holds.
func sameSettings(a, b *Protocol) bool {
	a, b = a.Clone(), b.Clone()
	a.file, a.media, b.file, b.media = nil, nil, nil, nil
	return reflect.DeepEqual(a, b)
}

func TestAnUneditedProtocolKeepsItsTextAndGainsItsMedia(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	p := load(t, "rhythm")
	if err := p.Save(dir); err != nil {
		t.Fatal(err)
	}
	want, _ := assets.Protocol("rhythm")
	got, _ := os.ReadFile(filepath.Join(dir, FileName))
	click, _ := os.ReadFile(filepath.Join(dir, "media", "click.wav"))
	if !bytes.Equal(got, want) || !bytes.Equal(click, builtinFile("click.wav")) {
		t.Error("the folder does not hold the protocol's own text and sounds")
	}
	if !reflect.DeepEqual(plan(t, p, PlanOptions{Trials: 2}), plan(t, load(t, dir), PlanOptions{Trials: 2})) {
		t.Error("the copy plans differently")
	}

	write(t, filepath.Join(dir, "media", "ba.wav"), builtinFile("tone.wav"))
	if sound, _ := load(t, dir).library().sound("ba"); sound.Length() != 300*time.Millisecond {
		t.Errorf("a lab's own ba.wav was not used: the sound lasts %v", sound.Length())
	}
}

func TestSaveGathersMediaAndReplacesNone(t *testing.T) {
	elsewhere, dir := t.TempDir(), t.TempDir()
	p := load(t, "flash")
	pictures := []string{"apple.png", "car.png"}
	for i, name := range pictures {
		path := write(t, filepath.Join(elsewhere, name, "item.png"), builtinFile(name))
		p.Classes[i].During["prompt"] = Content{Picture: path, Code: 11 + i}
	}
	bystander := write(t, filepath.Join(dir, "media", "item.png"), []byte("someone else's"))
	want := plan(t, p, PlanOptions{Trials: 1})
	if err := os.RemoveAll(elsewhere); err != nil { // What was presented is what is saved.
		t.Fatal(err)
	}
	for range 2 {
		if err := p.Save(dir); err != nil {
			t.Fatal(err)
		}
	}
	files, _ := os.ReadDir(filepath.Join(dir, "media"))
	if kept, _ := os.ReadFile(bystander); string(kept) != "someone else's" || len(files) != 3 {
		t.Errorf("the media folder holds %v", files)
	}
	for i, trial := range plan(t, load(t, dir), PlanOptions{Trials: 1}).Trials {
		if !reflect.DeepEqual(trial.Cues[1].Show.Picture, want.Trials[i].Cues[1].Show.Picture) {
			t.Errorf("%s shows another picture", trial.Class)
		}
	}
}

func TestSaveRefusesABrokenProtocolOrFolder(t *testing.T) {
	p, dir := load(t, "flash"), t.TempDir()
	if err := p.Save(write(t, filepath.Join(dir, "file"), nil)); err == nil || !strings.Contains(err.Error(), "choose a folder") {
		t.Errorf("saving below a file gave %v", err)
	}
	p.Trials = 0
	if err := p.Save(dir); err == nil {
		t.Error("a protocol with no trials was saved")
	}
}

func TestEditsSurviveWritingAndReading(t *testing.T) {
	var builtins []*Protocol
	for _, name := range Builtins() {
		builtins = append(builtins, load(t, name))
	}
	text := rapid.StringOfN(rapid.RuneFrom([]rune("\"\"\"'\\\n\t #=.[]{}aé左ل\u2028\ufeff")), 1, 12, -1)
	name := rapid.StringMatching(`["'\\.#=\]é左x]{1,6}`)
	rapid.Check(t, func(t *rapid.T) {
		p := builtins[rapid.IntRange(0, len(builtins)-1).Draw(t, "protocol")].Clone()
		p.Title, p.Instructions, p.AtBreak = text.Draw(t, "title"), text.Draw(t, "instructions"), text.Draw(t, "break")
		p.Feedback, p.Background.G = rapid.Bool().Draw(t, "feedback"), rapid.Byte().Draw(t, "green")
		names := rapid.SliceOfNDistinct(name, 3, 3, rapid.ID).Draw(t, "names")
		p.AddClass(names[0])
		p.RenameClass(rapid.IntRange(0, len(p.Classes)-1).Draw(t, "renamed"), names[1])
		p.RemoveClass(rapid.IntRange(0, len(p.Classes)-1).Draw(t, "removed"))
		shortest := time.Duration(rapid.Int64Range(1e6, 1e12).Draw(t, "shortest"))
		p.Phases = append(p.Phases, Phase{names[2], Content{Lasts: Span{shortest, shortest * time.Duration(rapid.IntRange(1, 3).Draw(t, "times"))}}})
		p.Classes[0].During[names[2]] = Content{Texts: rapid.SliceOfN(text, 1, 20).Draw(t, "texts")}
		if err := p.Check(); err != nil {
			t.Fatal(err)
		}
		file, err := tomlfile.Parse("saved", p.text())
		if err != nil {
			t.Fatalf("%v in\n%s", err, p.text())
		}
		if again, err := decode(file); err != nil || !sameSettings(p, again) {
			t.Fatalf("%s\nreads back differently: %v", p.text(), err)
		}
	})
}
