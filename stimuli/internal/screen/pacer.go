package screen

import (
	"context"
	"math"
	"slices"
	"time"

	"paradigm/stimuli/internal/realtime"
)

// Pacer changes a Surface's frame at deadlines. Where swaps wait for the
// refresh it swaps at every one, and so follows the monitor's own clock;
// elsewhere it goes by the host's.
type Pacer struct {
	Surface Surface
	Clock   realtime.Clock
	// Period is the measured refresh interval when Locked, else the nominal one.
	Period time.Duration
	Locked bool

	showing Frame
	refresh time.Time // the latest refresh at which a swap completed, smoothed
}

// Start reveals the surface with a first frame. With measure, it then takes
// about a second to find out whether swaps wait for the refresh.
func (p *Pacer) Start(first Frame, measure bool) {
	p.Surface.Reveal()
	p.Surface.Poll()
	p.Period = time.Second / 60
	if hz := p.Surface.Display().RefreshHz; hz > 0 {
		p.Period = time.Second / time.Duration(hz)
	}
	p.Put(first)
	if !measure {
		return
	}
	p.intervals(8, 0) // a new window's first swaps are irregular
	free := p.intervals(48, 0)
	median := slices.Sorted(slices.Values(free))[len(free)/2]
	if median < 1500*time.Microsecond || median > 45*time.Millisecond {
		return
	}
	// A slow software renderer is regular too, but a pause lengthens its interval.
	period, steady := fitPeriod(free, median)
	if _, waits := fitPeriod(p.intervals(16, median*2/5), period); steady && waits {
		p.Period, p.Locked = period, true
	}
}

// intervals swaps n times, each after a pause, and returns the times between them.
func (p *Pacer) intervals(n int, pause time.Duration) []time.Duration {
	gaps := make([]time.Duration, n+1)
	var last time.Time
	for i := range gaps {
		p.Surface.Poll()
		p.Surface.Draw(p.showing)
		p.Clock.SleepUntil(p.Clock.Now().Add(pause))
		p.Surface.Swap(true)
		now := p.Clock.Now()
		gaps[i], last = now.Sub(last), now
	}
	return gaps[1:]
}

// fitPeriod refines a guess at the period by least squares, and reports whether
// three intervals in four are whole multiples of it.
func fitPeriod(intervals []time.Duration, guess time.Duration) (period time.Duration, steady bool) {
	var frame, t, sx, sy, sxx, sxy, n float64
	for _, d := range intervals {
		t += float64(d)
		frames := float64(d) / float64(guess)
		frame += math.Round(frames)
		if frames > 0.5 && math.Abs(frames-math.Round(frames)) < 0.15 {
			n, sx, sy, sxx, sxy = n+1, sx+frame, sy+t, sxx+frame*frame, sxy+frame*t
		}
	}
	if n < 0.75*float64(len(intervals)) {
		return guess, false
	}
	return time.Duration(math.Round((n*sxy - sx*sy) / (n*sxx - sx*sx))), true
}

// Showing returns the frame on screen.
func (p *Pacer) Showing() Frame { return p.showing }

// Put shows a frame as soon as possible.
func (p *Pacer) Put(f Frame) {
	p.Surface.Draw(f)
	p.Surface.Swap(p.Locked)
	p.showing = f
}

// Poll handles window events, and reports whether it had to repaint.
func (p *Pacer) Poll() bool {
	damaged := p.Surface.Poll()
	if damaged {
		p.Put(p.showing)
	}
	return damaged
}

// Sync finds the refresh again if the screen has been idle.
func (p *Pacer) Sync() {
	if !p.Locked || p.Clock.Now().Sub(p.refresh) < time.Second {
		return
	}
	p.Put(p.showing) // after a rest, the first swap may not wait
	p.Put(p.showing)
	p.refresh = p.Clock.Now()
	for range 3 {
		p.flip(p.showing)
	}
}

// Nearest returns the moment closest to t at which a frame can appear.
func (p *Pacer) Nearest(t time.Time) time.Time {
	if !p.Locked {
		return t
	}
	return p.refresh.Add(t.Sub(p.refresh).Round(p.Period))
}

// Hold keeps the screen as it is, and in step, until shortly before t or until ctx ends.
func (p *Pacer) Hold(ctx context.Context, t time.Time) {
	if !p.Locked {
		p.Clock.Approach(ctx, func() time.Time { return t }, func() { p.Poll() })
		return
	}
	for ctx.Err() == nil && p.Clock.Until(t) > p.Period {
		p.Surface.Poll()
		p.flip(p.showing)
	}
}

// Show puts f on screen at due, and returns as soon as it is there, with the
// time and the number of whole refreshes by which it missed. If ctx ends first,
// ok is false and the screen is unchanged. Show does not allocate.
func (p *Pacer) Show(ctx context.Context, f Frame, due time.Time) (at time.Time, late int, ok bool) {
	if !p.Locked {
		return p.showByClock(ctx, f, due)
	}
	for ctx.Err() == nil {
		idle := max(0, p.Clock.Now().Sub(p.refresh)).Truncate(p.Period)
		if next := p.refresh.Add(idle + p.Period); due.Sub(next) < p.Period/2 {
			at = p.flip(f)
			return at, max(0, int(p.refresh.Sub(due).Round(p.Period)/p.Period)), true
		}
		if p.Clock.Until(due) > 3*p.Period {
			p.Surface.Poll()
		}
		p.flip(p.showing)
	}
	return at, 0, false
}

func (p *Pacer) showByClock(ctx context.Context, f Frame, due time.Time) (at time.Time, late int, ok bool) {
	p.Surface.Draw(f)
	poll := func() {
		if p.Poll() {
			p.Surface.Draw(f)
		}
	}
	if !p.Clock.Approach(ctx, func() time.Time { return due }, poll) {
		return at, 0, false
	}
	p.Clock.SleepUntil(due)
	p.Surface.Swap(false)
	at, p.showing = p.Clock.Now(), f
	return at, int(at.Sub(due) / p.Period), true
}

// flip shows f at the next refresh, and nudges the estimate of its phase. A
// swap can return late but never early, so early ones weigh more.
func (p *Pacer) flip(f Frame) time.Time {
	p.Put(f)
	at := p.Clock.Now()
	p.refresh = p.refresh.Add((at.Sub(p.refresh) + p.Period/4).Truncate(p.Period))
	if miss := at.Sub(p.refresh); miss < 0 {
		p.refresh = p.refresh.Add(miss / 2)
	} else {
		p.refresh = p.refresh.Add(miss / 16)
	}
	return at
}
