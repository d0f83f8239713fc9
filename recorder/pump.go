package recorder

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"paradigm/eeg"
	"paradigm/recorder/internal/clock"
	"paradigm/recorder/internal/source"
)

const (
	redialEvery = 200 * time.Millisecond
	// A gap is padded to its real length, up to maxPadding.
	maxPadding = 10 * time.Second
	// afterCode is by when a code's pulse is taken to be over.
	afterCode = 100 * time.Millisecond
)

// pump moves samples from the source to wherever they are wanted, until ctx ends.
func (a *Amplifier) pump(ctx context.Context) {
	for ctx.Err() == nil {
		a.mu.Lock()
		s := a.source
		a.mu.Unlock()
		chunk, err := s.Read()

		a.mu.Lock()
		lost := false
		switch {
		case s != a.source || ctx.Err() != nil: // Record has rewound a replay, or Close was called
		case err == nil:
			a.accept(chunk)
		case errors.Is(err, source.ErrEnded):
			if a.link.state != ended {
				a.notify(Ended, err.Error())
			}
			a.link.state = ended
		default:
			lost = true
			a.drop(err)
		}
		over := a.link.state == ended
		a.mu.Unlock()
		if lost {
			s.Close()
			a.redial(ctx)
		} else if over {
			pause(ctx, watchEvery)
		}
	}
}

func (a *Amplifier) drop(err error) {
	if a.link.state == dropped {
		return
	}
	cause := err.Error()
	if a.link.state == stalled {
		cause = "it sent nothing"
	} else if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		cause = "it closed the connection"
	}
	a.link.state = dropped
	a.notify(Dropped, fmt.Sprintf("the amplifier is lost (%s); check its power, its cable and its program, and it will reconnect by itself", cause))
}

// redial tries until the same stream is back.
func (a *Amplifier) redial(ctx context.Context) {
	var reported string
	for first := true; first || pause(ctx, redialEvery); first = false {
		s, err := a.dial(ctx)
		if err == nil {
			err = a.adopt(ctx, s)
		}
		if err == nil {
			return
		}
		if errors.Is(err, source.ErrMismatch) && err.Error() != reported {
			reported = err.Error()
			a.mu.Lock()
			a.notify(Dropped, "the amplifier is back, but "+reported)
			a.mu.Unlock()
		}
	}
}

func (a *Amplifier) adopt(ctx context.Context, s source.Source) (err error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	was, now := a.source.Info(), s.Info()
	if err = ctx.Err(); err == nil && (now.RateHz != was.RateHz || !slices.Equal(now.Channels, was.Channels) || !slices.Equal(now.Range, was.Range)) {
		err = source.Mismatch("its channels or rate have changed; set it back to the same %d channels at %g Hz", a.width-1, was.RateHz)
	}
	if err != nil {
		s.Close()
		return err
	}
	a.source, a.link.silence = s, 0
	return nil
}

func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

func (a *Amplifier) accept(chunk source.Chunk) {
	n := len(chunk.Frames) / a.width
	state := a.link.state
	if state == dropped {
		chunk.Lost = max(0, a.samples(chunk.At.Sub(a.arrived))-n)
	}
	if most := a.samples(maxPadding); state != flowing || chunk.Lost > most {
		chunk.Lost, chunk.Jump = min(chunk.Lost, most), true
	}
	broken := a.next > 0 && (chunk.Jump || chunk.Lost > 0)
	if broken {
		a.openGap(chunk.Lost, chunk.Jump)
	}
	switch {
	case state == stalled || state == dropped:
		a.notify(Resumed, "the amplifier is sending again; the gap is marked")
	case broken && state == flowing && time.Since(a.link.lastLoss) > time.Second:
		a.link.lastLoss = time.Now()
		a.notify(Lost, lossMessage(chunk.Lost))
	}
	a.link.hear(chunk.At.Sub(a.arrived))

	first := a.next
	a.next, a.arrived = a.next+n, chunk.At
	if p, ok := a.clock.Add(clock.Point{Sample: a.next - 1, At: chunk.At.Sub(a.options.Epoch)}); ok {
		a.take.note(p)
		a.clock.Forget()
	}
	a.take.append(chunk.Frames, first, a.width)
	a.recent.append(chunk.Frames)
	a.publish(chunk.Frames, first, a.decode(chunk.Frames), broken)
}

func lossMessage(lost int) string {
	if lost == 0 {
		return "time jumps in the stream; the gap is marked"
	}
	return fmt.Sprintf("%d samples were lost on the way; the gap is marked", lost)
}

// openGap pads the stream with its latest sample, which invents no edge in Status.
func (a *Amplifier) openGap(length int, jump bool) {
	a.take.gap(eeg.Gap{Sample: a.next, Length: length}, jump, a.clock)
	padding := slices.Repeat(a.recent.latest(1), min(length, 256))
	for end := a.next + length; a.next < end; {
		frames := padding[:min(len(padding), (end-a.next)*a.width)]
		a.take.append(frames, a.next, a.width)
		a.publish(nil, a.next, a.decode(frames), true)
		a.next += len(frames) / a.width
	}
	if jump {
		a.clock.Jump(a.next)
	}
	a.calm = a.next
}

// decode returns the codes that have settled in Status.
func (a *Amplifier) decode(frames []int32) []eeg.Event {
	a.words = a.words[:0]
	for i := a.width - 1; i < len(frames); i += a.width {
		a.words = append(a.words, frames[i])
	}
	events := a.decoder.Decode(nil, a.words)
	for i, e := range events {
		events[i].Label, events[i].PlacedBy = a.info.Labels[e.Code], eeg.ByTrigger
		a.calm = max(a.calm, e.Sample+a.samples(afterCode))
	}
	return events
}
