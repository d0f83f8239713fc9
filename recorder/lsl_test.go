package recorder

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"paradigm/eeg"
)

// peer starts a program that uses the real liblsl.
func peer(t *testing.T, args ...string) (out io.Reader, stop func()) {
	library := os.Getenv("PARADIGM_LIBLSL")
	if library == "" {
		t.Skip("set PARADIGM_LIBLSL to the path of liblsl to test against it")
	}
	cmd := exec.Command("python3", append([]string{"testdata/lsl_peer.py", library}, args...)...)
	cmd.Stderr = os.Stderr
	_, errIn := cmd.StdinPipe()
	out, errOut := cmd.StdoutPipe()
	check(t, errors.Join(errIn, errOut, cmd.Start()))
	stop = func() { _ = cmd.Process.Kill(); _ = cmd.Wait() }
	t.Cleanup(stop)
	return out, stop
}

func TestRecordingFromLiblsl(t *testing.T) {
	for format, number := range map[string]string{"float32": "1", "double64": "2", "int32": "4", "int16": "5", "int8": "6", "int64": "7"} {
		t.Run(format, func(t *testing.T) {
			name := "Jo's <amp>? 100% " + format
			_, stop := peer(t, "send", name, number)
			var stream Stream
			eventually(t, "the stream", func() bool {
				streams, err := Discover(t.Context())
				check(t, err)
				for _, stream = range streams {
					if stream.Name == name {
						return true
					}
				}
				return false
			})
			a := mustConnect(t, stream.Source, Options{})
			f, _ := mustRecord(t, a)
			flow(t, a, time.Second/2)
			stop()
			await(t, a, Dropped)
			peer(t, "send", name, number)
			await(t, a, Resumed)
			flow(t, a, time.Second/2)
			gaps := mustFinish(t, a).Gaps

			r, data := readAll(t, f.bdf)
			if l := a.Layout(); len(gaps) != 1 || len(l.Warnings) > 0 || l.Channels[2].Type != eeg.EOG || r.Channels[1].Name != "Pz" || len(r.Events) < 5 {
				t.Fatalf("got %+v with the gaps %v and the events %v", l, gaps, r.Events)
			}
			at := func(c, i int) int { return int(math.Round(float64(data[c][i]))) }
			for i := 1; i < r.Samples; i++ {
				if !inGap(gaps, i) && !inGap(gaps, i-1) && (at(0, i) != (at(0, i-1)+1)%100 || at(1, i) != -1000 || at(2, i) != 3) {
					t.Fatalf("sample %d is %d, %d, %d", i, at(0, i), at(1, i), at(2, i))
				}
			}
			for _, e := range r.Events {
				if (e.Code != 7 || at(0, e.Sample) != 50) && !inGap(gaps, e.Sample-1) {
					t.Errorf("%+v is misplaced", e)
				}
			}
		})
	}
}

func TestLiblslReceivesMarkers(t *testing.T) {
	texts := []string{"200", "left=0.93", strings.Repeat("é", 200), "204"}
	out, _ := peer(t, "receive", "Paradigm", fmt.Sprint(len(texts)))
	m, err := OpenMarkers("Paradigm")
	check(t, err)
	defer m.Close()
	eventually(t, "a reader", func() bool { return m.Readers() == 1 })
	began := time.Now()
	check(t, errors.Join(m.Send(200), m.SendText(texts[1]), m.SendText(texts[2])))
	time.Sleep(100 * time.Millisecond)
	check(t, m.Send(204))
	span := time.Since(began).Seconds()
	stamps := make([]float64, len(texts))
	for i, want := range texts {
		var text string
		var offset float64
		if _, err := fmt.Fscan(out, &text, &stamps[i], &offset); err != nil || text != want {
			t.Fatalf("liblsl received %q (%v), want %q", text, err, want)
		}
		t.Logf("liblsl puts our clock %.0f µs from its own", offset*1e6)
	}
	if d := stamps[3] - stamps[0]; d < 0.1 || d > span {
		t.Errorf("the stamps span %v s, want 0.1 to %v", d, span)
	}
}

func TestAnAbsentStreamNamesThoseThatAreThere(t *testing.T) {
	t.Parallel()
	m, err := OpenMarkers("Cues")
	check(t, err)
	defer m.Close()
	_, err = Connect(t.Context(), "lsl:Cues", Options{})
	wantError(t, err, `there is "Cues" ("Markers" at 0 Hz)`)
}
