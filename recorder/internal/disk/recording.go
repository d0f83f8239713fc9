package disk

import (
	"cmp"
	"errors"
	"sync"
	"time"

	"paradigm/eeg"
	"paradigm/recorder/internal/clock"
)

const (
	writeEvery = 25 * time.Millisecond
	syncEvery  = time.Second
	// No sample waits longer than this for its record to fill.
	maxWait = 320 * time.Millisecond

	blockValues = 1 << 16
	// maxQueued values, 1 GB, may wait for the disk.
	maxQueued = 1 << 28
)

var (
	errBacklog = errors.New("the disk has fallen a gigabyte behind")
	blocks     = sync.Pool{New: func() any { return new([blockValues]int32) }}
)

// Recording is a BDF and its clock file, written in the background. Append and
// Note never wait for the disk.
type Recording struct {
	bdf      *BDF
	log      File
	logBytes int64
	stop     chan struct{}
	workers  sync.WaitGroup

	// Only the writing goroutine uses these.
	waitingSince time.Time // of the oldest sample that is in no record on disk
	tail         eeg.Gap

	mu     sync.Mutex
	queue  []block
	notes  []byte
	queued int
	err    error
	// When the write and the sync under way began; zero if none is.
	writing, syncing time.Time
}

type block struct {
	frames  []int32
	arrived time.Time
}

// Start begins writing. The recording owns both files.
func Start(bdf *BDF, log File, heading []byte) *Recording {
	r := &Recording{bdf: bdf, log: log, notes: heading, stop: make(chan struct{})}
	// Syncing has a goroutine of its own, so that a slow sync keeps no sample from
	// the operating system, where it is safe from this process being killed.
	r.workers.Go(func() { r.repeat(writeEvery, &r.writing, func() error { return r.write(false) }) })
	r.workers.Go(func() { r.repeat(syncEvery, &r.syncing, r.sync) })
	return r
}

// Append queues a copy of whole frames.
func (r *Recording) Append(frames []int32) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.queued+len(frames) > maxQueued {
		r.err = cmp.Or(r.err, errBacklog)
	}
	if r.err != nil {
		return
	}
	r.queued += len(frames)
	room := blockValues - blockValues%r.bdf.width
	for len(frames) > 0 {
		if n := len(r.queue); n == 0 || len(r.queue[n-1].frames) == room {
			r.queue = append(r.queue, block{blocks.Get().(*[blockValues]int32)[:0], time.Now()})
		}
		last := &r.queue[len(r.queue)-1]
		n := min(len(frames), room-len(last.frames))
		last.frames, frames = append(last.frames, frames[:n]...), frames[n:]
	}
}

// Note queues a line of the clock file. It is written before any later sample.
func (r *Recording) Note(e clock.Entry) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.err == nil {
		r.notes = e.AppendTo(r.notes)
	}
}

// Health returns how long the disk has been busy with one task, and the failure
// that ended the recording, if any.
func (r *Recording) Health() (busy time.Duration, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, since := range []time.Time{r.writing, r.syncing} {
		if !since.IsZero() {
			busy = max(busy, time.Since(since))
		}
	}
	return busy, r.err
}

// Close writes what is queued and closes the files. It returns the samples in the
// file and the padding at their end, and these hold even with an error.
func (r *Recording) Close() (samples int, tail eeg.Gap, err error) {
	close(r.stop)
	r.workers.Wait()
	if _, err = r.Health(); err == nil || errors.Is(err, errBacklog) {
		err = cmp.Or(r.write(true), err)
	}
	if !r.bdf.padded {
		r.tail = eeg.Gap{}
	}
	err = cmp.Or(err, r.log.Truncate(r.logBytes), r.log.Sync())
	return r.bdf.Samples(), r.tail, cmp.Or(err, r.bdf.Close(), r.log.Close())
}

func (r *Recording) repeat(every time.Duration, began *time.Time, task func() error) {
	ticker := time.NewTicker(every)
	defer ticker.Stop()
	for {
		select {
		case <-r.stop:
			return
		case <-ticker.C:
		}
		r.mu.Lock()
		*began = time.Now()
		r.mu.Unlock()
		err := task()
		r.mu.Lock()
		*began = time.Time{}
		if err != nil {
			r.err = err
		}
		r.mu.Unlock()
		if err != nil {
			return
		}
	}
}

func (r *Recording) sync() error { return cmp.Or(r.log.Sync(), r.bdf.file.Sync()) }

// write empties the queue, and pads the unfinished record if it has waited too
// long or is the last.
func (r *Recording) write(last bool) error {
	r.mu.Lock()
	queue, notes, taken := r.queue, r.notes, time.Now()
	r.queue, r.notes = nil, nil
	r.mu.Unlock()
	if err := r.writeLog(notes); err != nil {
		return err
	}
	w := r.bdf
	for i, b := range queue {
		records := w.records
		if err := w.Append(b.frames); err != nil {
			return err
		}
		if w.records > records || r.waitingSince.IsZero() {
			r.waitingSince = b.arrived
		}
		r.mu.Lock()
		r.queued -= len(b.frames)
		r.mu.Unlock()
		blocks.Put((*[blockValues]int32)(b.frames[:blockValues]))
		queue[i].frames = nil
	}
	if r.tail.Length > 0 && !w.padded {
		if err := r.setTail(eeg.Gap{}); err != nil {
			return err
		}
	}
	if w.filled == 0 {
		r.waitingSince = time.Time{}
	}
	if r.waitingSince.IsZero() || !last && taken.Sub(r.waitingSince) < maxWait {
		return nil
	}
	r.waitingSince = time.Time{}
	// The clock file must never take padding for samples, whenever the process dies.
	tail := eeg.Gap{Sample: w.records*w.length + w.filled, Length: w.length - w.filled}
	if !w.padded {
		if err := r.setTail(tail); err != nil {
			return err
		}
	}
	if err := w.pad(); err != nil {
		return err
	}
	return r.setTail(tail)
}

func (r *Recording) setTail(tail eeg.Gap) error {
	if tail == r.tail {
		return nil
	}
	r.tail = tail
	return r.writeLog(clock.Entry{Kind: clock.Tail, Sample: tail.Sample, Length: tail.Length}.AppendTo(nil))
}

func (r *Recording) writeLog(lines []byte) error {
	if len(lines) == 0 {
		return nil
	}
	if _, err := r.log.WriteAt(lines, r.logBytes); err != nil {
		return err
	}
	r.logBytes += int64(len(lines))
	return nil
}
