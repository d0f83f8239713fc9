package csv

import (
	"archive/zip"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"paradigm/eeg"
	"paradigm/eeg/internal/fixture"
)

func mustRead(t *testing.T, content string) *eeg.Recording {
	t.Helper()
	r, err := read(strings.NewReader(content))
	return fixture.Must(t, r, err)
}

// rows joins what row gives for 0 to n-1.
func rows(n int, row func(i int) string) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(row(i) + "\n")
	}
	return b.String()
}

func pulse(i, at, code int) int {
	if i == at {
		return code
	}
	return 0
}

var muse = "timestamps,TP9,Right AUX,Marker0\n" + rows(300, func(i int) string {
	return fmt.Sprintf("%.3f,%.3f,-1234.5,%d", 1486223115.483+float64(i)/256, float64(i)/8, pulse(i, 100, 2))
})

func TestSavedAgainByASpreadsheet(t *testing.T) {
	edit := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(muse) }
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(edit(",", "\t", "\n", "\r\n"))
	for name, content := range map[string]string{
		"as recorded":          muse,
		"byte-order mark":      "\uFEFF" + edit("\n", "\r\n"),
		"old Mac":              edit("\n", "\r"),
		"Unicode text":         utf16,
		"decimal commas":       "sep=;\n" + edit(",", ";", ".", ","),
		"quoted":               `"` + strings.TrimSuffix(edit(",", `","`, ".", ",", "\n", "\"\n\""), `"`),
		"title and empty rows": "Session 1,,,\n,,,\n" + edit("\n", ",,\n,,,\n"),
		"grouped thousands":    edit("-1234.5", `"−1,234.5"`),
		"last row cut off":     muse + "1486223116.655,3",
	} {
		t.Run(name, func(t *testing.T) {
			r := mustRead(t, content)
			fixture.Equal(t, "channels", r.Channels, []eeg.Channel{{Name: "TP9", Type: eeg.EEG, Unit: "µV"}, {Name: "Right AUX", Type: eeg.EEG, Unit: "µV"}})
			fixture.Equal(t, "events", r.Events, []eeg.Event{{Sample: 100, Code: 2, Label: "2"}})
			data := fixture.Samples(t, r, r.Samples-1, 1)
			fixture.Equal(t, "rate, samples, gaps, last values",
				[]float32{float32(r.RateHz), float32(r.Samples), float32(len(r.Gaps)), data[0][0], data[1][0]}, []float32{256, 300, 0, 37.375, -1234.5})
		})
	}
}

func TestOpenBCI(t *testing.T) {
	// The radio delivers 120 samples at a time, and lost the one after sample 699.
	row := func(i int) (index int, seconds float64) {
		i += min(i/700, 1)
		return i % 256, 1.6e9 + 0.48*float64(i/120)
	}
	for name, content := range map[string]string{
		"version 5": "%OpenBCI Raw EXG Data\n%Number of channels = 2\n%Sample Rate = 250 Hz\n%Board = OpenBCI_GUI$BoardCytonSerial\n" +
			"Sample Index, EXG Channel 0, EXG Channel 1, Accel Channel 0, Accel Channel 1, Accel Channel 2, Other, Timestamp, Marker Channel, Timestamp (Formatted)\n" +
			rows(3000, func(i int) string {
				index, seconds := row(i)
				return fmt.Sprintf("%d.0, 1.5, %d, 0, 0, 1, 192.0, %.9E, %d.0, 2020-09-13 12:26:40.000", index, i, seconds, pulse(i, 9, 4))
			}),
		"version 4": "%OpenBCI Raw EEG Data\n%Number of channels = 2\n%Sample Rate = 250.0 Hz\n%First Column = SampleIndex\n%Last Column = Timestamp \n" +
			rows(3000, func(i int) string {
				index, seconds := row(i)
				return fmt.Sprintf("%d, 1.5, %d, 0, 0, 1, 12:26:40.000, %.0f", index, i, 1000*seconds)
			}),
	} {
		r := mustRead(t, content)
		fixture.Equal(t, name, r.Gaps, []eeg.Gap{{Sample: 700}})
		if r.RateHz != 250 || len(r.Channels) != 5 || r.Channels[1].Type != eeg.EEG || r.Channels[2].Type != eeg.Misc || fixture.Samples(t, r, 2999, 1)[1][0] != 2999 {
			t.Errorf("%s: %g Hz, %v", name, r.RateHz, r.Channels)
		}
		if name == "version 5" {
			fixture.Equal(t, name, r.Events, []eeg.Event{{Sample: 9, Code: 4, Label: "4"}})
		}
	}
}

