package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"os"
	"sync"
)

type file interface {
	io.WriteCloser
	Sync() error
}

// Writer appends entries without ever making its caller wait for the disk.
// What the disk refuses stays in memory, and is tried again.
type Writer struct {
	file file
	wake chan struct{}
	done chan struct{}

	mu      sync.Mutex
	pending []byte
}

// Create starts a journal where there is none.
func Create(path string) (*Writer, error) {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	return newWriter(f), nil
}

func newWriter(f file) *Writer {
	w := &Writer{file: f, wake: make(chan struct{}, 1), done: make(chan struct{})}
	// Close tries each once more, and reports. A slow sync must not hold a write
	// back, as what is written outlives a kill.
	written := make(chan struct{}, 1)
	go func() {
		defer close(written)
		for range w.wake {
			_ = w.write()
			nudge(written)
		}
	}()
	go func() {
		defer close(w.done)
		for range written {
			_ = f.Sync()
		}
	}()
	return w
}

// Append adds entries to a journal whose Writer has gone.
func Append(path string, entries ...Entry) error {
	if len(entries) == 0 {
		return nil
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	w := newWriter(f)
	if last := data[bytes.LastIndexByte(data, '\n')+1:]; json.Valid(last) {
		w.pending = []byte("\n")
	} else if len(last) > 0 {
		w.pending = []byte(cutShort)
	}
	for _, e := range entries {
		w.Add(e)
	}
	return w.Close()
}

// Add queues an entry.
func (w *Writer) Add(e Entry) {
	line, _ := json.Marshal(e) // An Entry holds nothing that can fail.
	w.mu.Lock()
	w.pending = append(append(w.pending, line...), '\n')
	w.mu.Unlock()
	nudge(w.wake)
}

func nudge(wake chan<- struct{}) {
	select {
	case wake <- struct{}{}:
	default:
	}
}

func (w *Writer) write() error {
	w.mu.Lock()
	data := w.pending
	w.mu.Unlock()
	n, err := w.file.Write(data)
	w.mu.Lock()
	w.pending = w.pending[n:]
	w.mu.Unlock()
	return err
}

// Close writes what is queued. No Add may follow.
func (w *Writer) Close() error {
	close(w.wake)
	<-w.done
	return errors.Join(w.write(), w.file.Sync(), w.file.Close())
}
