package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"os"

	"paradigm/session/internal/queue"
)

type file interface {
	io.WriteCloser
	Sync() error
}

// Writer appends entries without ever making its caller wait for the disk.
// What the disk refuses stays in memory, and is tried again.
type Writer struct {
	file    file
	entries *queue.Queue[Entry]
	// unwritten belongs to the writing goroutine until done is closed.
	unwritten []byte
	done      chan struct{}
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
	w := &Writer{file: f, entries: queue.New[Entry](), done: make(chan struct{})}
	// Close tries each once more, and reports. A slow sync must not hold a write
	// back, as what is written outlives a kill.
	written := queue.New[struct{}]()
	go func() {
		defer written.Close()
		for batch := range w.entries.Batches {
			w.unwritten = appendLines(w.unwritten, batch)
			_ = w.write()
			written.Add(struct{}{})
		}
	}()
	go func() {
		defer close(w.done)
		for range written.Batches {
			_ = f.Sync()
		}
	}()
	return w
}

// Add queues an entry.
func (w *Writer) Add(e Entry) { w.entries.Add(e) }

func (w *Writer) write() error {
	n, err := w.file.Write(w.unwritten)
	w.unwritten = w.unwritten[n:]
	return err
}

// Close writes what is queued. No Add may follow.
func (w *Writer) Close() error {
	w.entries.Close()
	<-w.done
	return errors.Join(w.write(), w.file.Sync(), w.file.Close())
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
	var lines []byte
	if last := data[bytes.LastIndexByte(data, '\n')+1:]; json.Valid(last) {
		lines = []byte("\n")
	} else if len(last) > 0 {
		lines = []byte(cutShort)
	}
	_, err = f.Write(appendLines(lines, entries))
	return errors.Join(err, f.Sync(), f.Close())
}

func appendLines(b []byte, entries []Entry) []byte {
	for _, e := range entries {
		line, _ := json.Marshal(e) // An Entry holds nothing that can fail.
		b = append(append(b, line...), '\n')
	}
	return b
}
