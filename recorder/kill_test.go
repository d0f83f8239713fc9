package recorder

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"
)

func init() {
	children["record"] = func(args []string) {
		a, err := Connect(context.Background(), args[0], Options{})
		if err == nil {
			_, err = a.Record(args[1], args[2], Header{})
		}
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println("recording")
		_, _ = io.Copy(io.Discard, os.Stdin)
	}
}

// kill kills a recording process, after a stall or a dropped connection in some
// rounds. It returns how long before that the first missing sample was sent.
func kill(t testing.TB, f files, round int) (lost time.Duration) {
	s := (&standIn{channels: 32, rateHz: []int{2048, 500, 257, 1024}[round%4], maxDelay: 10 * time.Millisecond}).serve(t)
	cmd := childCommand(t, "record", s.source(), f.bdf, f.clock)
	_, errIn := cmd.StdinPipe()
	out, errOut := cmd.StdoutPipe()
	check(t, errors.Join(errIn, errOut, cmd.Start()))
	_, err := bufio.NewReader(out).ReadString('\n')
	check(t, err)
	eventually(t, "the first record", func() bool {
		info, err := os.Stat(f.bdf)
		return err == nil && info.Size() > 256*34
	})
	if _, err := Repair(f.bdf); !errors.Is(err, ErrInUse) {
		t.Errorf("repairing a live recording gave %v", err)
	}
	time.Sleep(rand.N(time.Second))
	switch round % 3 {
	case 1:
		s.stall(time.Second)
	case 2:
		s.drop()
	}
	time.Sleep(rand.N(1500 * time.Millisecond))
	killed := time.Now()
	check(t, cmd.Process.Kill())
	_ = cmd.Wait()

	_, data := readAll(t, f.bdf)
	clock, err := ReadClock(f.clock)
	check(t, err)
	if missing := s.audit(t, data, clock.Gaps()); !missing.IsZero() {
		lost = killed.Sub(missing)
	}
	return max(0, lost)
}

// kills returns the worst loss of so many, having checked each file as it lay and after Repair.
func kills(t testing.TB, rounds int, withMNE bool) (worst time.Duration) {
	var paths []string
	losses := make([]time.Duration, rounds)
	var group sync.WaitGroup
	for round := range rounds {
		f := filesIn(t.TempDir())
		paths = append(paths, f.bdf)
		if group.Go(func() { losses[round] = kill(t, f, round) }); round%4 == 3 {
			group.Wait()
		}
	}
	group.Wait()
	if withMNE {
		compareWithMNE(t, paths)
	}
	for round, path := range paths {
		before, _ := readAll(t, path)
		samples, err := Repair(path)
		check(t, err)
		if after, _ := readAll(t, path); samples != before.Samples || samples != after.Samples || len(after.Warnings) > 0 {
			t.Errorf("%d samples were repaired to %d, and read as %d with %q", before.Samples, samples, after.Samples, after.Warnings)
		}
		worst = max(worst, losses[round])
	}
	return worst
}

func compareWithMNE(t testing.TB, paths []string) {
	const script = `
import sys, mne
for path in sys.argv[1:]:
    raw = mne.io.read_raw_bdf(path, verbose="error")
    print(raw.n_times, int((raw.get_data()[:-1] * 32e6).round().sum()))`
	out, err := exec.Command("/usr/bin/python3", append([]string{"-c", script}, paths...)...).Output()
	check(t, err)
	for i, line := range strings.SplitN(strings.TrimSpace(string(out)), "\n", len(paths)) {
		r, data := readAll(t, paths[i])
		sum := 0
		for _, values := range data[:len(data)-1] {
			for _, v := range values {
				sum += int(32 * v)
			}
		}
		if want := fmt.Sprint(r.Samples, sum); line != want {
			t.Errorf("MNE reads the count and sum %s, not %s", line, want)
		}
	}
}

func TestAKilledRecordingIsWhole(t *testing.T) {
	t.Parallel()
	t.Log("the worst loss was", kills(t, 4, false))
}

// BenchmarkKills needs MNE.
func BenchmarkKills(b *testing.B) {
	for b.Loop() {
		worst := kills(b, 200, true)
		if b.ReportMetric(worst.Seconds(), "worst-loss-s"); worst > time.Second/2 {
			b.Errorf("a kill lost %v", worst)
		}
	}
}
