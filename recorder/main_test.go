package recorder

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"paradigm/eeg"
	"paradigm/eeg/formats"
)

// children are what this test program does when it is started as a child of itself.
var children = map[string]func(args []string){}

func TestMain(m *testing.M) {
	if child := children[os.Getenv("RECORDER_TEST_CHILD")]; child != nil {
		child(os.Args[1:])
		return
	}
	// LSL stays on loopback, on ports of its own.
	dir, err := os.MkdirTemp("", "lsl")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	port, path := 20000+40*rand.IntN(250), filepath.Join(dir, "lsl_api.cfg")
	settings := fmt.Sprintf("[multicast]\nResolveScope = machine\n[ports]\nIPv6 = disable\nMulticastPort = %d\nBasePort = %d\n[log]\nlevel = -2\n", port, port+1)
	if err := os.WriteFile(path, []byte(settings), 0o666); err != nil {
		log.Fatal(err)
	}
	os.Setenv("LSLAPICFG", path)
	// Most of these tests wait for a stream in real time, and use little CPU.
	_ = flag.Set("test.parallel", "16")
	m.Run()
}

func childCommand(t testing.TB, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), os.Args[0], args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "RECORDER_TEST_CHILD="+name), os.Stderr
	return cmd
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t testing.TB, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

func mustConnect(t testing.TB, name string, o Options) *Amplifier {
	t.Helper()
	a, err := Connect(context.Background(), name, o)
	check(t, err)
	t.Cleanup(func() { a.Close() })
	return a
}

// files are the paths of one recording.
type files struct{ bdf, clock string }

func filesIn(dir string) files {
	return files{filepath.Join(dir, "run.bdf"), filepath.Join(dir, "clock.jsonl")}
}

func mustRecord(t testing.TB, a *Amplifier) (f files, first int) {
	t.Helper()
	f = filesIn(t.TempDir())
	first, err := a.Record(f.bdf, f.clock, Header{Subject: "01"})
	check(t, err)
	return f, first
}

func mustFinish(t testing.TB, a *Amplifier) Summary {
	t.Helper()
	summary, err := a.Finish()
	check(t, err)
	return summary
}

func readAll(t testing.TB, path string) (*eeg.Recording, [][]float32) {
	t.Helper()
	r, err := formats.Open(path)
	check(t, err)
	defer r.Close()
	data := make([][]float32, len(r.Channels))
	for c := range data {
		data[c] = make([]float32, r.Samples)
	}
	check(t, r.ReadSamples(data, 0))
	return r, data
}

// patience is how long a test waits for what should come at once.
const patience = 30 * time.Second

func await(t testing.TB, a *Amplifier, kind NoticeKind) Notice {
	t.Helper()
	for timeout := time.After(patience); ; {
		select {
		case n := <-a.Notices():
			if n.Kind == kind {
				return n
			}
		case <-timeout:
			t.Fatalf("no notice of kind %s came", kind)
		}
	}
}

func eventually(t testing.TB, what string, done func() bool) {
	t.Helper()
	for start := time.Now(); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Since(start) > patience {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

func (a *Amplifier) received() int {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.next
}

// flow waits for so much more of the stream.
func flow(t testing.TB, a *Amplifier, d time.Duration) {
	t.Helper()
	until := a.received() + a.samples(d)
	eventually(t, "samples", func() bool { return a.received() >= until })
}

func inGap(gaps []eeg.Gap, sample int) bool {
	for _, g := range gaps {
		if g.Sample <= sample && sample < g.Sample+g.Length {
			return true
		}
	}
	return false
}
