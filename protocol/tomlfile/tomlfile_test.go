package tomlfile

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

type sample struct {
	Version int     `toml:"version"`
	Note    string  `toml:"note"`
	Rate    float64 `toml:"rate"`
	Items   []struct {
		Name  string           `toml:"name"`
		Parts map[string][]int `toml:"parts"`
	} `toml:"item"`
}

const document = `version = 1
note = """café
左 😀"""
rate = 250

[[item]]
name = "a"

[[item]]
parts.first = [
  1,
  2,
]
`

func decode(data []byte) (s sample, err error) {
	f, err := Parse("f.toml", data)
	if err == nil {
		err = f.Decode(&s, 1)
	}
	return s, err
}

func TestWhatEditorsSaveReadsTheSame(t *testing.T) {
	want, err := decode([]byte(document))
	if err != nil || want.Note != "café\n左 😀" || want.Rate != 250 || len(want.Items) != 2 {
		t.Fatalf("got %+v, %v", want, err)
	}
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
			data, _ := e.NewEncoder().Bytes([]byte(strings.ReplaceAll(document, "\n", end)))
			if got, err := decode(data); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%v with %q gave %+v, %v", e, end, got, err)
			}
		}
	}
}

func TestFaults(t *testing.T) {
	ansi, _ := charmap.Windows1252.NewEncoder().String("version = 1\nnote = \"café\"\n")
	change := func(old, new string) string { return strings.Replace(document, old, new, 1) }
	for _, c := range []struct{ text, want string }{
		{ansi, "f.toml:2: the file is in an old encoding"},
		{"", "f.toml: the file has no settings"},
		{"\xff\xfea\x00b", "f.toml: the file is damaged UTF-16"},
		{"PK\x03\x04\x00\x00", "f.toml: this is not a plain text file"},
		{strings.Repeat("#", maxSize+1), "f.toml: the file is over 1 MiB"},
		{"a = " + strings.Repeat("[", 500_000), "f.toml:1: not valid TOML"},
		{change("version = 1\n", ""), "f.toml: the format's version is missing"},
		{change("version = 1", "version = 2\nfuture = true"), "f.toml:1: this file has format version 2"},
		{change("rate = 250", "rate = nan"), "f.toml:4: rate must be a number"},
		{change("rate = 250", "Rate = 250"), `f.toml:4: unknown setting "Rate"; did you mean "rate"?`},
		{change("rate = 250", "rate = 250\nrate = 2"), "f.toml:5: not valid TOML"},
		{change(`name = "a"`, "colour = 1"), `f.toml:7: unknown setting "colour"; the settings here are name, parts`},
		{change("  2,", `  "2",`), "f.toml:12: first must be a whole number"},
		{"version = 1\n[item]\nname = \"a\"", "f.toml:2: item must be a list; head each entry with double brackets"},
	} {
		if _, err := decode([]byte(c.text)); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%.40q gave %v, want %s", c.text, err, c.want)
		}
	}
}

func TestAnAbsentKeyTakesTheLineOfItsTable(t *testing.T) {
	f, _ := Parse("f.toml", []byte(document))
	if got := f.Errorf("item.1.name", "no name").Error(); got != "f.toml:9: no name" {
		t.Error(got)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte(document))
	f.Add([]byte("\xff\xfev\x00=\x001\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		_, err := decode(data)
		if fault, ok := errors.AsType[*Error](err); err != nil && (!ok || fault.Line > len(data)+1 || fault.Message == "") {
			t.Errorf("the error is %#v", err)
		}
	})
}
