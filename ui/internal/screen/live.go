package screen

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"paradigm/session"
	"paradigm/ui/internal/chart"
	"paradigm/ui/internal/look"
)

// live is a session in its own process, as the Check and Run screens both show it.
type live struct {
	app    *App
	config session.Config
	remote *session.Remote
	// watch gives each update to the screen on show.
	watch func(session.Update)
	// ended, if set, takes the outcome of a run that is no ordinary session.
	ended func(session.Outcome)

	layout  *session.Layout
	traces  *chart.Traces
	scope   *fyne.Container
	title   *look.Text
	samples int // given to traces; -1 before the first
	quality *look.Status
	alarms  []session.Alarm
	banners *fyne.Container
	// committed is true once the run has been told to start, and started once it has.
	committed, started bool
}

// launch starts a session's process, and shows the Check screen. ended may be nil.
func (a *App) launch(config session.Config, ended func(session.Outcome)) {
	if a.live != nil {
		return
	}
	a.stopAnalysis() // the cores belong to the run
	remote, err := session.Launch(a.executable, config)
	if a.failed("Cannot start the session", err) {
		return
	}
	l := &live{
		app: a, config: config, remote: remote, ended: ended, samples: -1,
		traces: chart.NewTraces(chart.View{Seconds: 5, RowMicrovolts: 100, Referenced: true, All: config.Autostart}),
		title:  look.Strong("Connecting…").Clipped(), quality: look.NewStatus(look.Muted, ""), banners: look.Column(6),
	}
	l.scope = container.NewStack(chart.Scope(l.title, l.traces, nil))
	l.banners.Hide()
	a.live = l
	l.showCheck()
	go func() {
		for update := range remote.Updates() {
			fyne.DoAndWait(func() { l.take(update) })
		}
	}()
}

func (l *live) send(action session.Action, text string) {
	l.remote.Send(session.Command{Action: action, Text: text})
}

// sends returns a button's handler.
func (l *live) sends(action session.Action) func() { return func() { l.send(action, "") } }

func (l *live) take(u session.Update) {
	switch {
	case u.Outcome != nil:
		l.end(*u.Outcome)
		return
	case u.Layout != nil:
		if l.layout == nil || !slices.Equal(l.layout.Channels, u.Layout.Channels) {
			l.samples = -1
		}
		l.layout = u.Layout
		l.title.Set(fmt.Sprintf("%s at %g Hz", look.Count(len(u.Layout.Channels), "channel"), u.Layout.RateHz))
		if len(u.Layout.Channels) == 0 {
			look.Replace(l.scope, look.Card(look.Space(), look.Heading("The amplifier's own program records").Centred(),
				look.Body("Start recording there before you start the run. You will join its file to this session at the end.").Centred().Wrapped(), look.Space()))
			l.quality.Set(look.Muted, "Judge the signal in the amplifier's own program.")
		}
	case u.Traces != nil && l.layout != nil && len(u.Traces.Data) > 0:
		l.draw(u.Traces)
	case u.Quality != nil:
		for i, c := range u.Quality.Channels {
			var tone fyne.ThemeColorName
			if c.State != session.Good {
				tone = toneOf(c)
			}
			l.traces.Flag(i, tone)
		}
		l.quality.Set(describeQuality(u.Quality))
	case u.Alarm != nil:
		l.raise(*u.Alarm)
	case u.Status != nil && u.Status.Phase != session.Checking && !l.started:
		l.committed, l.started = true, true
		l.showRun()
	}
	l.watch(u)
}

func (l *live) draw(t *session.Traces) {
	if l.samples < 0 {
		l.traces.SetChannels(l.layout.Channels, t.RateHz)
		l.samples = 0
	}
	var marks []chart.Mark
	for _, trigger := range t.Triggers {
		marks = append(marks, chart.Mark{Sample: l.samples + trigger.Sample, Label: strconv.Itoa(trigger.Code)})
	}
	l.traces.Add(t.Data, marks...)
	l.samples += len(t.Data[0])
}

func toneOf(c session.ChannelQuality) fyne.ThemeColorName {
	switch c.State {
	case session.Good:
		return look.Good
	case session.Flat, session.Railing:
		return look.Bad
	}
	return look.Caution
}

// describeQuality names the amplifier's faults, and the electrodes that have each kind of theirs.
func describeQuality(q *session.Quality) (fyne.ThemeColorName, string) {
	if len(q.Channels) == 0 {
		return look.Muted, "Measuring the signal…"
	}
	tone, lines := look.Caution, []string(nil)
	if q.CMSOutOfRange {
		tone, lines = look.Bad, append(lines, "CMS is out of range: check the CMS and DRL electrodes.")
	}
	if q.BatteryLow {
		tone, lines = look.Bad, append(lines, "The amplifier's battery is low.")
	}
	for _, fault := range []struct {
		session.ChannelQuality
		name string
	}{
		{session.ChannelQuality{State: session.Flat}, "Flat"}, {session.ChannelQuality{State: session.Railing}, "Railing"},
		{session.ChannelQuality{State: session.Noisy}, "Noisy"}, {session.ChannelQuality{State: session.Mains}, "Mains hum"},
	} {
		var names []string
		for _, c := range q.Channels {
			if c.State == fault.State {
				names = append(names, c.Name)
			}
		}
		if len(names) > 0 {
			lines = append(lines, fault.name+": "+some(names, 5))
		}
	}
	if len(lines) == 0 {
		return look.Good, "All " + look.Count(len(q.Channels), "channel") + " look good."
	}
	return tone, strings.Join(lines, "\n")
}

// raise shows an alarm in place of the last one of its kind, or takes that away.
func (l *live) raise(alarm session.Alarm) {
	l.alarms = slices.DeleteFunc(l.alarms, func(a session.Alarm) bool { return a.Trouble == alarm.Trouble })
	if !alarm.Cleared {
		l.alarms = append(l.alarms, alarm)
	}
	var banners []fyne.CanvasObject
	for _, a := range l.alarms {
		button := look.Button("Dismiss", nil, func() { l.raise(session.Alarm{Trouble: a.Trouble, Cleared: true}) })
		if a.Trouble == session.DiskFailed {
			button = look.Primary("Carry on in another folder…", nil, func() {
				l.app.chooseFolder("Carry on in a folder on another disk", l.app.lastFolder(), func(dir string) { l.send(session.CarryOn, dir) })
			})
		}
		banners = append(banners, look.Banner(look.Bad, sentence(a.Message), button))
	}
	look.Replace(l.banners, banners...)
	look.Reveal(l.banners, len(banners) > 0)
}

func (l *live) end(o session.Outcome) {
	a := l.app
	a.live = nil
	a.dismissDialogs()
	if a.person = l.config.Subject; l.ended != nil {
		l.ended(o)
	} else {
		a.conclude(o)
	}
	if o.Failure != "" {
		title := "The run ended early"
		if !l.started {
			title = "The session cannot start"
		}
		a.popUp(title, look.Line(look.Bad, sentence(o.Failure)), "Close")
	}
}
