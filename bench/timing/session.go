//go:build linux

package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// session is a run of paradigm on the simulated amplifier: 68 channels at 2048 Hz.
type session struct {
	cmd    *exec.Cmd
	app    bool
	study  string
	output bytes.Buffer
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
	header := fmt.Sprintf("version = 1\nname = 'timing'\ntrials = %d\nbackground = '#000000'\ndecoders = ['tangent']\n", trials)
	if err := errors.Join(b.write("rig.toml", rig), b.write("protocol.toml", header+protocol)); err != nil {
		return nil, err
	}
	args := []string{b.paradigm, "run", b.path("protocol.toml"), "--no-analysis"}
	if b.app {
		args = []string{b.paradigm, "--protocol", b.path("protocol.toml")}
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

// The codes with which a run starts and ends.
const codeStart, codeEnd = 200, 204

// perform runs a wired session to its end under the observer.
func (b *bench) perform(protocol string, trials int, sound bool, onCode func(s *session, code int64)) (*session, sightings, error) {
	var s *session
	launched, started, ended := make(chan struct{}), make(chan struct{}), make(chan struct{})
	seen, err := b.watch(sound, func(code int64) {
		<-launched
		switch {
		case code == codeStart:
			close(started)
		case code == codeEnd:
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
			time.Sleep(3 * time.Second) // for the files to be closed
			stop(s.cmd)
			return nil
		}
		stop(s.cmd)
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

// flagged returns the trials, counted from 0, that the run's journal flags for a cause.
func (s *session) flagged(cause string) (map[int]bool, error) {
	paths, _ := filepath.Glob(filepath.Join(s.study, "sourcedata", "*", "*", "journal.jsonl"))
	if len(paths) != 1 {
		return nil, fmt.Errorf("found %d journals in %s", len(paths), s.study)
	}
	journal, err := os.ReadFile(paths[0])
	trials := map[int]bool{}
	for line := range bytes.Lines(journal) {
		var entry struct {
			Kind, Text string
			Trial      int
		}
		if json.Unmarshal(line, &entry) == nil && entry.Kind == "flag" && strings.Contains(entry.Text, cause) {
			trials[entry.Trial-1] = true
		}
	}
	return trials, err
}
