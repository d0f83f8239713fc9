//go:build linux

package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"paradigm/eeg"
	"paradigm/eeg/bids"
	"paradigm/eeg/timing"
)

// session is a run of paradigm on the simulated amplifier: 68 channels at 2048 Hz.
type session struct {
	cmd    *exec.Cmd
	app    bool
	study  string
	output bytes.Buffer
	flags  []timing.Flag // once it has ended
}

// start runs a protocol with that many trials of each of its two classes. A
// wired session has the screen and the trigger box; another is only a load.
func (b *bench) start(protocol string, trials int, wired bool) (*session, error) {
	b.runs++
	s := &session{app: b.app, study: b.path(fmt.Sprint("study", b.runs))}
	rig := "version = 1\nsource = 'sim'\ntrigger = 'sim'\ndisplay = 'none'\n"
	if wired {
		rig = fmt.Sprintf("version = 1\nsource = 'sim'\ntrigger = 'serial:%s?device=biosemi'\n", b.tty.Name())
	}
	if err := errors.Join(b.write("rig.toml", rig), b.writeProtocol(protocol, trials)); err != nil {
		return nil, err
	}
	args := []string{b.paradigm, "run", b.path("protocol.toml"), "--no-analysis"}
	if b.app {
		args = []string{b.paradigm, "--protocol", b.path("protocol.toml")}
	}
	if b.model != "" {
		args = append(args, "--model", b.model)
	}
	s.cmd = b.command(append(args, "--rig", b.path("rig.toml"), "--subject", "01", "--out", s.study, "--autostart")...)
	s.cmd.Stdout, s.cmd.Stderr = &s.output, &s.output
	s.cmd.WaitDelay = time.Second
	return s, s.cmd.Start()
}

// presenter is the process that shows the cues: the app's child, or the command itself.
func (s *session) presenter() (pid int, ok bool) {
	pid = s.cmd.Process.Pid
	if !s.app {
		return pid, true
	}
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", pid))
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		for child := range strings.FieldsSeq(string(children)) {
			if pid, err := strconv.Atoi(child); err == nil {
				return pid, true
			}
		}
	}
	return 0, false
}

func (s *session) stop() {
	if pid, ok := s.presenter(); ok && s.app {
		_ = syscall.Kill(pid, syscall.SIGTERM) // it would outlive its app
	}
	stop(s.cmd)
}

// perform runs a wired session to its end under the observer.
func (b *bench) perform(protocol string, trials int, sound bool, onCode func(s *session, code int64)) (*session, sightings, error) {
	var s *session
	launched, started, ended := make(chan struct{}), make(chan struct{}), make(chan struct{})
	seen, err := b.watch(sound, func(code int64) {
		<-launched
		switch {
		case code == eeg.CodeStart:
			close(started)
		case code == eeg.CodeEnd:
			close(ended)
		case onCode != nil:
			onCode(s, code)
		}
	}, func() (err error) {
		s, err = b.start(protocol, trials, true)
		close(launched)
		if err != nil {
			return err
		}
		// No trial of ours lasts 10 s.
		if b.await(started, time.Minute) && b.await(ended, time.Duration(trials)*20*time.Second+time.Minute) {
			audit, err := s.audit()
			if s.stop(); err == nil {
				s.flags = audit.Flagged
			}
			return err
		}
		s.stop()
		return fmt.Errorf("paradigm did not finish its run:\n%s", s.output.String())
	})
	return s, seen, err
}

func (b *bench) await(event <-chan struct{}, limit time.Duration) bool {
	select {
	case <-event:
		return true
	case <-time.After(limit):
	case <-b.ctx.Done():
	}
	return false
}

// predictions counts the live decisions among the run's events.
func (s *session) predictions() int {
	paths, _ := filepath.Glob(filepath.Join(s.study, "sub-01", "eeg", "*_events.tsv"))
	if len(paths) != 1 {
		return 0
	}
	events, _ := os.ReadFile(paths[0])
	return bytes.Count(events, []byte("prediction/"))
}

// audit waits for the timing audit that the run writes when it ends.
func (s *session) audit() (audit *timing.Audit, err error) {
	path := filepath.Join(bids.Run{Root: s.study, Subject: "01", Task: "timing", Number: 1}.ResultsDir(), timing.FileName)
	for range 600 {
		if audit, err = timing.Load(path); err == nil {
			break
		}
		time.Sleep(100 * time.Millisecond)
	}
	return audit, err
}

// flagged returns the trials, counted from 0, that the audit flags for a cause.
func (s *session) flagged(cause string) map[int]bool {
	trials := map[int]bool{}
	for _, flag := range s.flags {
		if strings.Contains(flag.Reason, cause) {
			trials[flag.Trial-1] = true
		}
	}
	return trials
}

// train makes a model for a protocol from a simulated session, and returns its file.
func (b *bench) train(protocol string) (string, error) {
	if err := b.writeProtocol(protocol, 20); err != nil {
		return "", err
	}
	study, model := b.path("training"), b.path("timing.model")
	for _, args := range [][]string{
		{b.paradigm, "simulate", b.path("protocol.toml"), "--out", study, "--seed", "1"},
		{b.paradigm, "train", study, "--out", model},
	} {
		if out, err := b.command(args...).CombinedOutput(); err != nil {
			return "", fmt.Errorf("%w\n%s", err, out)
		}
	}
	return model, nil
}

func (b *bench) writeProtocol(protocol string, trials int) error {
	const header = "version = 1\nname = 'timing'\ntrials = %d\nbackground = '#000000'\ndecoders = ['tangent']\n"
	return b.write("protocol.toml", fmt.Sprintf(header, trials)+protocol)
}
