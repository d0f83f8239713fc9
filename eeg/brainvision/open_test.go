package brainvision

import (
	"encoding/binary"
	"path/filepath"
	"strings"
	"testing"

	"paradigm/eeg"
	"paradigm/eeg/internal/fixture"
)

const header = `Brain Vision Data Exchange Header File Version 1.0
[Common Infos]
DataFile=a.eeg
MarkerFile=a.vmrk
DataFormat=BINARY
DataOrientation=MULTIPLEXED
NumberOfChannels=2
SamplingInterval=2000
[Binary Infos]
BinaryFormat=INT_16
[Channel Infos]
Ch1=C3\1left,,0.5,µV
Ch2=C4,,,mV
`

const markers = `Brain Vision Data Exchange Marker File, Version 1.0
[Marker Infos]
Mk1=New Segment,,1,1,0
Mk2=Stimulus,S 12,1,1,0
Mk3=Response,R  1,2,1,0
Mk4=Comment,ja\1 schön,3,1,0
Mk5=New Segment,,3,1,0
`

func binaryOf(values any) string {
	b, _ := binary.Append(nil, binary.LittleEndian, values)
	return string(b)
}

var multiplexed = binaryOf([]int16{2, 1, -4, 2, 6, 3})

// write saves the three files under a name, and returns the header's path.
func write(t testing.TB, dir, name, header, markers, data string) string {
	fixture.Write(t, dir, name+".eeg", data)
	fixture.Write(t, dir, name+".vmrk", markers)
	return fixture.Write(t, dir, name+".vhdr", header)
}

func TestEveryLayoutReadsTheSame(t *testing.T) {
	for name, c := range map[string]struct {
		file, data string
		edits      []string
	}{
		"multiplexed":  {"a", multiplexed, nil},
		"vectorised":   {"a", binaryOf([]float32{2, -4, 6, 1, 2, 3}), []string{"MULTIPLEXED", "VECTORIZED", "INT_16", "IEEE_FLOAT_32"}},
		"32-bit":       {"a", binaryOf([]int32{2, 1, -4, 2, 6, 3}), []string{"INT_16", "INT_32"}},
		"text":         {"a", "2 1\n-4,0 2\n6 3\n", []string{"BINARY", "ASCII"}},
		"Windows-1252": {"a", multiplexed, []string{"µ", "\xB5", "ö", "\xF6", "\n", "\r\n"}},
		"renamed":      {"b", multiplexed, nil},
		"cut off":      {"a", multiplexed + "\x01", nil},
	} {
		dir, edit := t.TempDir(), strings.NewReplacer(c.edits...)
		write(t, dir, "a", header, "", "another recording")
		write(t, dir, c.file, edit.Replace(header), edit.Replace(markers), c.data)
		r, err := Open(filepath.Join(dir, c.file+".eeg"))
		data := fixture.Samples(t, fixture.Must(t, r, err), 1, r.Samples-1)
		fixture.Equal(t, name, append(data[0], data[1]...), []float32{-2, 3, 2000, 3000})
		fixture.Equal(t, name, r.Events, []eeg.Event{{Code: 12, Label: "S 12"}, {Sample: 1, Code: 1001, Label: "R  1"}, {Sample: 2, Label: "ja, schön"}})
		fixture.Equal(t, name, r.Gaps, []eeg.Gap{{Sample: 2}})
		if r.RateHz != 500 || r.Channels[0] != (eeg.Channel{Name: "C3,left", Type: eeg.EEG, Unit: "µV"}) {
			t.Errorf("%s: %g Hz, %v", name, r.RateHz, r.Channels)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, edit := range map[string][]string{
		"NumberOfChannels": {"Channels=2", "Channels=2000000000"},
		"SamplingInterval": {"=2000", "=0"},
		"Ch2 reads":        {"Ch2", "Ch3"},
		"Ch1 reads":        {"0.5", "1,5"},
		"BinaryFormat":     {"INT_16", "INT_12"},
		"DataOffset":       {"INT_16", "INT_16\nDataOffset=4"},
		"cut short":        {"MULTIPLEXED", "VECTORIZED\nDataPoints=4"},
	} {
		_, err := Open(write(t, t.TempDir(), "a", strings.NewReplacer(edit...).Replace(header), markers, multiplexed))
		fixture.Refused(t, err, want)
	}
	dir := t.TempDir()
	write(t, dir, "a", header, markers, multiplexed)
	_, err := Open(fixture.Write(t, dir, "below/b.vhdr", strings.ReplaceAll(header, "=a.", "=../a.")))
	fixture.Refused(t, err, "samples are missing")
}

func FuzzOpen(f *testing.F) {
	f.Add(header, markers, multiplexed)
	f.Add(strings.Replace(header, "BINARY", "ASCII", 1), markers, "1 2\n3 4\n")
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, header, markers, data string) {
		if r, err := Open(write(t, dir, "a", header, markers, data)); err == nil {
			defer r.Close()
			fixture.Sound(t, r)
		}
	})
}
