//go:build linux

package main

import (
	"fmt"
	"slices"
	"syscall"
	"time"
)

const frame = time.Second / 60

// freeze stops a process, after a wait, for a while.
func freeze(pid int, after, length time.Duration) {
	time.AfterFunc(after, func() {
		_ = syscall.Kill(pid, syscall.SIGSTOP)
		time.Sleep(length)
		_ = syscall.Kill(pid, syscall.SIGCONT)
	})
}

func (b *bench) faults() error {
	fmt.Printf("Trials with faults, %s\n%s\n", b.condition(), "                 trials  injected  observed  reported  missed  invented")
	if err := b.dropFrames(); err != nil {
		return err
	}
	return b.starveSound()
}

// dropFrames freezes the X server across one cue of every third trial.
func (b *bench) dropFrames() error {
	trials := b.trials()
	trial, injected := -1, map[int]bool{}
	run, seen, err := b.perform(flashProtocol(), trials, false, func(_ *session, code int64) {
		if code == 1 {
			trial++
		}
		if code == 4 && trial%3 == 1 {
			injected[trial] = true
			late := frame*3/2 + time.Duration(trial%4)*frame
			freeze(b.xvfb.Process.Pid, cueLength/2, cueLength/2+late)
		}
	})
	if err != nil {
		return err
	}
	_, pixels, err := changes(seen, 2*trials*cuesPerTrial)
	if err != nil {
		return err
	}
	// A trial's most punctual cue shows where its deadlines lay. It took a
	// moment to appear too, so a cue just short of a frame late may go either way.
	observed, doubtful := map[int]bool{}, map[int]bool{}
	for t := range 2 * trials {
		var starts []time.Duration
		for i, at := range pixels[t*cuesPerTrial:][:cuesPerTrial] {
			starts = append(starts, at-time.Duration(i)*cueLength)
		}
		if late := slices.Max(starts) - slices.Min(starts); late >= frame {
			observed[t] = true
		} else if late >= frame-2*time.Millisecond {
			doubtful[t] = true
		}
	}
	reported := run.flagged("late frames")
	for t := range doubtful {
		if reported[t] {
			observed[t] = true
		}
	}
	tally("dropped frames", 2*trials, injected, observed, reported)
	return nil
}

// starveSound freezes the run in every third trial, for longer than the card's buffer lasts.
func (b *bench) starveSound() error {
	trials := b.trials()
	trial, injected := -1, map[int]bool{}
	run, seen, err := b.perform(clickProtocol(), trials, true, func(s *session, code int64) {
		if code == 5 {
			return
		}
		if trial++; trial%3 != 1 {
			return
		}
		if pid, ok := s.presenter(); ok {
			injected[trial] = true
			freeze(pid, 500*time.Millisecond, 200*time.Millisecond+time.Duration(trial%4)*50*time.Millisecond)
		}
	})
	if err != nil {
		return err
	}
	triggers, clicks, err := heard(seen, 2*trials*cuesPerTrial)
	if err != nil {
		return err
	}
	// An underrun just before a trial leaves its intervals whole, but its first trigger early.
	observed, lags := brokenTrials(seen[sawClick]), spreadOf(triggers[0], clicks)
	for i, lag := range lags.lags {
		if lag < lags.median-2 {
			observed[i/cuesPerTrial] = true
		}
	}
	tally("underruns", 2*trials, injected, observed, run.flagged("underrun"))
	return nil
}

// tally compares what paradigm reported with what the observer saw.
func tally(name string, trials int, injected, observed, reported map[int]bool) {
	missed, invented := 0, 0
	for t := range trials {
		if observed[t] && !reported[t] {
			missed++
		} else if reported[t] && !observed[t] {
			invented++
		}
	}
	fmt.Printf("%-16s %6d %9d %9d %9d %7d %9d\n", name, trials, len(injected), len(observed), len(reported), missed, invented)
	verdict("all reported, none invented", missed == 0 && invented == 0 && len(observed) > 0)
}