const openViBE = "Time:8Hz,Epoch,O1,O2,Event Id,Event Date,Event Duration\n0.000,0,1,2,33025:786,0.000:0.250,0:0\n0.125,0,1,2,786,0.375,0\n0.250,1,1,2,,,\n0.375,1,1,2,,,\n"

func TestOpenViBE(t *testing.T) {
	fixture.Equal(t, "events", mustRead(t, openViBE).Events,
		[]eeg.Event{{Code: 33025, Label: "33025"}, {Sample: 2, Code: 786, Label: "786"}, {Sample: 3, Code: 786, Label: "786"}})
	if r := mustRead(t, "Time (s);C3;Sampling Rate\n0;1;512\n0.002;2;\n0.004;3;\n"); r.RateHz != 512 || len(r.Channels) != 1 {
		t.Errorf("version 1: %g Hz, %v", r.RateHz, r.Channels)
	}
}

func TestLabelledEpochs(t *testing.T) {
	r := mustRead(t, "Time:100Hz,Epoch,F3,Label,Stage\n"+rows(150, func(i int) string {
		return fmt.Sprintf("%g,%d,1,%s,thinking", float64(i)/100+float64(i/50*3), i/50, []string{"goose", "goose", "0"}[i/50])
	}))
	fixture.Equal(t, "events", r.Events, []eeg.Event{{Label: "goose"}, {Sample: 50, Label: "goose"}, {Sample: 100, Label: "0"}})
	fixture.Equal(t, "gaps", r.Gaps, []eeg.Gap{{Sample: 50}, {Sample: 100}})
}

// A decoder that took one of these columns for EEG would be told the answer.
func TestBookkeepingIsNoEEG(t *testing.T) {
	const names = "MarkerValueInt,label_id,class_index,is_target,trial_no,EventCode2,stim_type,arrival_time"
	r := mustRead(t, "time,C3,"+names+"\n"+rows(50, func(i int) string { return fmt.Sprintf("%g,1,1,1,1,1,1,1,1,1", float64(i)/250) }))
	for _, c := range r.Channels[1:] {
		if c.Type != eeg.Misc {
			t.Errorf("%s is %s", c.Name, c.Type)
		}
	}
}

func TestMillisecondsTakenForSecondsAreWarnedOf(t *testing.T) {
	for _, rateHz := range []float64{1000, 2048, 16384} {
		r := mustRead(t, "time,C3\n"+rows(100, func(i int) string { return fmt.Sprintf("%g,1", 1000*float64(i)/rateHz) }))
		fixture.Warned(t, r, "milliseconds")
	}
}

func TestMarkerRowStartsNoTrial(t *testing.T) {
	r := mustRead(t, "time,C3,label,marker\n"+rows(50, func(i int) string {
		row := fmt.Sprintf("%g,1,left,", float64(i)/250)
		if i == 7 {
			return "0.027,,,blink\n" + row
		}
		return row
	}))
	fixture.Equal(t, "events", r.Events, []eeg.Event{{Label: "left"}, {Sample: 7, Label: "blink"}})
}

