package screen

import (
	"cmp"
	"fmt"
	"image"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"paradigm/session"
	"paradigm/ui/internal/chart"
	"paradigm/ui/internal/look"
)

// run is the third step: the session as it is recorded.
type run struct {
	*live
	page               *page
	trial, class, left *look.Text
	meter              *look.Meter
	mirror             *chart.Picture
	void               *look.Pushbutton
	phase              session.Phase
	feedback           *look.Status
	right, decided     int
	written            *fyne.Container
	speller            *speller
}

func (l *live) showRun() {
	r := &run{
		live: l, written: look.Column(4), trial: look.Headline("–"), class: look.Headline("–").Clipped(), left: look.Headline("–"), meter: look.NewMeter(),
		mirror: chart.NewPicture(160, 90, nil), feedback: look.NewStatus(look.Muted, "The model has decoded no trial yet."),
	}
	r.void = look.Button("Void this trial", theme.ContentUndoIcon(), l.sends(session.Void))
	stop := look.Button("Stop…", theme.MediaStopIcon(), r.askToStop)
	r.page = &page{step: stepRun, next: look.Primary("Pause", theme.MediaPauseIcon(), r.pauseOrResume), actions: []fyne.CanvasObject{stop, r.void}}
	r.page.keys = map[fyne.KeyName]*look.Pushbutton{fyne.KeyP: r.page.next, fyne.KeyD: r.void, fyne.KeyE: stop}
	progress := look.Card(look.Row(
		look.Sized(190, 0, look.Stat("Trial", r.trial)), look.Grow(look.Stat("Now", r.class)), look.Sized(90, 0, look.Stat("Time left", r.left))), r.meter)
	if l.config.Speak {
		r.speller = newSpeller(l)
		progress, r.page.actions = r.speller.view, []fyne.CanvasObject{stop, r.speller.erase}
		r.page.keys[fyne.KeyD] = r.speller.erase
	}
	look.Reveal(r.feedback.Container, l.config.Model != "")
	seen := look.Card(look.Heading("The participant sees"), look.Sized(0, 170, look.Widescreen(r.mirror)), r.feedback.Container)
	look.Reveal(seen, !l.config.Speak) // the speller's card says the same
	r.page.body = look.Column(look.Gap, l.banners, look.Grow(look.Panes(
		look.Grow(look.Column(look.Gap, progress, look.Grow(l.scope))),
		look.Sized(sideWidth, 0, look.Column(look.Gap,
			seen,
			look.Grow(r.notes()))))))
	l.watch = r.take
	l.app.show(r.page)
}

// notes is the card with the state of the signal, and the experimenter's notes, the newest first.
func (r *run) notes() fyne.CanvasObject {
	box := look.NewEntry("", "Type a note, then Enter", nil)
	box.OnSubmitted = func(text string) {
		if text = strings.TrimSpace(text); text == "" {
			return
		}
		r.send(session.Note, text)
		box.SetText("")
		r.list(look.Body(text))
	}
	return look.Card(look.Heading("Notes"), box, look.Grow(look.Scroll(r.written)), r.quality.Container)
}

func (r *run) list(text *look.Text) {
	line := look.Row(look.Caption(time.Now().Format(time.TimeOnly)), look.Grow(text.Wrapped()))
	look.Replace(r.written, append([]fyne.CanvasObject{line}, r.written.Objects...)...)
}

func (r *run) pauseOrResume() {
	if r.phase == session.Running {
		r.send(session.Pause, "")
	} else {
		r.send(session.Resume, "")
	}
}

func (r *run) askToStop() {
	r.app.ask("Stop the run?", "The participant's screen closes. All that was recorded is kept, and you can go on with the remaining trials later.",
		"Keep going", answer{"Stop the run", r.sends(session.Stop)})
}

func (r *run) take(u session.Update) {
	switch {
	case u.Status != nil:
		r.showStatus(*u.Status)
	case u.Screen != nil:
		r.mirror.Set(func(s chart.Sheet) (image.Image, error) { return r.remote.Mirror(*u.Screen, s.Width, s.Height) })
	case u.Alarm != nil && !u.Alarm.Cleared: // its banner may be gone before anyone looks
		r.list(look.Body(sentence(u.Alarm.Message)).In(look.Bad))
	case u.Layout != nil: // sent again, with the display's warnings, once the participant's screen is open
		for _, warning := range u.Layout.Warnings {
			r.list(look.Body(sentence(warning)).In(look.Caution))
		}
	case u.Prediction != nil:
		p, tone := u.Prediction, look.Caution
		if r.decided++; p.Predicted == p.Class {
			r.right, tone = r.right+1, look.Good
		}
		r.feedback.Set(tone, fmt.Sprintf("“%s” was decoded as “%s” (%.0f%% sure). %d of %d right so far.", p.Class, p.Predicted, 100*p.Confidence, r.right, r.decided))
	case u.Spelling != nil && r.speller != nil:
		r.speller.set(*u.Spelling)
	}
}

func (r *run) showStatus(s session.Status) {
	r.phase = s.Phase
	running, number := s.Phase == session.Running, s.Done
	if running {
		number = min(s.Done+1, s.Total)
	}
	if running && s.Practice {
		r.trial.Set("Practice")
	} else {
		r.trial.Set(fmt.Sprintf("%d of %d", number, s.Total))
	}
	r.left.Set(look.Clock(s.Left))
	r.meter.Set(float64(s.Done) / float64(max(s.Total, 1)))

	label, icon, news := "Resume", theme.MediaPlayIcon(), "Paused."
	now, tone := "Paused", look.Caution
	switch s.Phase {
	case session.Instructions:
		now = "Waiting to begin"
		label, news = "Begin", "The participant is reading the instructions. They begin with the space bar, or you can."
	case session.Break:
		now = "A break: waiting to resume"
		news = "A break. The participant ends it with the space bar, or you can."
	case session.Finishing:
		now, tone = "Finishing", look.Ink
		label, news = "Finish", "The last trial is over. Finishing the files…"
	case session.Running:
		now, tone = cmp.Or(s.Class, "–"), look.Ink
		label, icon, news = "Pause", theme.MediaPauseIcon(), "Recording."
		if s.PauseAsked {
			news = "Pausing when this trial ends…"
		}
	}
	if s.Voided > 0 {
		news += fmt.Sprintf(" %s void, to be shown again at the end.", look.Count(s.Voided, "trial"))
	}
	r.class.In(tone).Set(now)
	r.page.say(look.Muted, news)
	if next := r.page.next; next.Text != label {
		next.Text = label
		next.SetIcon(icon)
	}
	look.Allow(r.page.next, !s.PauseAsked && s.Phase != session.Finishing)
	look.Allow(r.void, running)
}
