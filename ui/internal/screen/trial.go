package screen

import (
	"cmp"
	"fmt"
	"image"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"paradigm/protocol"
	"paradigm/session"
	"paradigm/ui/internal/chart"
	"paradigm/ui/internal/look"
)

// drafted is a protocol with a plan drawn from it.
type drafted struct {
	protocol *protocol.Protocol
	plan     *protocol.Plan
}

// draft plans a protocol, and checks that the participant's screen can show it.
func draft(p *protocol.Protocol, trials int) (drafted, error) {
	plan, err := p.Plan(protocol.PlanOptions{Trials: trials})
	if err != nil {
		return drafted{}, err
	}
	return drafted{p, plan}, session.CanDraw(p, plan)
}

// summary gives the size of the session.
func (d drafted) summary() string {
	trials, practice, breaks := d.plan.Counts()
	text := about(d.plan.Length()) + "  ·  " + look.Count(trials, "trial") + " of " + look.Count(len(d.protocol.Classes), "class")
	if practice > 0 {
		text += fmt.Sprintf("  ·  %d for practice", practice)
	}
	if breaks > 0 {
		text += "  ·  " + look.Count(breaks, "break")
	}
	return text
}

// trialView shows one trial of a plan: its timeline, and the participant's screen at the cue picked on it.
type trialView struct {
	drafted
	trial    protocol.Trial
	length   *look.Text
	classes  *look.Dropdown
	timeline *chart.Timeline
	screen   *chart.Picture
	caption  *look.Text
	preview  *look.Pushbutton
	// phase, if set, is the one that the next plan is shown at.
	phase string
}

func (a *App) newTrialView() *trialView {
	v := &trialView{
		length: look.Strong("").Clipped(), timeline: chart.NewTimeline(),
		screen: chart.NewPicture(96, 54, nil), caption: look.Caption("").Centred().Clipped(),
	}
	v.classes = look.Choice(nil, "", func(string) { v.pickClass() })
	v.timeline.OnPicked = v.pickCue
	v.preview = look.Button("Preview", theme.MediaPlayIcon(), func() {
		v.preview.Disable()
		p, class, rig := v.protocol, v.trial.Class, a.config.Rig
		attempt(func() error { return session.Preview(a.executable, p, class, rig) }, func(err error) {
			v.preview.Enable()
			a.failed("Cannot preview the trial", err)
		})
	})
	v.preview.Disable()
	return v
}

// controls is the row above the timeline.
func (v *trialView) controls() fyne.CanvasObject {
	return look.Row(look.Grow(v.length), look.Sized(130, 0, v.classes), v.preview)
}

// follow chooses the class and the phase at which the next plan is shown. With no class, that stays as it is.
func (v *trialView) follow(class, phase string) {
	v.classes.Selected, v.phase = cmp.Or(class, v.classes.Selected), phase
}

func (v *trialView) set(d drafted) {
	v.drafted = d
	v.length.Set(d.summary())
	v.classes.Options = nil
	for _, class := range d.protocol.Classes {
		v.classes.Options = append(v.classes.Options, class.Name)
	}
	if !slices.Contains(v.classes.Options, v.classes.Selected) {
		v.classes.Selected = v.classes.Options[0]
	}
	v.classes.Refresh()
	v.preview.Enable()
	v.pickClass()
}

// pickClass shows a trial of the chosen class, at the phase followed, or else at its first word or picture.
func (v *trialView) pickClass() {
	v.trial = v.plan.Trials[max(0, slices.IndexFunc(v.plan.Trials, func(t protocol.Trial) bool { return t.Class == v.classes.Selected }))]
	v.pickCue(max(0, slices.IndexFunc(v.trial.Cues, func(c protocol.Cue) bool {
		if v.phase != "" {
			return c.Phase == v.phase
		}
		return c.Show != nil && (c.Show.Text != "" || c.Show.Picture != nil)
	})))
}

// lengths gives what the protocol allows each phase of the trial on show.
func (v *trialView) lengths() map[string]protocol.Span {
	class := slices.IndexFunc(v.protocol.Classes, func(c protocol.Class) bool { return c.Name == v.trial.Class })
	lengths := map[string]protocol.Span{}
	for i, phase := range v.protocol.Phases {
		lengths[phase.Name] = v.protocol.Content(class, i).Lasts
	}
	return lengths
}

func (v *trialView) pickCue(i int) {
	v.timeline.Set(v.trial, i, v.lengths())
	caption := fmt.Sprintf("The participant's screen during “%s”", v.trial.Cues[i].Phase)
	if at := slices.IndexFunc(v.trial.Cues, func(c protocol.Cue) bool { return c.Play != nil && c.Phase == v.trial.Cues[i].Phase }); at >= 0 {
		caption += fmt.Sprintf(", which plays “%s”", filepath.Base(v.trial.Cues[at].Play.Name))
	}
	v.caption.Set(caption + ". Click another phase; blue numbers are trigger codes.")
	for v.trial.Cues[i].Show == nil {
		i-- // a trial's first cue sets the screen
	}
	visual, background := *v.trial.Cues[i].Show, v.protocol.Background
	v.screen.Set(func(s chart.Sheet) (image.Image, error) { return session.Render(visual, background, s.Width, s.Height) })
}
