package model

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"paradigm/eeg"
)

// TestMain makes the property tests repeatable. -rapid.seed still overrides it.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	m.Run()
}

// seal makes a file of any contents, with the right checksum.
func seal(model []byte) []byte {
	return fmt.Appendf(nil, `{"format":%q,"version":1,"sha256":%q,"model":%s}`, formatName, checksum(model), model)
}

func TestFiles(t *testing.T) {
	recording := session(t, 12, 20, 1)
	m, path := saved(t, train(t, recording, "tangent"))
	check(t, m.Save(path))
	refused(t, m.Save(recording), "not a model")
	refused(t, m.Save(t.TempDir()), "not a model")
	text, err := os.ReadFile(path)
	check(t, err)
	load := func(text []byte) error {
		_, err := Load(write(t, "b.model", text))
		return err
	}
	resealed := func(old, with string) []byte {
		var e envelope
		check(t, json.Unmarshal(text, &e))
		return seal(bytes.ReplaceAll(e.Model, []byte(old), []byte(with)))
	}
	var pretty bytes.Buffer
	check(t, json.Indent(&pretty, text, "", " "))
	check(t, load(append([]byte("\ufeff"), bytes.ReplaceAll(pretty.Bytes(), []byte("\n"), []byte("\r\n"))...)))
	refused(t, load(nil), "not a model")
	refused(t, load(text[:len(text)/2]), "cut short")
	refused(t, load(bytes.Replace(text, []byte(`"version":1`), []byte(`"version":2`), 1)), "update Paradigm")
	refused(t, load(bytes.Replace(text, []byte("C3"), []byte("C5"), 1)), "checksum")
	refused(t, load(resealed(`"tangent"`, `"future"`)), `no decoder "future"`)
	refused(t, load(resealed(`"Among":[0`, `"Among":[7`)), "do not fit together")
	refused(t, load(resealed(`"to":6`, `"to":6e9`)), "do not fit together")
}

func FuzzParse(f *testing.F) {
	m, err := fit(f.Context(), request(session(f, 12, 20, 1), "tangent"))
	check(f, err)
	seed, err := json.Marshal(m.contents)
	check(f, err)
	f.Add(seed)
	f.Fuzz(func(t *testing.T, model []byte) {
		if m, err := parse(seal(model)); err == nil && len(m.Info().Classes) < 2 {
			t.Error("a model with too few classes was accepted")
		}
	})
}

func contentsOf(t *testing.T, recording, decoder string) []byte {
	m, err := fit(t.Context(), request(recording, decoder))
	check(t, err)
	text, err := json.Marshal(m.contents)
	check(t, err)
	return text
}

func TestADamagedFileIsRefusedOrUnchanged(t *testing.T) {
	contents := contentsOf(t, session(t, 12, 20, 1), "tangent")
	file := seal(contents)
	rapid.Check(t, func(t *rapid.T) {
		at := rapid.IntRange(0, len(file)).Draw(t, "at")
		end := min(at+rapid.IntRange(0, len(file)).Draw(t, "bytes lost"), len(file))
		m, err := parse(slices.Concat(file[:at], rapid.SliceOfN(rapid.Byte(), 0, 3).Draw(t, "bytes gained"), file[end:]))
		if err != nil {
			return
		}
		if read, _ := json.Marshal(m.contents); !bytes.Equal(read, contents) {
			t.Fatalf("it was read as %s", read)
		}
	})
}

// edit is a change to one value of a JSON text.
type edit struct {
	name string
	text func() []byte
}

