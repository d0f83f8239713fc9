package chart

import (
	"time"

	"fyne.io/fyne/v2"
)

// frameTime is the shortest time between two frames of a moving chart.
const frameTime = time.Second / 30

// pacer spaces the frames of a moving chart so that painting takes at most a
// third of the time. With a graphics card that is never felt; where the window
// is rendered in software, it keeps the buttons alive and the cores free for the run.
type pacer struct {
	next    time.Time
	waiting bool
}

// request calls refresh now or soon; requests made meanwhile are merged.
func (p *pacer) request(refresh func()) {
	if p.waiting {
		return
	}
	p.waiting = true
	time.AfterFunc(time.Until(p.next), func() {
		fyne.Do(func() {
			p.waiting, p.next = false, time.Now().Add(frameTime)
			refresh()
		})
	})
}

// painting is called as a frame is painted, and times the rest of it.
func (p *pacer) painting() {
	began := time.Now()
	fyne.Do(func() {
		if next := began.Add(min(3*time.Since(began), time.Second)); next.After(p.next) {
			p.next = next
		}
	})
}
