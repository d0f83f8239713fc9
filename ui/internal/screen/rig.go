package screen

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"paradigm/session"
	"paradigm/ui/internal/look"
)

const mainDisplay = "The main display"

// rigForm is the screen that describes the lab's equipment.
type rigForm struct {
	form
	app             *App
	page            *page
	rig             session.Rig
	found           session.Found
	outputs         *look.Dropdown
	source, trigger *fyne.Container
	search          *look.Pushbutton
	searched        *look.Text
	calibrate       *look.Pushbutton
}

// showRig edits a rig, which becomes the session's when it is saved.
func (a *App) showRig(rig session.Rig) {
	r := &rigForm{app: a, rig: rig, source: look.Column(10), trigger: look.Column(10), searched: look.Caption("").Wrapped()}
	r.changed = r.judge
	r.search = look.Button("Look again", theme.SearchIcon(), r.find)
	r.calibrate = look.Button("Calibrate (one minute)…", nil, r.askToCalibrate)
	r.outputs = r.kinds(triggerKinds, &r.rig.Trigger, r.showTrigger)
	column := func(cards ...fyne.CanvasObject) fyne.CanvasObject {
		return look.Scroll(look.Column(look.Gap, cards...))
	}
	r.page = &page{
		step: stepSetUp,
		body: look.Even(
			column(look.Card(look.Heading("Amplifier"), r.kinds(sourceKinds, &r.rig.Source, r.showSource), r.source),
				look.Card(look.Heading("Triggers"), r.outputs, r.trigger),
				look.Card(look.Row(look.Grow(r.searched), r.search))),
			column(r.channels()), column(r.participant(), r.sensors())),
		back: look.Button("Back", theme.NavigateBackIcon(), func() { a.leaveFor(a.showSetUp) }),
		next: look.Primary("Save the rig", theme.DocumentSaveIcon(), r.save),
		unsaved: func() string {
			if reflect.DeepEqual(r.rig, a.config.Rig) {
				return ""
			}
			return "Your changes to the rig have not been saved."
		},
	}
	r.showSource()
	r.showTrigger()
	a.show(r.page)
	r.judge()
	r.find()
}

func (r *rigForm) judge() {
	err := cmp.Or(r.problem(), r.rig.Check())
	look.Allow(r.page.next, err == nil)
	look.Allow(r.calibrate, err == nil && r.rig.Photodiode+r.rig.AudioSensor != "")
	switch {
	case err != nil:
		r.page.say(look.Caution, sentence(err.Error()))
	case r.app.preset:
		r.page.say(look.Muted, "These settings last until the app closes; the remembered rig stays as it is.")
	default:
		r.page.say(look.Muted, "The rig is remembered, for the app and for the command line. The Check step tries it.")
	}
}

func (r *rigForm) save() {
	a, rig := r.app, r.rig
	if a.preset || !a.failed("Cannot save the rig", rig.Save(a.rigPath)) {
		if rig.Source != a.config.Rig.Source {
			a.config.Speed = 1 // a rehearsal's speed must not carry over to a participant
		}
		a.config.Rig = rig
		a.showSetUp()
	}
}

// find lists the streams and ports within reach.
func (r *rigForm) find() {
	r.search.Disable()
	r.searched.Set("Looking for streams and ports…")
	background(func() (session.Found, error) { return session.Find(context.Background()) }, func(found session.Found, err error) {
		r.found = found
		r.search.Enable()
		text := fmt.Sprintf("Found %s and %s.", look.Count(len(found.Streams), "LSL stream"), look.Count(len(found.Ports), "serial port"))
		for _, s := range found.Streams[:min(len(found.Streams), 6)] {
			text += fmt.Sprintf("\n%s on %s: %s at %g Hz", s.Name, s.Host, look.Count(s.Channels, "channel"), s.RateHz)
		}
		if err != nil {
			text += "\n" + sentence(err.Error())
		}
		r.searched.Set(text)
	})
}

func (r *rigForm) addresses(scheme string) []string {
	if scheme != "lsl:" {
		return r.found.Ports
	}
	var names []string
	for _, s := range r.found.Streams {
		names = append(names, strings.TrimPrefix(s.Source, scheme))
	}
	return names
}

// kinds is the list that chooses the kind of a spec.
func (r *rigForm) kinds(kinds []kind, spec *string, show func()) *look.Dropdown {
	var titles []string
	for _, k := range kinds {
		titles = append(titles, k.title)
	}
	now, _ := splitSpec(kinds, *spec)
	return look.Choice(titles, now.title, func(title string) {
		k := kinds[slices.Index(titles, title)]
		if !strings.HasPrefix(*spec, k.scheme) {
			*spec = k.scheme + k.usual
			show()
			r.judge()
		}
	})
}

// address is the field for what follows a spec's scheme. With options, those after a question mark are left to other fields.
func (r *rigForm) address(k kind, spec *string, options bool) fyne.CanvasObject {
	parts := func() (address, query string) {
		address = strings.TrimPrefix(*spec, k.scheme)
		if at := strings.Index(address, "?"); options && at >= 0 {
			return address[:at], address[at:]
		}
		return address, ""
	}
	set := func(text string) {
		_, query := parts()
		*spec = k.scheme + strings.TrimSpace(text) + query
		r.judge()
	}
	text, _ := parts()
	switch k.scheme {
	case "lsl:", "cyton:", "serial:":
		return look.Field(k.address, look.NewEntry(text, "choose or type", set).Offering(func() []string { return r.addresses(k.scheme) }))
	case "replay:":
		box := look.NewEntry(text, "", set)
		return look.Field(k.address, look.Row(look.Grow(box), look.Button("Choose…", nil, func() { r.app.chooseFile("Choose a recording to replay", box.Replace) })))
	}
	return look.Field(k.address, look.NewEntry(text, "host:port", set))
}