// edits lists wrong values for every field of a JSON text, and for the first item of every list.
func edits(path string, text json.RawMessage) (all []edit) {
	replace := func(values ...string) {
		for _, value := range values {
			all = append(all, edit{path + " = " + value[:min(len(value), 20)], func() []byte { return []byte(value) }})
		}
	}
	marshal := func(value any) []byte {
		text, _ := json.Marshal(value)
		return text
	}
	var fields map[string]json.RawMessage
	var items []json.RawMessage
	switch {
	case json.Unmarshal(text, &fields) == nil && fields != nil:
		replace("null", "{}")
		for _, name := range slices.Sorted(maps.Keys(fields)) {
			for _, e := range edits(path+"."+name, fields[name]) {
				all = append(all, edit{e.name, func() []byte {
					changed := maps.Clone(fields)
					changed[name] = e.text()
					return marshal(changed)
				}})
			}
		}
	case json.Unmarshal(text, &items) == nil && len(items) > 0:
		last := items[len(items)-1:]
		replace("[]", string(marshal(items[1:])), string(marshal(slices.Concat(items, last))), string(marshal(slices.Concat(last, items[1:]))))
		for _, e := range edits(path+"[0]", items[0]) {
			all = append(all, edit{e.name, func() []byte { return marshal(slices.Concat([]json.RawMessage{e.text()}, items[1:])) }})
		}
	case text[0] == '"':
		replace(`""`, `"dwt"`)
	default:
		replace("0", "-1", "1", "7", "1e-9", "100000", "10000000000", "1e30", "true", "false", "[]", "{}")
	}
	return all
}

// use runs a model on a stream of its own channels, and says what is wrong with what it gives.
func use(m *Model, events []eeg.Event, data [][]float32) error {
	info := m.Info()
	if _, err := json.Marshal(Prediction{Model: info, Warnings: m.Warnings()}); err != nil {
		return err
	}
	if info.Decoder != m.Trial.Fitted.Decoder || len(slices.Compact(slices.Sorted(slices.Values(info.Classes)))) != len(info.Classes) ||
		info.Speller != nil && !slices.Contains(info.Classes, info.Speller.Signal) {
		return fmt.Errorf("it is described as %+v", info)
	}
	var rig []eeg.Channel
	for _, name := range info.Channels {
		rig = append(rig, eeg.Channel{Name: name})
	}
	live, err := m.Live(info.RateHz, rig)
	if err != nil {
		return err
	}
	for _, e := range events {
		live.Mark(e)
	}
	if _, err := json.Marshal(live.Push(0, data)); err != nil || info.Speller == nil {
		return err
	}
	segments, err := m.Segments(info.RateHz, rig)
	if err == nil && slices.ContainsFunc(segments.Push(0, data), math.IsNaN) {
		return errors.New("its evidence has a NaN")
	}
	return err
}

func TestAnEditedModelIsRefusedOrWorks(t *testing.T) {
	recording := session(t, 12, 20, 1)
	r, data := open(t, session(t, 1, 20, 2))
	// Each of these would take all the memory, or never end.
	for decoder, fatal := range map[string][]string{
		"tangent":        {"Recipe.LowHz = 1e-9", "Spatial.Rows = 10000000000"},
		"dwt":            {"Transform.RateHz = 1e30"},
		"hht":            {"Spotter.RateHz = 10000000000", "Baseline.to = 100000"},
		"matched-filter": {"Gains[0] = []"},
		"ar-svm":         {"Judge.Classes = 10000000000"},
		"fbcsp":          {"Axes[0].Rows = 100000", "Describer.RateHz = 1e-9"},
	} {
		t.Run(decoder, func(t *testing.T) {
			all := edits("", contentsOf(t, recording, decoder))
			for _, name := range fatal {
				at := slices.IndexFunc(all, func(e edit) bool { return strings.HasSuffix(e.name, name) })
				_, err := parse(seal(all[at].text()))
				refused(t, err, "do not fit together")
			}
			rapid.Check(t, func(t *rapid.T) {
				e := all[rapid.IntRange(0, len(all)-1).Draw(t, "edit")]
				t.Log(e.name)
				if m, err := parse(seal(e.text())); err == nil {
					if err := use(m, r.Events, data); err != nil {
						t.Fatal(err)
					}
				}
			})
		})
	}
}
