package xdf

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"paradigm/eeg"
	"paradigm/eeg/internal/fixture"
)

func pack(parts ...any) (b []byte) {
	for _, part := range parts {
		if s, ok := part.(string); ok {
			part = []byte(s)
		}
		b, _ = binary.Append(b, binary.LittleEndian, part)
	}
	return b
}

func chunk(tag uint16, parts ...any) []byte {
	content := pack(parts...)
	return pack(uint8(4), uint32(2+len(content)), tag, content)
}

func streamHeader(id uint32, kind string, channels, rate int, format, description string) []byte {
	return chunk(tagHeader, id, fmt.Sprintf(`<?xml version="1.0"?><info><name>s%d</name><type>%s</type><channel_count>%d</channel_count>`+
		`<nominal_srate>%d</nominal_srate><channel_format>%s</channel_format><desc>%s</desc></info>`, id, kind, channels, rate, format, description))
}

// session returns a file of 500 Hz EEG whose first channel counts the samples,
// with a marker at sample 250 of each second. The EEG's stamps jitter by 4 ms,
// on a clock that drifts and that restarts halfway, after a pause of a minute.
func session(seconds int) (chunks [][]byte, events []eeg.Event) {
	const eegID, markerID = uint32(1), uint32(2)
	rng := rand.New(rand.NewPCG(1, 1))
	chunks = [][]byte{[]byte(magic), chunk(1, "<info/>"),
		streamHeader(eegID, "EEG", 2, 500, "float32", "<channels><channel><label>Cz</label></channel><channel><label>H</label><type>EOG</type><unit>millivolts</unit></channel></channels>"),
		streamHeader(markerID, "Markers", 1, 0, "string", ""), streamHeader(3, "EEG", 64, 1000, "int16", "")}
	for second := range seconds {
		now, boot := float64(100+second), 90.0
		if second >= seconds/2 {
			now, boot = now+60, float64(150+seconds/2)
		}
		own := func(t float64) float64 { return (t - boot) * 1.0002 }
		samples := pack(eegID, uint8(4), uint32(500))
		for i := range 500 {
			if i%10 == 0 {
				samples = append(samples, pack(uint8(8), own(now+float64(i)/500)+0.004*(rng.Float64()-0.5))...)
			} else {
				samples = append(samples, 0)
			}
			samples = append(samples, pack(float32(500*second+i), float32(2))...)
		}
		chunks = append(chunks, chunk(5, boundary), chunk(tagSamples, samples), chunk(tagOffset, eegID, own(now), now-own(now)),
			chunk(tagSamples, markerID, []byte{1, 1, 8}, now+0.5+7, []byte{1, 2}, "12"), chunk(tagOffset, markerID, now+7, -7.0))
		events = append(events, eeg.Event{Sample: 500*second + 250, Code: 12, Label: "12"})
	}
	return append(chunks, chunk(tagFooter, eegID, "<info/>"), chunk(tagFooter, markerID, "<info/>"), chunk(tagFooter, uint32(3), "<info/>")), events
}

func parse(content []byte) (*eeg.Recording, error) {
	return read(fixture.File{Reader: bytes.NewReader(content)}, int64(len(content)))
}

func mustParse(t *testing.T, content []byte) *eeg.Recording {
	t.Helper()
	r, err := parse(content)
	return fixture.Must(t, r, err)
}

func TestMarkersLandOnTheirSamplesAcrossAClockReset(t *testing.T) {
	chunks, events := session(40)
	r := mustParse(t, slices.Concat(chunks...))
	fixture.Equal(t, "events", r.Events, events)
	fixture.Equal(t, "gaps", r.Gaps, []eeg.Gap{{Sample: 10000}})
	fixture.Equal(t, "channels", r.Channels, []eeg.Channel{{Name: "Cz", Type: eeg.EEG, Unit: "µV"}, {Name: "H", Type: eeg.EOG, Unit: "µV"}})
	data := fixture.Samples(t, r, 498, 4)
	fixture.Equal(t, "samples", append(data[0], data[1][0]), []float32{498, 499, 500, 501, 2000})
	fixture.Warned(t, r, `empty: "s3"`)
}

