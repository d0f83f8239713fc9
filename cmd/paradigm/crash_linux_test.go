package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"paradigm/eeg"
	"paradigm/session"
)

type recovered struct{ Runs []session.Recovery }

func TestKilledRunIsRecoveredAndContinued(t *testing.T) {
	t.Parallel()
	b, study := newBioSemi(t, 8), t.TempDir()
	run := record(t, b, study, quickProtocol, "--subject", "01", "--trials", "6")
	b.awaitCodes(t, 6)
	if live := resultOf[recovered](t, start(t, "recover", study, "--json")).Runs; len(live) != 1 || live[0].State != session.InProgress {
		t.Errorf("during the run, recover found %+v", live)
	}
	must(t, run.Process.Kill())
	run.exits(t, -1)
	files, _ := filepath.Glob(filepath.Join(study, "sub-01", "eeg", "*.bdf"))
	t.Run("MNE", func(t *testing.T) { agreesWithMNE(t, files[0]) })

	first := resultOf[recovered](t, start(t, "recover", study, "--json")).Runs[0]
	if first.State != session.Recovered || first.Done < 1 || first.Done >= first.Total {
		t.Fatalf("recovered %+v", first)
	}
	b.compare(t, first.Recordings[0])
	rest := resultOf[session.Outcome](t, record(t, b, study, "--continue", first.Journal))
	wantTrials(t, 6, first.Recordings[0], rest.Recordings[0])
}

// BenchmarkKills kills the whole program at random moments of a run, recovers
// the study, and reports the most that was lost of what the amplifier had sent.
func BenchmarkKills(b *testing.B) {
	const together = 10
	var (
		mu    sync.Mutex
		worst time.Duration
		group sync.WaitGroup
	)
	slots := make(chan struct{}, together)
	for i := 0; b.Loop(); i++ {
		slots <- struct{}{}
		wait := time.Duration(rand.New(rand.NewPCG(3, uint64(i))).Float64() * float64(7*time.Second))
		group.Go(func() {
			defer func() { <-slots }()
			lost := killAndRecover(b, wait)
			mu.Lock()
			defer mu.Unlock()
			worst = max(worst, lost)
		})
	}
	group.Wait()
	b.ReportMetric(worst.Seconds(), "worst-s-lost")
}

func killAndRecover(t testing.TB, wait time.Duration) (lost time.Duration) {
	b, study := newBioSemi(t, 8), t.TempDir()
	defer b.stop()
	run := record(t, b, study, quickProtocol, "--subject", "01", "--trials", "50")
	b.awaitCodes(t, 1)
	time.Sleep(wait)
	killed := time.Now()
	must(t, run.Process.Kill())
	run.exits(t, -1)
	path := resultOf[recovered](t, start(t, "recover", study, "--json")).Runs[0].Recordings[0]
	end := b.compare(t, path)
	b.locked(func() {
		if end < len(b.sentAt) && !b.sentAt[end].IsZero() {
			lost = killed.Sub(b.sentAt[end])
		}
	})
	return lost
}

// BenchmarkFullSessionMemory records a whole flash session from the simulator,
// in real time, and reports the process's peak memory. With DISPLAY set it has its window.
func BenchmarkFullSessionMemory(b *testing.B) {
	display := "none"
	if builtWithWindows && hasDisplay() {
		display = ""
	}
	for b.Loop() {
		run := start(b, "run", "flash", "--source", "sim", "--subject", "01", "--out", b.TempDir(),
			"--autostart", "--no-analysis", "--display", display).exits(b, 0)
		b.ReportMetric(float64(run.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1000, "peak-MB")
	}
}

// launch starts a run against the stand-in as the app does, and gives its process id.
func launch(t *testing.T, b *biosemi, study string) (*session.Remote, int) {
	// A script tells the id, and becomes the program.
	dir := t.TempDir()
	exe, idFile := filepath.Join(dir, "paradigm"), filepath.Join(dir, "id")
	syscall.ForkLock.RLock() // No other test's child may inherit the script while it is open for writing.
	err := os.WriteFile(exe, fmt.Appendf(nil, "#!/bin/sh\necho $$ > '%s'\nexec '%s' \"$@\"\n", idFile, os.Args[0]), 0o777)
	syscall.ForkLock.RUnlock()
	must(t, err)
	remote, err := session.Launch(exe, session.Config{
		Protocol: quickProtocol, Subject: "01", Study: study, Autostart: true,
		Rig: session.Rig{Source: b.source(), Trigger: b.trigger(), Display: "none"},
	})
	must(t, err)
	var id int
	await(t, "the process", func() bool {
		text, _ := os.ReadFile(idFile)
		_, err := fmt.Sscanln(string(text), &id)
		return err == nil
	})
	return remote, id
}

func TestRunOutlivesTheApp(t *testing.T) {
	t.Parallel()
	b, study := newBioSemi(t, 8), t.TempDir()
	remote, _ := launch(t, b, study)
	b.awaitCodes(t, 3)
	remote.Detach()
	for range remote.Updates() {
	}
	files, _ := filepath.Glob(filepath.Join(study, "sub-01", "eeg", "*.bdf"))
	b.compare(t, files[0])
	wantTrials(t, 3, files[0])
}

func TestFullDiskKeepsWhatWasWrittenAndCarriesOnElsewhere(t *testing.T) {
	t.Parallel()
	b, other := newBioSemi(t, 8), t.TempDir()
	remote, id := launch(t, b, t.TempDir())
	limit := func(bytes uint64) {
		must(t, unix.Prlimit(id, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: bytes, Max: unix.RLIM_INFINITY}, nil))
	}
	b.awaitCodes(t, 6)
	limit(100_000) // The recording is past this, and can grow no more; the small files still can.
	var outcome session.Outcome
	for u := range remote.Updates() {
		switch {
		case u.Alarm != nil && u.Alarm.Trouble == session.DiskFailed && !u.Alarm.Cleared:
			limit(unix.RLIM_INFINITY)
			remote.Send(session.Command{Action: session.CarryOn, Text: other})
		case u.Outcome != nil:
			outcome = *u.Outcome
		}
	}
	if len(outcome.Recordings) != 2 || !strings.HasPrefix(outcome.Recordings[1], other) || outcome.Failure != "" {
		t.Fatalf("outcome %+v, want a second recording in %s", outcome, other)
	}
	for _, path := range outcome.Recordings {
		b.compare(t, path)
	}
	wantTrials(t, 3, outcome.Recordings...)
	if !slices.Contains(b.received(), eeg.CodeVoid) {
		t.Errorf("no trial was void: %v", b.received())
	}
}
