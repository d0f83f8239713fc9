// Package recorder receives an amplifier's samples, relates them to the host's
// clock, and keeps them on disk as BDF.
//
// An [Amplifier] counts samples from 0 at [Connect], gaps' padding included. A
// recording counts from its own first sample; [Amplifier.Record] gives the difference.
package recorder

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"time"

	"paradigm/eeg"
	"paradigm/recorder/internal/clock"
	"paradigm/recorder/internal/disk"
	"paradigm/recorder/internal/source"
)

// Options adjust Connect. The zero value serves.
type Options struct {
	// Epoch is the zero of the times in clock files; the time of Connect if zero.
	Epoch time.Time
	// Speed makes sim and replay run this many times faster; 1 if zero.
	Speed float64
	// Simulation describes the source sim, its channels included.
	Simulation Simulation
	// Channels name the first channels of any other source, and give their types.
	// An empty name or type keeps the source's own.
	Channels []eeg.Channel
	// ReplayOnce ends a replay with its file, instead of starting it again.
	ReplayOnce bool
}

const maxSpeed = 10000

// Amplifier is a stream of samples that mends its own connection. Its methods are
// safe for concurrent use.
type Amplifier struct {
	options Options
	dial    source.Dial
	info    source.Info
	// width is the number of channels with Status, and steps their sizes without it.
	width     int
	steps     []float64
	simulator *simulator
	notices   chan Notice
	cancel    context.CancelFunc
	workers   sync.WaitGroup
	// control keeps Record, Finish and Close apart.
	control sync.Mutex
	closed  bool
	// create is disk.Create, but for tests of bad disks.
	create func(path string) (disk.File, error)

	mu     sync.Mutex
	source source.Source
	link   link
	// next is the number of samples so far, and arrived the time of the latest.
	next    int
	arrived time.Time
	clock   *clock.Fit
	recent  ring
	// calm is the sample since which there has been no gap and no code.
	calm        int
	decoder     *eeg.StatusDecoder
	words       []int32
	subscribers []*subscriber
	take        *take
}

// Connect starts a source streaming, and checks that the stream is what it is said
// to be. docs/amplifiers.md lists the sources. ctx covers only the connecting.
func Connect(ctx context.Context, name string, o Options) (*Amplifier, error) {
	a, err := connect(ctx, name, o)
	if err != nil {
		return nil, fmt.Errorf("cannot connect to %s: %w", name, err)
	}
	return a, nil
}

func connect(ctx context.Context, name string, o Options) (*Amplifier, error) {
	o.Epoch, o.Speed = cmp.Or(o.Epoch, Now()), cmp.Or(o.Speed, 1)
	if !(o.Speed > 0 && o.Speed <= maxSpeed) {
		return nil, fmt.Errorf("the speed is %g; give one above 0, up to %d", o.Speed, maxSpeed)
	}
	dial, err := parseSource(name, &o)
	if err != nil {
		return nil, err
	}
	s, err := dial(ctx)
	if err != nil {
		return nil, err
	}
	a := &Amplifier{options: o, dial: dial, source: s, info: s.Info(), notices: make(chan Notice, 256)}
	a.create = func(path string) (disk.File, error) { return disk.Create(path) }
	if a.simulator, _ = s.(*simulator); a.simulator != nil {
		o.Channels = nil
	}
	if err := nameChannels(&a.info, o.Channels); err != nil {
		s.Close()
		return nil, err
	}
	a.width, a.steps = len(a.info.Channels), a.info.Steps()
	a.clock, a.decoder = clock.New(a.info.RateHz, o.Speed), eeg.NewStatusDecoder(a.info.RateHz)
	a.recent = newRing(a.width, a.info.RateHz)

	ctx, a.cancel = context.WithCancel(context.WithoutCancel(ctx))
	a.workers.Go(func() { a.pump(ctx) })
	a.workers.Go(func() { a.watch(ctx) })
	return a, nil
}

// Layout describes the stream.
func (a *Amplifier) Layout() Layout { return layoutOf(&a.info) }

// Now is the time by which samples and markers are stamped. It can be compared with
// time.Now, which on Windows is up to 15.6 ms behind. Its first call can take 50 ms.
func Now() time.Time { return clock.Now() }

// SampleAt estimates the sample taken at a recent time, apart from the link's
// constant delay. After a run, [ReadClock] knows better.
func (a *Amplifier) SampleAt(t time.Time) int {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.clock.Sample(t.Sub(a.options.Epoch))
}

// Close finishes the recording, if there is one, and disconnects. It closes the
// channels of Notices and Subscribe.
func (a *Amplifier) Close() error {
	a.control.Lock()
	defer a.control.Unlock()
	if a.closed {
		return nil
	}
	var err error
	if a.take != nil {
		_, err = a.finish()
	}
	a.cancel()
	a.mu.Lock()
	s := a.source
	a.mu.Unlock()
	s.Close()
	a.workers.Wait()

	a.mu.Lock()
	defer a.mu.Unlock()
	for _, s := range a.subscribers {
		close(s.blocks)
	}
	a.subscribers, a.closed = nil, true
	close(a.notices)
	return err
}

// samples converts a time on the amplifier's own clock.
func (a *Amplifier) samples(d time.Duration) int { return int(d.Seconds() * a.info.RateHz) }
