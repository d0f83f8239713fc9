package recorder

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"paradigm/eeg"
)

func TestActiViewIsRecordedBitForBit(t *testing.T) {
	t.Parallel()
	s := (&standIn{channels: 72, rateHz: 2048, maxDelay: 30 * time.Millisecond}).serve(t)
	a := mustConnect(t, s.source(), Options{Channels: []eeg.Channel{{Name: "Fp1"}, {Name: "VEOG", Type: eeg.EOG}}})
	blocks, cancel := a.Subscribe()
	f, first := mustRecord(t, a)
	flow(t, a, time.Second)
	finished := time.Now()
	summary := mustFinish(t, a)
	cancel()
	s.auditFinished(t, f, summary, finished)

	r, data := readAll(t, f.bdf)
	for c, want := range map[int]string{0: "Fp1", 1: "VEOG", 32: "B1", 64: "EXG1", 72: "Status"} {
		if r.Channels[c].Name != want || a.Layout().Channels[c].Name != want {
			t.Errorf("channel %d is %v, want %s", c, r.Channels[c], want)
		}
	}
	var live []eeg.Event
	for b := range blocks {
		for c, values := range b.Data {
			if at := b.First - first; at >= 0 && at+len(values) <= r.Samples && !slices.Equal(values, data[c][at:][:len(values)]) {
				t.Fatalf("the block at %d differs from the file on channel %d", b.First, c)
			}
		}
		live = append(live, b.Triggers...)
	}
	if len(live) < 15 {
		t.Errorf("only %d codes were seen live", len(live))
	}
	for _, e := range live {
		if at := e.Sample - first; at > 0 && at < r.Samples {
			if sample := int(32 * data[0][at]); e.Code != code(sample) || code(sample-1) != 0 {
				t.Errorf("%+v is not where the stream has it", e)
			}
		}
	}
}

func TestWrongActiViewSettingsAreNamed(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ settings, want string }{
		{"channels=32&rate=1024", "set channels=17"},
		{"channels=18&rate=1024", "set channels=17"},
		{"channels=35&rate=1024", "set channels=17"},
		{"channels=17&rate=2048", "set rate=1024"},
		{"channels=17&rate=256", "set rate=1024"},
	} {
		t.Run(c.settings, func(t *testing.T) {
			t.Parallel()
			s := (&standIn{channels: 17, rateHz: 1024}).serve(t)
			_, err := Connect(t.Context(), fmt.Sprintf("actiview://%s?%s", s.address, c.settings), Options{})
			wantError(t, err, c.want)
		})
	}
}

func TestAStreamThatComesOnceASecondIsNoStall(t *testing.T) {
	t.Parallel()
	s := (&standIn{channels: 4, rateHz: 256, packet: 256}).serve(t)
	a := mustConnect(t, s.source(), Options{})
	flow(t, a, 4*time.Second)
	if len(a.Notices()) > 0 {
		t.Errorf("got the notice %v", <-a.Notices())
	}
}

func TestBadSourcesSayWhatIsWrong(t *testing.T) {
	for name, want := range map[string]string{
		"":                                     "write one of sim, replay:FILE",
		"actiview://127.0.0.1:1":               "channels=72&rate=2048",
		"actiview:127.0.0.1?channels=1&rate=1": "no network address",
		"actiview://127.0.0.1:1?channels=8&rate=fast":        "whole number",
		"actiview://127.0.0.1:1?chanels=8":                   "the settings are channels, rate",
		"actiview://127.0.0.1:1?channels=999999999&rate=256": "from 1 to 2048",
		"actiview://127.0.0.1:1?channels=2000&rate=100000":   "values a second",
		"rda://127.0.0.1:1?x=1":                              "takes none",
		"cyton:":                                             "no port is named",
		"cyton:x?channels=9":                                 "channels=16",
		"lsl:x?unit=furlong":                                 "give V, mV",
		"replay:":                                            "replay:FILE",
		"sim:x":                                              "no address",
	} {
		wantError(t, CheckSource(name), want)
	}
	s := &standIn{channels: 8, rateHz: 256}
	listener, err := s.listen()
	check(t, err)
	listener.Close()
	_, err = Connect(t.Context(), s.source(), Options{})
	wantError(t, err, "start ActiView")
	_, err = Connect(t.Context(), s.source(), Options{Speed: 2})
	wantError(t, err, "rehearse with sim")
}

func TestConnectingCanBeCancelled(t *testing.T) {
	t.Parallel()
	s := (&standIn{channels: 8, rateHz: 256}).serve(t)
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	_, err := Connect(ctx, s.source(), Options{})
	if err == nil {
		t.Error("it connected")
	}
}

func TestChannelNamesFitABDF(t *testing.T) {
	t.Parallel()
	s := (&standIn{channels: 5, rateHz: 256}).serve(t)
	given := []eeg.Channel{{Name: "status"}, {Name: "a\tb\nµ"}, {Name: "a very long name indeed"}, {Name: "a very long name too"}}
	a := mustConnect(t, s.source(), Options{Channels: given})
	f, _ := mustRecord(t, a)
	mustFinish(t, a)
	r, _ := readAll(t, f.bdf)
	for c, want := range []string{"status-2", "a_b__", "a very long name", "a very long na-2", "A5", "Status"} {
		if r.Channels[c].Name != want || a.Layout().Channels[c].Name != want {
			t.Errorf("channel %d is %q in the file and %q in the layout, want %q", c, r.Channels[c].Name, a.Layout().Channels[c].Name, want)
		}
	}
}

func TestARateChangedDuringAnOutageIsRefused(t *testing.T) {
	t.Parallel()
	s := &standIn{channels: 4, rateHz: 256}
	var doubled atomic.Bool
	s.encode = func(b []byte, from, to int) []byte {
		if doubled.Load() {
			from, to = 2*from, 2*to
		}
		return s.actiView(b, from, to)
	}
	a := mustConnect(t, s.serve(t).source(), Options{})
	doubled.Store(true)
	s.drop()
	for !strings.Contains(await(t, a, Dropped).Message, "set rate=512") {
	}
	doubled.Store(false)
	await(t, a, Resumed)
}
