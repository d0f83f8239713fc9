// Package screen holds the app's window and its screens, one file a screen.
//
// Everything here runs on Fyne's goroutine. Whatever may take longer than a
// frame goes through background.
package screen

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"paradigm/analysis"
	"paradigm/session"
	"paradigm/ui/internal/look"
)

// What the app remembers between starts, beside the rig.
const (
	studySetting    = "study"
	protocolSetting = "protocol"
	folderSetting   = "folder"
	shadeSetting    = "shade"
)

// App is the experimenter's window.
type App struct {
	window     fyne.Window
	settings   fyne.Preferences
	executable string

	steps  *look.Steps
	places []*look.Pushbutton
	body   *fyne.Container
	page   *page

	// config is the session being set up.
	config session.Config
	// rigPath is where its rig is saved; "" is the remembered rig.
	rigPath string
	// preset is true if config was given at the start, and so is not to be remembered.
	preset bool
	live   *live
	job    *job
	// unfinished are the runs that need the experimenter.
	unfinished []session.Recovery
	dialogs    []*dialog
	// person is the one on show in the study.
	person string
}

// Start says how the app begins. Its fields are those of ui.Options.
type Start struct {
	Executable string
	Session    *session.Config
	Files      []string
	Rig        string
}

// Open shows the app's window.
func Open(app fyne.App, start Start) {
	a := &App{
		window: app.NewWindow("Paradigm"), settings: app.Preferences(), executable: start.Executable, rigPath: start.Rig,
		steps: look.NewSteps("Set up", "Check", "Run", "Result"), body: look.Column(0),
	}
	app.Settings().SetTheme(look.Theme(look.Shade(a.settings.String(shadeSetting))))
	a.window.SetPadded(false)
	a.window.SetContent(look.Bounded(1120, 620, look.Column(0, a.head(app), look.Grow(a.body))))
	a.window.Resize(fyne.NewSize(1280, 690)) // fits 1366x768 with a title bar and a task bar
	a.window.SetMaster()
	a.window.SetCloseIntercept(a.askToClose)
	a.window.SetOnDropped(a.dropped)
	a.window.Canvas().SetOnTypedKey(a.typed)
	a.bind(fyne.KeyReturn, func() { look.Press(a.page.next) })
	a.bind(fyne.KeyQ, a.askToClose)

	var rigErr error
	if a.preset = start.Session != nil; a.preset {
		a.config = *start.Session
		a.config.Study = cmp.Or(a.config.Study, filepath.Join(homeFolder(), "demo"))
	} else {
		a.config = session.Config{
			Protocol: a.settings.StringWithFallback(protocolSetting, "flash"), Effect: 1,
			Study: a.settings.StringWithFallback(studySetting, filepath.Join(homeFolder(), "study")),
		}
		a.config.Rig, rigErr = session.LoadRig(start.Rig)
	}
	a.showSetUp()
	a.window.Show()
	a.failed("Cannot read the rig", rigErr)
	if len(start.Files) > 0 {
		a.open(start.Files)
	} else if a.config.Autostart {
		a.launch(a.config, nil)
	}
}

// head is the bar at the top: the steps, and the places that can be gone to between sessions.
func (a *App) head(app fyne.App) fyne.CanvasObject {
	row := []fyne.CanvasObject{look.Sized(130, 0, look.Heading("Paradigm").In(look.Accent)), a.steps, look.Space()}
	place := func(name string, icon fyne.Resource, key fyne.KeyName, show func()) {
		button := look.Quiet(name, icon, func() { a.leaveFor(show) })
		a.bind(key, func() { look.Press(button) })
		a.places, row = append(a.places, button), append(row, button)
	}
	place("Session", theme.MediaRecordIcon(), fyne.KeyN, a.showSetUp)
	place("Study", theme.ListIcon(), fyne.KeyL, a.showStudy)
	place("Open recordings", theme.FolderOpenIcon(), fyne.KeyO, func() {
		a.chooseFile("Open a recording", func(path string) { a.open([]string{path}) })
	})
	shade := look.Quiet("", look.ShadeIcon, func() {
		shade := look.Night
		if look.Dark() {
			shade = look.Light
		}
		a.settings.SetString(shadeSetting, string(shade))
		app.Settings().SetTheme(look.Theme(shade))
	})
	return look.Bar(append(row, shade, look.Quiet("", theme.HelpIcon(), a.showKeys))...)
}

// open takes up what the user has pointed to: a study, a protocol, or recordings.
func (a *App) open(paths []string) {
	for i, path := range paths {
		if whole, err := filepath.Abs(path); err == nil {
			paths[i] = whole // it may be remembered, for a start in another folder
		}
	}
	if info, err := os.Stat(paths[0]); err == nil && info.IsDir() {
		a.setStudy(paths[0])
		a.showStudy()
	} else if isProtocol(paths[0]) {
		a.config.Protocol, a.config.Speak = paths[0], false
		a.showSetUp()
	} else {
		a.showRecordings(analysis.Request{Paths: paths}, a.showSetUp)
	}
}

func isProtocol(path string) bool { return strings.EqualFold(filepath.Ext(path), ".toml") }

func (a *App) setStudy(dir string) {
	a.config.Study = dir
	a.settings.SetString(studySetting, dir)
}

func (a *App) dropped(_ fyne.Position, items []fyne.URI) {
	if len(items) == 0 || a.live != nil || a.window.Canvas().Overlays().Top() != nil {
		return
	}
	var paths []string
	for _, item := range items {
		paths = append(paths, filepath.FromSlash(item.Path()))
	}
	open := func() { a.leaveFor(func() { a.open(paths) }) }
	if info, err := os.Stat(paths[0]); err == nil && info.IsDir() || isProtocol(paths[0]) {
		open()
	} else if a.page.dropped != nil {
		a.page.dropped(paths)
	} else {
		a.askToImport(paths, answer{"Only analyse", open})
	}
}

// askToClose closes the window, asking first if a run is under way.
func (a *App) askToClose() {
	l := a.live
	closeWindow := func() {
		a.stopAnalysis()
		if a.live != nil {
			a.live.remote.Detach()
		}
		a.window.Close()
	}
	if l == nil || !l.committed {
		a.leaveFor(closeWindow)
		return
	}
	a.dismissDialogs()
	a.ask("A run is under way", "It does not need this window. If you let it run, it records to its end, and its result is in the study when you next open the app. "+
		"Escape on the participant's screen stops it.", "Stay",
		answer{"Stop the run and close", func() {
			l.send(session.Stop, "")
			closeWindow()
		}}, answer{"Close and let it run", closeWindow})
}
