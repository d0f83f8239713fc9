package lsl

import (
	"bytes"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"paradigm/eeg"
)

var cues = Info{Name: "Cues", Type: "Markers", Channels: 1, Format: "string", UID: "u", Session: "default"}

func TestQueries(t *testing.T) {
	for query, want := range map[string]bool{
		"":                                      true,
		"session_id='default' and name='Cues'":  true,
		"session_id='other'":                    false,
		"type='EEG' or starts-with(name,'Cu')":  true,
		"channel_count='1' and nominal_srate=0": true,
		"channel_count>1":                       false,
		"count(desc/channels/channel)=32":       false,
		"name='unclosed":                        false,
	} {
		if cues.matches(query) != want {
			t.Errorf("%s is not %v", query, want)
		}
	}
}

func TestGapsFromStamps(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		name  string
		stamp func(i int) float64
		// skip samples are left out before the 1000th.
		skip, lost int
		jump       bool
	}{
		{"even and 1% slow", func(i int) float64 { return float64(i) / 247.5 }, 1, 1, false},
		{"even", func(i int) float64 { return float64(i) / 250 }, 12, 12, false},
		{"jittery", func(i int) float64 { return float64(i)/250 + 0.05*rng.Float64() }, 0, 0, false},
		{"late chunks", func(i int) float64 { return float64(i)/250 + 0.03*float64(i/25%3) }, 0, 0, false},
		{"late chunks that lose a second", func(i int) float64 { return float64(i)/250 + 0.03*float64(i/25%3) }, 250, 0, true},
		{"stamped in bursts", func(i int) float64 { return float64(i/125)/2 + float64(i%125)*1e-5 }, 0, 0, false},
	} {
		g := gapFinder{rateHz: 250}
		for n := range 2000 {
			stamp := 5000 + c.stamp(n+c.skip*(n/1000))
			lost, jump := g.peek(stamp)
			if n == 1000 && (lost != c.lost || jump != c.jump) || n != 1000 && (lost > 0 || jump) {
				t.Fatalf("%s: before %d, %d are lost, and jump is %v", c.name, n, lost, jump)
			}
			g.add(stamp, lost)
		}
	}
}

const described = "<info><uid>u</uid><channel_count>4</channel_count><nominal_srate>256.0</nominal_srate><desc><channels>" +
	"<channel><label>TP9</label><unit>\xb5V</unit><type>EEG</type></channel><channel><name>Right AUX</name><unit>mV</unit><type>EEG</type></channel>" +
	"<channel><label>X</label><unit>g</unit><type>Accelerometer</type></channel><channel><label>Markers</label></channel></channels></desc></info>"

func TestChannelsFromADescription(t *testing.T) {
	info, err := parseInfo([]byte(described))
	if err != nil {
		t.Fatal(err)
	}
	m := newMapping(&info, []float64{20, 1, 1, -1}, 0, 1<<19)
	for c, want := range []eeg.Channel{{Name: "TP9", Type: eeg.EEG, Unit: "µV"}, {Name: "Right AUX", Type: eeg.Misc, Unit: "µV"}, {Name: "X", Type: eeg.Misc, Unit: "g"}} {
		if m.info.Channels[c] != want {
			t.Errorf("got %v, want %v", m.info.Channels[c], want)
		}
	}
	f := m.appendFrame(m.appendFrame(nil, []float64{20, 1, 1, -1}), []float64{1e9, 0, 0, 21})
	if f[0] != 320 || f[1] != 16000 || f[3] != 0 || f[4] != 1<<23-1 || f[7] != 21 || len(m.info.Warnings) > 0 {
		t.Errorf("got %v with %q", f, m.info.Warnings)
	}
	if _, err := parseInfo([]byte("<info>" + strings.Repeat("<a>", 1e5))); err == nil || !strings.Contains(err.Error(), "nested") {
		t.Errorf("deep XML gave %v", err)
	}
}

func FuzzInfo(f *testing.F) {
	f.Add([]byte(described))
	f.Fuzz(func(t *testing.T, b []byte) {
		parseConfig(string(b))
		if info, err := parseInfo(b); err == nil && info.Channels > 0 && info.Channels < 100 {
			m := newMapping(&info, nil, 0, 1<<19)
			if frame := m.appendFrame(nil, make([]float64, info.Channels)); len(frame) != len(m.info.Channels) {
				t.Errorf("%d channels gave %d values", len(m.info.Channels), len(frame))
			}
		}
	})
}

func FuzzFeed(f *testing.F) {
	f.Add(appendSample(append([]byte("LSL/110 200 OK\r\nData-Protocol-Version: 110\r\n\r\n"), testSamples...), 1, 2, 3))
	f.Fuzz(func(t *testing.T, b []byte) {
		conn := struct {
			io.Reader
			io.Writer
		}{bytes.NewReader(b), io.Discard}
		feed, err := openFeed(conn, &Info{Channels: 2, Format: "float32", RateHz: 100})
		for ; err == nil; err = feed.fill() {
			if len(feed.values) != 2*len(feed.stamps) {
				t.Fatalf("%d stamps have %d values", len(feed.stamps), len(feed.values))
			}
		}
	})
}

func FuzzRequest(f *testing.F) {
	f.Add("LSL:shortinfo\r\nname='Cues' and contains(type,'M')\r\n16572 123\r\n")
	f.Add("LSL:timedata\r\n5 1234.5\r\n")
	s := &server{info: cues, clock: localClock}
	f.Fuzz(func(t *testing.T, request string) {
		if reply, _ := s.answer(request, 1); reply != nil && !strings.Contains(request, "LSL:") {
			t.Errorf("%q was answered", request)
		}
	})
}
