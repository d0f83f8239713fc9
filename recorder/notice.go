package recorder

import (
	"context"
	"fmt"
	"time"

	"paradigm/recorder/internal/disk"
)

// Notice is something that the experimenter must hear of.
type Notice struct {
	Kind NoticeKind `json:"kind"`
	// Sample is the number of samples so far.
	Sample int `json:"sample"`
	// Message gives the cause and the remedy.
	Message string `json:"message"`
}

// NoticeKind says what happened.
type NoticeKind string

const (
	// Stalled and Dropped say that samples have stopped: the amplifier is silent, or
	// its connection is gone. Resumed says that they flow again, after a marked gap.
	Stalled NoticeKind = "stalled"
	Dropped NoticeKind = "dropped"
	Resumed NoticeKind = "resumed"
	// Lost says that the stream goes on after a short gap. It comes at most once a second.
	Lost NoticeKind = "lost"
	// Ended says that a replayed file is over.
	Ended NoticeKind = "ended"
	// DiskSlow says that samples are waiting in memory. Nothing is lost.
	DiskSlow NoticeKind = "disk-slow"
	// DiskFailed says that nothing more is written. Call Finish, then Record elsewhere.
	DiskFailed NoticeKind = "disk-failed"
)

// Notices returns the channel of notices. If nobody reads it, the oldest are forgotten.
func (a *Amplifier) Notices() <-chan Notice { return a.notices }

func (a *Amplifier) notify(kind NoticeKind, message string) {
	if len(a.notices) == cap(a.notices) {
		select {
		case <-a.notices:
		default:
		}
	}
	a.notices <- Notice{kind, a.next, message}
}

// withdraw takes back the unread notices of a kind.
func (a *Amplifier) withdraw(kind NoticeKind) {
	for range len(a.notices) {
		select {
		case n := <-a.notices:
			if n.Kind != kind {
				a.notices <- n
			}
		default:
		}
	}
}

const (
	watchEvery  = 100 * time.Millisecond
	stallAfter  = 600 * time.Millisecond
	redialAfter = 4 * time.Second
	slowDisk    = 2 * time.Second
)

type linkState int

const (
	flowing linkState = iota
	stalled
	dropped
	ended
)

// link is the state of the connection.
type link struct {
	state linkState
	// silence grows by only so much at each of the watch's ticks, so that a pause of
	// this whole process is not blamed on the amplifier.
	silence time.Duration
	// slowest is the longest wait for a packet in the stream's first seconds, which
	// are counted in learned. Some programs send only once a second.
	slowest, learned time.Duration
	lastLoss         time.Time
}

// hear takes note of a packet, which came this long after the one before.
func (l *link) hear(wait time.Duration) {
	const learning, slowestAllowed = 1500 * time.Millisecond, 1200 * time.Millisecond
	if l.learned < learning && wait < slowestAllowed {
		l.slowest, l.learned = max(l.slowest, wait), l.learned+wait
	}
	l.state, l.silence = flowing, 0
}

// watch raises the alarms of a silent amplifier and of a bad disk.
func (a *Amplifier) watch(ctx context.Context) {
	for last := time.Now(); pause(ctx, watchEvery); last = time.Now() {
		a.mu.Lock()
		s, l, before := a.source, &a.link, a.link.silence
		l.silence += min(time.Since(last), 2*watchEvery)
		if l.state == flowing && l.silence >= max(stallAfter, l.slowest*3/2) {
			l.state = stalled
			a.notify(Stalled, "the amplifier has stopped sending; check its battery, its cable and its program")
		}
		hangUp := before < redialAfter && l.silence >= redialAfter && !a.info.Local
		if a.take != nil {
			a.watchDisk(a.take)
		}
		a.mu.Unlock()
		if hangUp {
			s.Close()
		}
	}
}

func (a *Amplifier) watchDisk(t *take) {
	busy, err := t.disk.Health()
	switch {
	case t.failed:
	case err != nil:
		t.failed = true
		a.notify(DiskFailed, diskError(t.path, err).Error())
	case busy > slowDisk && !t.slow:
		a.notify(DiskSlow, fmt.Sprintf("the disk of %s is slow; samples wait in memory until it catches up", t.path))
	}
	t.slow = busy > slowDisk
}

func diskError(path string, err error) error {
	cause := "the disk failed"
	if disk.IsFull(err) {
		cause = "the disk is full"
	}
	return fmt.Errorf("cannot write %s: %s (%w); what was written is kept, so carry on in a folder on another disk", path, cause, err)
}
