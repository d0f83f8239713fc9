package edf

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"strings"
	"testing"

	"paradigm/eeg"
	"paradigm/eeg/internal/fixture"
)

// testSignal has the fields of a signal as text; empty ones make one stored step one unit.
type testSignal struct {
	label, unit, low, high string
	samples                int
}

// build writes an EDF file with one-second records, without the code under test.
func build(count string, signals []testSignal, data ...string) string {
	b := fmt.Sprintf("%-8s%-160s%-16s%-8d%-44s%-8s%-8s%-4d", "0", "", "31.02.0012:00:00", 256*(1+len(signals)), "EDF+D", count, "1,0", len(signals))
	for f, width := range []int{16, 80, 8, 8, 8, 8, 8, 80, 8, 32} {
		for _, s := range signals {
			value := []string{s.label, "", s.unit, cmp.Or(s.low, "-100"), cmp.Or(s.high, "100"), "-100", "100", "", fmt.Sprint(s.samples), ""}[f]
			b += value + strings.Repeat(" ", width-len(value))
		}
	}
	return b + strings.Join(data, "")
}

func values(v ...int) string {
	var b []byte
	for _, x := range v {
		b = append(b, byte(x), byte(x>>8))
	}
	return string(b)
}

func notes(s string) string { return s + strings.Repeat("\x00", 64-len(s)) }

func parse(content string) (*eeg.Recording, error) {
	return read(fixture.File{Reader: bytes.NewReader([]byte(content))}, int64(len(content)), Options{})
}

func mustParse(t testing.TB, content string) *eeg.Recording {
	t.Helper()
	r, err := parse(content)
	return fixture.Must(t, r, err)
}

var oneSignal = []testSignal{{label: "Cz", unit: "uV", samples: 2}}

func TestCutOffFiles(t *testing.T) {
	for count, warning := range map[string]string{"-1": "no record count", "": "no record count", "9": "counts 9", "0": "counts 0", "2": "incomplete"} {
		r := mustParse(t, build(count, oneSignal, values(1, 2, 3, -4, 5)))
		fixture.Equal(t, "samples", fixture.Samples(t, r, 0, r.Samples)[0], []float32{1, 2, 3, -4})
		fixture.Warned(t, r, warning)
	}
}

var untidy = build("1", []testSignal{
	{label: "Fc5.", unit: "\xB5V", low: "-0,5", high: "0,5", samples: 4},
	{label: "EEG C3-REF\x00\x00", unit: "mV\x00", samples: 4},
	{label: "C3", unit: "V", samples: 2},
	{label: "", low: "0", high: "0", samples: 4},
	{label: "Skin", unit: "\xB0C", samples: 4},
	{label: "STATUS", unit: "uV", low: "0", high: "1", samples: 4},
}, values(100, 0, 0, -100, 1, 2, 3, 4, 0, 2, 7, 7, 7, 7, 30, 31, 32, 33, 0, 0, 9, 0))

func TestUntidyHeader(t *testing.T) {
	r := mustParse(t, untidy)
	fixture.Equal(t, "channels", r.Channels, []eeg.Channel{
		{Name: "Fc5", Type: eeg.EEG, Unit: "µV"}, {Name: "C3", Type: eeg.EEG, Unit: "µV"}, {Name: "C3_2", Type: eeg.EEG, Unit: "µV"},
		{Name: "Ch4", Type: eeg.Misc}, {Name: "Skin", Type: eeg.Misc, Unit: "°C"}, {Name: "STATUS", Type: eeg.Trigger},
	})
	want := [][]float32{{0.5, 0, 0, -0.5}, {1e3, 2e3, 3e3, 4e3}, {0, 1e6, 2e6, 2e6}, {7, 7, 7, 7}, {30, 31, 32, 33}, {0, 0, 9, 0}}
	for c, got := range fixture.Samples(t, r, 0, 4) {
		fixture.Equal(t, r.Channels[c].Name, got, want[c])
	}
	fixture.Equal(t, "events", r.Events, []eeg.Event{{Sample: 2, Code: 9}})
	for _, warning := range []string{"duplicate", "minimum equals", "mixed rates"} {
		fixture.Warned(t, r, warning)
	}
}

