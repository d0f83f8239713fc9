package recorder

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"time"

	"paradigm/eeg"
	"paradigm/eeg/edf"
	"paradigm/recorder/internal/clock"
	"paradigm/recorder/internal/disk"
	"paradigm/recorder/internal/replay"
)

// Summary describes a finished recording, in its own samples.
type Summary struct {
	Samples int
	Gaps    []eeg.Gap
}

// take is the recording under way. Its methods do nothing on nil.
type take struct {
	path string
	disk *disk.Recording
	// The amplifier's samples from first until end are recorded.
	first, end   int
	gaps         []eeg.Gap
	slow, failed bool
}

// Record begins a BDF, and a clock file from which [ReadClock] places times and
// finds gaps. Neither may exist. It returns the amplifier's sample that is the
// recording's first.
//
// The recording opens with up to four seconds from before the call, back to the
// last code or gap. A replay starts again from its beginning.
func (a *Amplifier) Record(bdfPath, clockPath string, h Header) (first int, err error) {
	a.control.Lock()
	defer a.control.Unlock()
	switch {
	case a.closed:
		err = errors.New("the amplifier is closed")
	case a.take != nil:
		err = fmt.Errorf("%s is still being recorded", a.take.path)
	default:
		first, err = a.record(bdfPath, clockPath, h)
	}
	if err != nil {
		return 0, fmt.Errorf("cannot record %s: %w", bdfPath, err)
	}
	return first, nil
}

func (a *Amplifier) record(bdfPath, clockPath string, h Header) (first int, err error) {
	var files [2]disk.File
	for i, path := range []string{bdfPath, clockPath} {
		if files[i], err = a.create(path); err != nil {
			return 0, err
		}
		defer func() {
			if err != nil {
				files[i].Close()
				os.Remove(path)
			}
		}()
	}
	a.mu.Lock()
	_, replaying := a.source.(*replay.Player)
	lead := a.leadIn()
	a.mu.Unlock()
	bdf, err := disk.NewBDF(files[0], h.bdf(&a.info, time.Now().Add(-time.Duration(float64(lead)/a.info.RateHz*1e9))))
	if err != nil {
		return 0, err
	}

	a.mu.Lock()
	defer a.mu.Unlock()
	if replaying {
		if err := a.rewind(); err != nil {
			return 0, err
		}
	}
	frames := a.recent.latest(a.leadIn())
	a.take = &take{
		path: bdfPath, first: a.next - len(frames)/a.width, end: math.MaxInt,
		disk: disk.Start(bdf, files[1], clock.Heading(a.info.RateHz, a.options.Speed)),
	}
	for _, p := range a.clock.Since(a.take.first) {
		a.take.note(p)
	}
	a.take.append(frames, a.take.first, a.width)
	return a.take.first, nil
}

// leadIn is the number of past samples that a recording may open with.
func (a *Amplifier) leadIn() int {
	return max(0, min(a.next-a.calm, len(a.recent.values)/a.width))
}

// rewind swaps a replay for a new one.
func (a *Amplifier) rewind() error {
	s, err := a.dial(context.Background())
	if err != nil {
		return err
	}
	a.source.Close()
	a.source, a.link = s, link{}
	a.withdraw(Ended)
	if a.next > 0 {
		a.openGap(0, true)
		a.publish(nil, a.next, nil, true)
	}
	return nil
}

// Finish waits for the samples taken until now, and closes the recording. After a
// failure of the disk it returns that error with a Summary of what was kept.
func (a *Amplifier) Finish() (Summary, error) {
	a.control.Lock()
	defer a.control.Unlock()
	if a.take == nil {
		return Summary{}, errors.New("nothing is being recorded")
	}
	return a.finish()
}

func (a *Amplifier) finish() (Summary, error) {
	// The margin covers the link's delay, and the last code's pulse.
	const margin, patience = 250 * time.Millisecond, 3 * time.Second
	began, t, record := time.Now(), a.take, edf.RecordSamples(a.info.RateHz)
	a.mu.Lock()
	wanted := max(a.next, a.clock.Sample(began.Sub(a.options.Epoch))) + a.samples(margin) - t.first
	t.end = t.first + (wanted+record-1)/record*record
	for a.next < t.end && a.link.state == flowing && !t.failed && (a.info.Local || time.Since(began) < patience) {
		a.mu.Unlock()
		time.Sleep(5 * time.Millisecond)
		a.mu.Lock()
	}
	t.noteLatest(a.clock)
	a.take = nil
	a.mu.Unlock()

	samples, tail, err := t.disk.Close()
	summary := Summary{samples, clock.Before(t.gaps, samples-tail.Length)}
	if tail.Length > 0 {
		summary.Gaps = append(summary.Gaps, tail)
	}
	if err != nil {
		err = diskError(t.path, err)
	}
	return summary, err
}

// append records frames whose first is the amplifier's sample at.
func (t *take) append(frames []int32, at, width int) {
	if t != nil && at < t.end {
		t.disk.Append(frames[:min(len(frames)/width, t.end-at)*width])
	}
}

func (t *take) note(p clock.Point) {
	if t != nil && p.Sample >= t.first {
		t.disk.Note(clock.Entry{Kind: clock.Taken, Sample: p.Sample - t.first, At: p.At})
	}
}

// noteLatest notes the point that the fit has not yet handed over.
func (t *take) noteLatest(fit *clock.Fit) {
	if points := fit.Since(t.first); len(points) > 0 {
		t.note(points[len(points)-1])
	}
}

func (t *take) gap(g eeg.Gap, jump bool, fit *clock.Fit) {
	if t == nil || g.Sample >= t.end {
		return
	}
	g.Sample, g.Length = g.Sample-t.first, min(g.Length, t.end-g.Sample)
	t.gaps = append(t.gaps, g)
	entry := clock.Entry{Kind: clock.Lost, Sample: g.Sample, Length: g.Length}
	if jump {
		t.noteLatest(fit)
		entry.Kind = clock.Jump
	}
	t.disk.Note(entry)
}
