package session

import (
	"context"
	"encoding/gob"
	"fmt"
	"io"
	"os/signal"
	"syscall"
	"time"

	"paradigm/session/internal/queue"
)

// RemoteFlag is the flag of `paradigm run` that calls Serve. The messages on its
// pipe are private to one build of the program.
const RemoteFlag = "remote"

// Serve is the child's side of Launch. It must be called on the main thread.
// load opens the model of a Config that names one.
func Serve(ctx context.Context, in io.Reader, out io.Writer, load func(Config) (Decoder, error)) error {
	// Writing to an app that has gone must not end the run.
	signal.Ignore(syscall.SIGPIPE, syscall.SIGHUP)

	decoder := gob.NewDecoder(in)
	var first order
	if err := decoder.Decode(&first); err != nil {
		return fmt.Errorf("--%s is for the app's own use: %w", RemoteFlag, err)
	}
	config := first.Config
	config.preview = first.Preview

	commands := make(chan Command)
	go func() {
		defer close(commands)
		for {
			var command Command
			if decoder.Decode(&command) != nil {
				return
			}
			commands <- command
		}
	}()
	box := newOutbox(out)
	defer box.close()
	control := Control{Commands: commands, Updates: box.post}
	if config.Model != "" {
		var err error
		if control.Decoder, err = load(config); err != nil {
			box.post(Update{Outcome: &Outcome{Failure: err.Error()}})
			return err
		}
	}
	_, err := Run(ctx, config, control)
	return err
}

// outbox writes updates to a pipe that may be slow, stuck or broken, without
// ever making the run wait.
type outbox struct {
	updates *queue.Queue[Update]
	done    chan struct{}
}

// backlog is the length of queue past which passing news is dropped.
const backlog = 50

func newOutbox(out io.Writer) *outbox {
	b := &outbox{updates: queue.New[Update](), done: make(chan struct{})}
	go func() {
		defer close(b.done)
		encoder := gob.NewEncoder(out)
		for batch := range b.updates.Batches {
			for _, update := range batch {
				_ = encoder.Encode(update) // With the app gone, there is nobody to tell.
			}
		}
	}()
	return b
}

func (b *outbox) post(u Update) {
	if passing := u.Traces != nil || u.Quality != nil || u.Spelling != nil; !passing || b.updates.Len() < backlog {
		b.updates.Add(u)
	}
}

// close gives the app a while to read what is left.
func (b *outbox) close() {
	b.updates.Close()
	select {
	case <-b.done:
	case <-time.After(30 * time.Second):
	}
}