var discontinuous = build("3", []testSignal{{label: "Cz", unit: "uV", samples: 4}, {label: "EDF Annotations", samples: 32}},
	values(0, 0, 0, 0), notes("+0.25\x14\x14first\x14\x00+0.75\x151\x1410\xB0\x1412\x14\x00"),
	values(0, 0, 0, 0), notes("+1.25\x14\x14\x00+5\x14in the gap\x14\x00nonsense\x00"),
	values(0, 0, 0, 0), notes("+10.25\x14\x14\x00+10,5\x14größer\x14\x00"))

func TestAnnotationsWithLateStartAndGap(t *testing.T) {
	r := mustParse(t, discontinuous)
	fixture.Equal(t, "events", r.Events, []eeg.Event{{Label: "first"}, {Sample: 2, Label: "10°"}, {Sample: 2, Code: 12, Label: "12"}, {Sample: 9, Label: "größer"}})
	fixture.Equal(t, "gaps", r.Gaps, []eeg.Gap{{Sample: 8}})
	fixture.Warned(t, r, "outside")
	fixture.Warned(t, r, "damaged")
}

// An event that counted twice would make a trial that is tested on itself.
func TestACodeThatIsAlsoAnAnnotationCountsOnce(t *testing.T) {
	status := make([]int, 200)
	status[50], status[53], status[150] = 7, 7, 8
	r := mustParse(t, build("1", []testSignal{{label: "Status", samples: 200}, {label: "EDF Annotations", samples: 32}},
		values(status...), notes("+0\x14\x14\x00+0.245\x147\x14\x00+0.5\x148\x14\x00+0.75\x149\x14\x00")))
	fixture.Equal(t, "events", r.Events, []eeg.Event{
		{Sample: 50, Code: 7, Label: "7"}, {Sample: 53, Code: 7}, {Sample: 100, Code: 8, Label: "8"}, {Sample: 150, Code: 9, Label: "9"}, {Sample: 150, Code: 8}})
	fixture.Warned(t, r, "1 markers")
}

func TestRefusals(t *testing.T) {
	good := build("1", oneSignal, values(1, 2))
	patch := func(at int, s string) string { return good[:at] + s + good[at+len(s):] }
	var wave string
	for i := range 10000 {
		wave += values(int(3000 * math.Sin(float64(i)/300)))
	}
	long := build("100", []testSignal{{label: "Cz", samples: 100}}, wave[:9000], "\r\n", wave[9002:])
	for want, content := range map[string]string{
		"inside its header":     good[:300],
		"first data record":     good[:len(good)-1],
		"number of channels":    patch(252, "9999"),
		"header size":           patch(184, "999"),
		"record duration":       patch(244, "abc"),
		"sampling rate":         patch(244, "0  "),
		"samples a record":      patch(256+216, "-5"),
		`range of channel "Cz"`: patch(256+104, "x"),
		"annotations only":      patch(256, "EDF Annotations"),
		"LF to CRLF":            strings.ReplaceAll(long, "\n", "\r\n"),
		"CRLF to LF":            strings.ReplaceAll(long, "\r\n", "\n"),
	} {
		_, err := parse(content)
		fixture.Refused(t, err, want)
	}
}

func FuzzOpen(f *testing.F) {
	f.Add(untidy)
	f.Add(discontinuous)
	header, _ := Header{RateHz: 8, Records: -1, Signals: []Signal{BioSemiSignal("Cz"), StatusSignal()}}.Encode()
	f.Add(string(header) + "twelve bytes")
	f.Fuzz(func(t *testing.T, content string) {
		if r, err := parse(content); err == nil {
			fixture.Sound(t, r)
		}
	})
}
