package screen

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"paradigm/session"
	"paradigm/ui/internal/chart"
	"paradigm/ui/internal/look"
)

// check is the second step: the signal, the trigger and the sound are tried before the participant sees anything.
type check struct {
	*live
	page           *page
	head           *chart.Head
	electrodes     []chart.Electrode
	trigger, sound *look.Pushbutton
	echo           *look.Status
	warnings       *fyne.Container
}

func (l *live) showCheck() {
	c := &check{live: l, head: chart.NewHead(), echo: look.NewStatus(look.Muted, "The trigger has not been tested."), warnings: look.Column(4)}
	c.head.OnTapped = l.traces.ScrollTo
	c.trigger = look.Button("Test trigger", theme.MailSendIcon(), func() {
		c.echo.Set(look.Muted, "Sending test codes…")
		l.send(session.TestTrigger, "")
	})
	c.sound = look.Button("Test sound", theme.VolumeUpIcon(), func() {
		c.page.say(look.Muted, "Set the computer's volume until the participant hears the sound clearly and comfortably, then leave it alone.")
		l.send(session.TestSound, "")
	})
	c.warnings.Hide()
	c.page = &page{
		step: stepCheck,
		body: look.Column(look.Gap, l.banners, look.Grow(look.Panes(look.Grow(l.scope), look.Sized(sideWidth, 0, look.Column(look.Gap,
			look.Grow(look.Card(look.Heading("Signal quality"), look.Grow(c.head), l.quality.Container)),
			look.Card(look.Even(c.trigger, c.sound), c.echo.Container))))), c.warnings),
		back:   look.Button("Back", theme.NavigateBackIcon(), func() { c.commit(session.Stop, "Disconnecting…") }),
		next:   look.Primary("Start the run", theme.MediaRecordIcon(), func() { c.commit(session.Start, "Opening the participant's screen…") }),
		status: look.NewStatus(look.Muted, "Connecting to the amplifier…"),
		keys:   map[fyne.KeyName]*look.Pushbutton{fyne.KeyT: c.trigger, fyne.KeyU: c.sound},
	}
	c.allow(false)
	l.watch = c.take
	l.app.show(c.page)
}

func (c *check) allow(on bool) {
	for _, b := range []*look.Pushbutton{c.trigger, c.sound, c.page.next} {
		look.Allow(b, on)
	}
}

func (c *check) commit(action session.Action, waiting string) {
	c.allow(false)
	c.committed = action == session.Start
	c.page.say(look.Muted, waiting)
	c.send(action, "")
}

func (c *check) take(u session.Update) {
	switch {
	case u.Layout != nil:
		c.allow(true)
		c.page.say(look.Muted, "Nothing is recorded yet. Start when the signal is good and the participant is ready.")
		c.place(u.Layout)
	case u.Quality != nil:
		for i, q := range u.Quality.Channels[:min(len(u.Quality.Channels), len(c.electrodes))] {
			c.electrodes[i].Tone, c.electrodes[i].Note = toneOf(q), fmt.Sprintf("%v, %.0f µV", q.State, q.RMS)
		}
		c.head.Set(c.electrodes)
	case u.Echo != nil && u.Echo.Seen:
		c.echo.Set(look.Good, sentence(u.Echo.Message))
	case u.Echo != nil:
		c.echo.Set(look.Caution, sentence(u.Echo.Message))
	}
}

func (c *check) place(layout *session.Layout) {
	var names []string
	for _, channel := range layout.Channels {
		names = append(names, channel.Name)
	}
	positions := session.Locate(names)
	c.electrodes = nil
	for _, name := range names {
		position, placed := positions[name]
		x, y := position.Flat()
		c.electrodes = append(c.electrodes, chart.Electrode{Name: name, X: float32(x), Y: float32(y), Placed: placed, Tone: look.Muted})
	}
	c.head.Set(c.electrodes)
	look.Replace(c.warnings, lines(look.Caution, layout.Warnings)...)
	look.Reveal(c.warnings, len(layout.Warnings) > 0)
}
