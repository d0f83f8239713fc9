package browse

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func folder(t *testing.T) string {
	dir := t.TempDir()
	for _, name := range []string{"b.WAV", "a.wav", "notes.txt", ".hidden.wav", "r.html", "zoo/x"} {
		path := filepath.Join(dir, name)
		if os.MkdirAll(filepath.Dir(path), 0o777) != nil || os.WriteFile(path, nil, 0o666) != nil {
			t.Fatal("cannot write", path)
		}
	}
	return dir
}

func TestAListingHoldsWhatCanBeChosen(t *testing.T) {
	dir := folder(t)
	for _, c := range []struct {
		Request
		want []string
	}{
		{Request{File, []string{".wav"}}, []string{"zoo", "a.wav", "b.WAV"}},
		{Request{Kind: File}, []string{"zoo", "a.wav", "b.WAV", "notes.txt", "r.html"}},
		{Request{Kind: Folder}, []string{"zoo"}},
	} {
		listing, err := c.List(filepath.Join(dir, "gone", "too"))
		var names []string
		for _, entry := range listing.Entries {
			names = append(names, entry.Name)
		}
		if err != nil || listing.Dir != dir || !slices.Equal(names, c.want) {
			t.Errorf("%v lists %v in %s (%v), want %v", c.Request, names, listing.Dir, err, c.want)
		}
	}
}

func TestWhatATypedNameMeans(t *testing.T) {
	dir := folder(t)
	t.Setenv("HOME", dir)
	t.Setenv("USERPROFILE", dir)
	in := func(name string) string { return filepath.Join(dir, name) }
	open, save, folder := Request{Kind: File}, Request{NewFile, []string{".html"}}, Request{Kind: Folder}
	for _, c := range []struct {
		Request
		typed string
		want  Pick
		fault string
	}{
		{open, "../a.wav", Pick{in("a.wav"), true, false}, ""},
		{open, ` "` + in("a.wav") + `" `, Pick{in("a.wav"), true, false}, ""},
		{open, "~/a.wav", Pick{in("a.wav"), true, false}, ""},
		{open, "..", Pick{dir, true, true}, ""},
		{open, "a.wav", Pick{}, "there is no"},
		{save, "new", Pick{Path: in("zoo/new.html")}, ""},
		{save, "../r", Pick{in("r.html"), true, false}, ""},
		{save, "../a.wav", Pick{Path: in("a.wav.html")}, ""}, // a file of another kind is never replaced
		{save, "no/new.html", Pick{}, "there is no folder"},
		{folder, "", Pick{in("zoo"), true, true}, ""},
		{folder, "new", Pick{Path: in("zoo/new")}, ""},
		{folder, "x", Pick{}, "is a file"},
	} {
		got, err := c.Resolve(in("zoo"), c.typed)
		if got != c.want || (err == nil) != (c.fault == "") || err != nil && !strings.Contains(err.Error(), c.fault) {
			t.Errorf("%q for %v is %v (%v), want %v (%s)", c.typed, c.Request, got, err, c.want, c.fault)
		}
	}
}
