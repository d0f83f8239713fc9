package chart

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"fyne.io/fyne/v2"

	"paradigm/protocol"
	"paradigm/ui/internal/look"
)

// Timeline draws one trial: a block for each phase, to scale, with the codes above and the sounds below.
type Timeline struct {
	look.Keyed
	// OnPicked is told the cue that was clicked, or reached with the Left and Right keys.
	OnPicked func(cue int)

	trial    protocol.Trial
	selected int
	lengths  map[string]protocol.Span
}

// NewTimeline returns a timeline with no trial.
func NewTimeline() *Timeline {
	t := &Timeline{}
	t.Init(t, fyne.NewSize(320, 84), t.drawTrial)
	return t
}

// Set shows a trial with one cue picked out. lengths has those of its phases, by name.
func (t *Timeline) Set(trial protocol.Trial, selected int, lengths map[string]protocol.Span) {
	t.trial, t.selected, t.lengths = trial, selected, lengths
	t.Refresh()
}

// Tapped implements fyne.Tappable.
func (t *Timeline) Tapped(e *fyne.PointEvent) {
	for i := len(t.trial.Cues) - 1; i >= 0; i-- {
		if t.x(t.trial.Cues[i].At) <= e.Position.X {
			t.OnPicked(i)
			return
		}
	}
}

// TypedKey implements fyne.Focusable.
func (t *Timeline) TypedKey(e *fyne.KeyEvent) {
	step := map[fyne.KeyName]int{fyne.KeyLeft: -1, fyne.KeyRight: 1}[e.Name]
	if step == 0 {
		look.PassOn(t, e)
		return
	}
	for i := t.selected; i >= 0 && i < len(t.trial.Cues); i += step {
		if t.trial.Cues[i].Phase != t.trial.Cues[t.selected].Phase {
			t.OnPicked(i)
			return
		}
	}
}

func (t *Timeline) x(at time.Duration) float32 {
	return t.Size().Width * float32(at) / float32(t.trial.Length)
}

func seconds(s protocol.Span) string {
	if s.Min == s.Max {
		return fmt.Sprintf("%.3g s", s.Min.Seconds())
	}
	return fmt.Sprintf("%.3g–%.3g s", s.Min.Seconds(), s.Max.Seconds())
}

func (t *Timeline) drawTrial(p *look.Pen, size fyne.Size) {
	if t.trial.Length <= 0 {
		return
	}
	const top = 18
	height, muted := size.Height-top-24, look.Color(look.Muted)
	var shown protocol.Visual
	for i, cue := range t.trial.Cues {
		if cue.Show != nil {
			shown = *cue.Show
		}
		if i > 0 && t.trial.Cues[i-1].Phase == cue.Phase {
			continue
		}
		end := t.trial.Length
		if next := slices.IndexFunc(t.trial.Cues[i:], func(c protocol.Cue) bool { return c.Phase != cue.Phase }); next >= 0 {
			end = t.trial.Cues[i+next].At
		}
		x, width := t.x(cue.At), max(2, t.x(end)-t.x(cue.At)-2)
		wash := look.Tint(look.Muted, 0.12)
		if shown != (protocol.Visual{}) {
			wash = look.Tint(look.Accent, 0.18)
		}
		box := p.Box(x, top, width, height, 5, wash)
		if t.trial.Cues[t.selected].Phase == cue.Phase {
			box.StrokeColor, box.StrokeWidth = look.Color(look.Accent), 2
		}
		if look.Width(cue.Phase, 12) < width-4 {
			p.Write(cue.Phase, x+width/2, top+height/2-8, 0.5, 12, look.Color(look.Ink))
			p.Write(seconds(t.lengths[cue.Phase]), x+width/2, top+height/2+8, 0.5, 11, muted)
		}
	}
	var free float32
	for _, cue := range t.trial.Cues {
		x := t.x(cue.At)
		if cue.Play != nil && slices.ContainsFunc(cue.Play.Samples, func(v float32) bool { return v != 0 }) {
			p.Box(x, top+height-5, max(6, t.x(cue.Play.Length())), 6, 3, look.Color(look.Caution))
		}
		if code := strconv.Itoa(cue.Code); cue.Code != 0 && x >= free {
			p.Write(code, x, 8, 0, 11, look.Color(look.Accent))
			free = x + look.Width(code, 11) + 3
		}
	}
	seconds := t.trial.Length.Seconds()
	every := math.Ceil(seconds * 56 / float64(size.Width))
	for s := 0.0; s < seconds; s += every {
		if x := size.Width * float32(s/seconds); x < size.Width-32 {
			p.Box(x, top+height+4, 1, 14, 0, look.Color(look.Rule))
			p.Write(fmt.Sprintf("%g s", s), x+4, top+height+12, 0, 11, muted)
		}
	}
}
