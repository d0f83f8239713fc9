package session

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"image"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"

	"paradigm/protocol"
	"paradigm/stimuli"
)

// order is the first message down the pipe; Commands follow.
type order struct {
	Config  Config
	Preview string
}

// Remote is a run in another process.
type Remote struct {
	updates  chan Update
	commands chan Command
	detached chan struct{}
	detach   func()
	script   script
}

// Launch starts a run as a child process of the paradigm program at exe. It
// returns at once; what is wrong with the equipment arrives as an Outcome.
func Launch(exe string, c Config) (*Remote, error) {
	if err := c.Check(); err != nil {
		return nil, err
	}
	return launch(exe, c.seeded())
}

// Preview shows one trial of a class in a window, with its sound, and records
// nothing. It returns when the trial is over.
func Preview(exe string, p *protocol.Protocol, class string, rig Rig) error {
	dir, err := os.MkdirTemp("", "paradigm-preview-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if err := p.Save(dir); err != nil {
		return err
	}
	if class == "" {
		class = p.Classes[0].Name
	}
	rig = Rig{Source: none, Trigger: none, Display: rig.Display, Sound: rig.Sound, Windowed: true}
	remote, err := launch(exe, Config{Protocol: dir, Trials: 1, Rig: rig, preview: class}.seeded())
	if err != nil {
		return err
	}
	for update := range remote.Updates() {
		if update.Outcome != nil && update.Outcome.Failure != "" {
			err = errors.New(update.Outcome.Failure)
		}
	}
	return err
}

func launch(exe string, c Config) (*Remote, error) {
	s, err := c.script()
	if err != nil {
		return nil, err
	}
	cmd := exec.Command(exe, "run", "--"+RemoteFlag)
	cmd.SysProcAttr = ownProcessGroup()
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr, cmd.Start()); err != nil {
		return nil, fmt.Errorf("cannot start the session's process: %w", err)
	}
	r := &Remote{updates: make(chan Update, 64), commands: make(chan Command, 64), detached: make(chan struct{}), script: s}
	r.detach = sync.OnceFunc(func() { close(r.detached) })
	go r.write(in, order{c, c.preview})
	go func() {
		defer close(r.updates)
		concluded := r.read(out)
		err := cmd.Wait()
		if !concluded {
			reason, _, _ := strings.Cut(strings.TrimSpace(stderr.String()), "\n")
			r.deliver(Update{Outcome: &Outcome{Failure: fmt.Sprintf(
				"the session's process ended unexpectedly (%v %s). What it recorded is kept; recover the study to finish it", err, reason)}})
		}
		r.detach()
	}()
	return r, nil
}

// write ignores errors: a child that has ended is reported by its reader.
func (r *Remote) write(in io.WriteCloser, first order) {
	defer in.Close()
	encoder := gob.NewEncoder(in)
	_ = encoder.Encode(first)
	for {
		select {
		case command := <-r.commands:
			_ = encoder.Encode(command)
		case <-r.detached:
			for len(r.commands) > 0 {
				_ = encoder.Encode(<-r.commands)
			}
			return
		}
	}
}

func (r *Remote) read(out io.Reader) (concluded bool) {
	decoder := gob.NewDecoder(out)
	for {
		var update Update
		if decoder.Decode(&update) != nil {
			_, _ = io.Copy(io.Discard, out)
			return concluded
		}
		if !concluded {
			concluded = update.Outcome != nil
			r.deliver(update)
		}
	}
}

func (r *Remote) deliver(update Update) {
	select {
	case r.updates <- update:
	case <-r.detached:
	}
}

// Updates ends with an Outcome, and is closed when the process has ended. A
// reader that falls behind misses only Traces, Quality and Spelling.
func (r *Remote) Updates() <-chan Update { return r.updates }

// Send steers the run, and does not wait for it.
func (r *Remote) Send(c Command) {
	select {
	case r.commands <- c:
	case <-r.detached:
	}
}

// Detach lets go of the run. One that has started goes on, steered by the keys
// of the participant's window; one that is still checking ends.
func (r *Remote) Detach() { r.detach() }

// Mirror draws what the participant sees.
func (r *Remote) Mirror(s Screen, width, height int) (image.Image, error) {
	trials := r.script.plan.Trials
	if s.Message != "" || s.Trial >= len(trials) || s.Cue >= len(trials[s.Trial].Cues) || trials[s.Trial].Cues[s.Cue].Show == nil {
		return stimuli.RenderMessage(strings.TrimSpace(s.Message), r.script.background(), width, height)
	}
	return Render(*trials[s.Trial].Cues[s.Cue].Show, r.script.background(), width, height)
}