func TestATellingNameCountsForMoreThanTheTypeEEG(t *testing.T) {
	var description string
	for _, name := range []string{"Cz", "EXG1", "Trigger", "triggerStream", "Timestamp"} {
		description += "<channel><label>" + name + "</label><type>EEG</type></channel>"
	}
	r := mustParse(t, pack(magic, streamHeader(1, "EEG", 5, 100, "int8", "<channels>"+description+"</channels>"),
		chunk(tagSamples, uint32(1), []byte{1, 1, 8}, 5.0, make([]byte, 5))))
	var types []eeg.ChannelType
	for _, c := range r.Channels {
		types = append(types, c.Type)
	}
	fixture.Equal(t, "types", types, []eeg.ChannelType{eeg.EEG, eeg.EEG, eeg.Trigger, eeg.Misc, eeg.Misc})
}

func TestCrashedRecorder(t *testing.T) {
	chunks, _ := session(4)
	whole, before := slices.Concat(chunks...), 0
	for size := len(slices.Concat(chunks[:7]...)); size < len(whole); size += 97 {
		r := mustParse(t, whole[:size])
		if last := fixture.Samples(t, r, r.Samples-1, 1)[0][0]; int(last) != r.Samples-1 || r.Samples < before || r.Samples > before+11 && before > 0 {
			t.Fatalf("cut at %d: %d samples after %d, the last %g", size, r.Samples, before, last)
		}
		before = r.Samples
		fixture.Warned(t, r, "footer")
	}
}

func TestDamageInTheMiddleBecomesAGap(t *testing.T) {
	chunks, events := session(40)
	clear(chunks[5+5*7+1][:20])
	r := mustParse(t, slices.Concat(chunks...))
	fixture.Equal(t, "gaps", r.Gaps, []eeg.Gap{{Sample: 3500}, {Sample: 9500}})
	if r.Samples != 19500 || r.Events[7].Sample != events[8].Sample-500 {
		t.Errorf("%d samples, events %v", r.Samples, r.Events)
	}
	fixture.Warned(t, r, "1 damaged")
}

func TestRefusals(t *testing.T) {
	for want, content := range map[string][]byte{
		"no streams":           pack(uint8(8), uint64(1)<<60),
		"no regularly sampled": streamHeader(1, "Markers", 1, 0, "string", ""),
		"there must be 1 to":   streamHeader(1, "EEG", 1<<30, 100, "int8", ""),
		"unknown format":       streamHeader(1, "EEG", 1, 100, "int7", ""),
		"nested deeper":        streamHeader(1, "EEG", 1, 100, "int8", strings.Repeat("<a>", 100_000)),
		"past the limits":      pack(uint8(4), uint32(1<<31), uint16(tagHeader), uint32(1)),
	} {
		_, err := parse(pack(magic, content))
		fixture.Refused(t, err, want)
	}
}

func FuzzOpen(f *testing.F) {
	f.Add(pack(magic, streamHeader(1, "EEG", 1, 10, "int8", ""), streamHeader(2, "Markers", 1, 0, "int8", ""),
		chunk(tagSamples, uint32(1), []byte{1, 3, 8}, 5.0, []byte{1, 0, 2, 8}, 9.0, uint8(3)), chunk(5, boundary),
		chunk(tagSamples, uint32(2), []byte{1, 1, 8}, 5.1, uint8(7)), chunk(tagOffset, uint32(1), 5.0, 0.1), chunk(tagFooter, uint32(1), "<a/>")))
	f.Fuzz(func(t *testing.T, content []byte) {
		if r, err := parse(content); err == nil {
			fixture.Sound(t, r)
		}
	})
}