func TestMindMonitor(t *testing.T) {
	r := mustRead(t, "TimeStamp,Delta_TP9,RAW_TP9,Elements\n"+rows(256, func(i int) string {
		row := fmt.Sprintf("2021-03-04 10:00:00.%03d,0.5,800,", i*1000/256)
		if i == 7 {
			return "2021-03-04 10:00:00.026,,,/Marker/1\n" + row
		}
		return row
	}))
	fixture.Equal(t, "events", r.Events, []eeg.Event{{Sample: 7, Label: "/Marker/1"}})
	if r.RateHz != 256 || r.Samples != 256 || r.Channels[0].Type != eeg.Misc || r.Channels[1].Name != "TP9" {
		t.Errorf("%g Hz, %d samples, %v", r.RateHz, r.Samples, r.Channels)
	}
}

func TestJitterIsNoJumpButALostPacketIs(t *testing.T) {
	for seed := range uint64(20) {
		rng, late := rand.New(rand.NewPCG(seed, 1)), 0.0
		r := mustRead(t, "time,Cz\n"+rows(6000, func(i int) string {
			if i%12 == 0 {
				late = 0.02 * math.Pow(rng.Float64(), 3)
			}
			return fmt.Sprintf("%.3f,1", float64(i+12*min(i/2400, 1)-5000*(i/4800))/256+late)
		}))
		if fixture.Equal(t, "gaps", r.Gaps, []eeg.Gap{{Sample: 2400}, {Sample: 4800}}); r.RateHz != 256 {
			t.Errorf("%g Hz", r.RateHz)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, content := range map[string]string{
		"no names":                 "1,2\n3,4\n",
		"neither a rate":           "C3,C4\n1,2\n3,4\n",
		"no signals":               "time,marker\n1,2\n3,4\n",
		"spreadsheet has rounded":  "time,C3\n" + strings.Repeat("1.49E+09,1\n", 50),
		"milliseconds":             "time,C3\n0,1\n4,1\n8,1\n",
		`line 3: "oops" in column`: "time,C3\n0,1\n1,oops\n2,1\n3,1\n4,1\n",
		"line 3: it ends before":   "time,C3,C4\n0,1,2\n1,1\n2,1,2\n",
		"line 2: it has 4 cells":   "time,C3\n0,0,1,5\n0,1,1,5\n",
		"another decimal mark":     "time;C3\n0.1;1,234\n0.2;1\n",
		"longer than the limit":    "time,C3\n0,1\n" + strings.Repeat("1", 2<<20),
	} {
		_, err := read(strings.NewReader(content))
		fixture.Refused(t, err, want)
	}
}

func TestZipped(t *testing.T) {
	open := func(names ...string) (*eeg.Recording, error) {
		var b strings.Builder
		archive := zip.NewWriter(&b)
		for _, name := range names {
			w, _ := archive.Create(name)
			fmt.Fprint(w, muse)
		}
		archive.Close()
		return Open(fixture.Write(t, t.TempDir(), "a.zip", b.String()))
	}
	if r, err := open("README.txt", "__MACOSX/._a.csv", "data/a.csv"); err != nil || r.Samples != 300 {
		t.Errorf("%v, %v", r, err)
	}
	_, err := open("a.csv", "b.csv")
	fixture.Refused(t, err, `"a.csv", "b.csv"`)
	_, err = open("xl/workbook.xml")
	fixture.Refused(t, err, "save the sheet as CSV")
}

func FuzzRead(f *testing.F) {
	f.Add(muse[:200])
	f.Add(openViBE)
	f.Add("%Sample Rate = 250 Hz\n%First Column = SampleIndex\n0, 1, 0, 0, 1, 12:26:40.000, 5\n1, 1, 0, 0, 1, 12:26:40.004, 9\n")
	f.Add("time;\"C3\";label;trial;index\ns;mV;;;\n0,1;1;a;1;0\n0,2;;a;2;1\n0,9;3;b;3;5\n")
	f.Fuzz(func(t *testing.T, content string) {
		if r, err := read(strings.NewReader(content)); err == nil {
			fixture.Sound(t, r)
		}
	})
}
