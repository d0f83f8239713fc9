package journal

import (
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
	go func() {
		defer close(w.done)
		for range w.wake {
			_ = w.flush() // Close tries once more, and reports.
		}
	}()
	return w
}

// Add queues an entry.
func (w *Writer) Add(e Entry) {
	line, _ := json.Marshal(e) // An Entry holds nothing that can fail.
	w.mu.Lock()
	w.pending = append(append(w.pending, line...), '\n')
	w.mu.Unlock()
	select {
	case w.wake <- struct{}{}:
	default:
	}
}

func (w *Writer) flush() error {
	w.mu.Lock()
	data := w.pending
	w.mu.Unlock()
	n, err := w.file.Write(data)
	w.mu.Lock()
	w.pending = w.pending[n:]
	w.mu.Unlock()
	if err != nil {
		return err
	}
	return w.file.Sync()
}

// Close writes what is queued. No Add may follow.
func (w *Writer) Close() error {
	close(w.wake)
	<-w.done
	return errors.Join(w.flush(), w.file.Close())
}