func (r *rigForm) option(title string, spec *string, name, hint string) fyne.CanvasObject {
	return look.Field(title, look.NewEntry(option(*spec, name), hint, func(text string) {
		*spec = withOption(*spec, name, strings.TrimSpace(text))
		r.judge()
	}))
}

func (r *rigForm) showSource() {
	spec := &r.rig.Source
	if simulated, _ := splitSpec(triggerKinds, "sim"); *spec == simulated.scheme && r.rig.Trigger == "" {
		r.outputs.SetSelected(simulated.title)
	}
	switch k, _ := splitSpec(sourceKinds, *spec); k.scheme {
	case "actiview://":
		look.Replace(r.source, r.address(k, spec, true), look.Even(r.option("Channels, without Status", spec, "channels", ""), r.option("Rate (Hz)", spec, "rate", "")),
			look.Caption("Copy these from ActiView's TCP Server tab, and tick its trigger channel there.").Wrapped())
	case "none":
		look.Replace(r.source, look.Caption("Paradigm presents the cues and sends the triggers. Afterwards you give it the program's file.").Wrapped())
	case "sim", "":
		look.Replace(r.source, look.Caption("The simulator needs no equipment: choose it to try the app, or to rehearse a protocol.").Wrapped())
	default:
		look.Replace(r.source, r.address(k, spec, false))
	}
}

func (r *rigForm) showTrigger() {
	spec := &r.rig.Trigger
	k, _ := splitSpec(triggerKinds, *spec)
	look.Reveal(r.trigger, k.address != "")
	device := look.Choice(session.TriggerDevices(), cmp.Or(option(*spec, "device"), "generic"), func(name string) {
		*spec = withOption(*spec, "device", name)
		r.judge()
	})
	look.Replace(r.trigger, r.address(k, spec, true), look.Even(look.Field("Box", device), r.option("Baud", spec, "baud", "the box's own")))
}

// names is a field for a list of channels.
func (r *rigForm) names(title string, list *[]string, hint string) fyne.CanvasObject {
	return look.Field(title, r.parsed(title, strings.Join(*list, ", "), hint, func(text string) error {
		*list = split(text, ",")
		return nil
	}))
}

func (r *rigForm) channels() fyne.CanvasObject {
	const own = "The amplifier's own names"
	titles, selected, byTitle := []string{own}, own, map[string]string{}
	for _, c := range session.Caps() {
		titles, byTitle[c.Title] = append(titles, c.Title), c.Name
		if strings.EqualFold(c.Name, r.rig.Cap) {
			selected = c.Title
		}
	}
	frequencies := map[string]float64{"Unknown": 0, "50 Hz": 50, "60 Hz": 60}
	mains := "Unknown"
	if r.rig.MainsHz != 0 {
		mains = fmt.Sprintf("%g Hz", r.rig.MainsHz)
	}
	return look.Card(look.Heading("Channels"),
		look.Field("Cap", look.Choice(titles, selected, func(title string) {
			r.rig.Cap = byTitle[title]
			r.judge()
		})),
		r.names("Names of the channels after the cap's", &r.rig.Channels, "such as EXG1, EXG2, EXG3"),
		look.Caption("Say which channels are not EEG. Eyes and muscles are decoded apart, to show that an accuracy does not come from them.").Wrapped(),
		r.names("Eyes (EOG)", &r.rig.EOG, "such as EXG1, EXG2"), r.names("Muscles (EMG)", &r.rig.EMG, "such as EXG3, EXG4"), r.names("Unused", &r.rig.Misc, ""),
		look.Field("Mains", look.Choice([]string{"Unknown", "50 Hz", "60 Hz"}, mains, func(name string) { r.rig.MainsHz = frequencies[name] })))
}

func (r *rigForm) participant() fyne.CanvasObject {
	names := []string{mainDisplay}
	displays, _ := session.Displays() // with none listed, the main one can still be chosen
	for _, d := range displays {
		names = append(names, d.Name)
	}
	alone := look.Caption("There is one display, so the run will cover this window. Space and Escape steer it from there.").Wrapped()
	look.Reveal(alone, len(displays) == 1)
	return look.Card(look.Heading("The participant's screen"),
		look.Choice(names, cmp.Or(r.rig.Display, mainDisplay), func(name string) {
			if r.rig.Display = name; name == mainDisplay {
				r.rig.Display = ""
			}
		}), alone,
		look.Column(0, r.tick("In a window, to rehearse", &r.rig.Windowed), look.Tick("No sound, to rehearse", r.rig.Sound != "", func(on bool) {
			if r.rig.Sound = ""; on {
				r.rig.Sound = "none"
			}
		})))
}

func (r *rigForm) sensors() fyne.CanvasObject {
	return look.Card(look.Heading("Sensors"),
		look.Caption("Name a channel only if its sensor is wired to the amplifier. Each event then moves to the sample at which the sensor saw its cue.").Wrapped(),
		look.Even(r.text("Photodiode's channel", &r.rig.Photodiode, "none"), r.text("Audio marker's channel", &r.rig.AudioSensor, "none")),
		look.Even(r.number("Screen lag (ms)", &r.rig.ScreenLagMs), r.number("Sound lag (ms)", &r.rig.SoundLagMs)), r.calibrate)
}

func (r *rigForm) askToCalibrate() {
	a, rig := r.app, r.rig
	a.ask("Calibrate the rig", "For a minute the participant's screen flashes and the earphones click, and the sensors measure how late each comes. "+
		"No participant is needed. Fix the photodiode to the patch in the screen's corner, and wire the second audio channel to the amplifier.",
		"Cancel", answer{"Connect", func() { a.calibrate(rig) }})
}
