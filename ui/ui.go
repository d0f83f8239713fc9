//go:build cgo

// Package ui is the experimenter's app: one window that leads through a
// session in four steps, and around them the protocol editor, the rig, the
// review and the study. It decides and computes nothing: sessions are package
// session's, in a process of their own, and results are package analysis's.
package ui

import (
	_ "embed"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"

	"paradigm/session"
	"paradigm/ui/internal/screen"
)

//go:embed icon.svg
var icon []byte

// Options say how the app starts. Only Executable is needed.
type Options struct {
	// Executable is the paradigm program, which is launched to run a session.
	Executable string
	// Session, if set, is set up in place of the remembered session and rig. With
	// no Study it records in the demo's folder, and with Autostart it runs at once.
	Session *session.Config
	// Files are opened at the start: recordings, a study's folder or a protocol.
	Files []string
	// Rig is the rig's file; empty for the remembered rig.
	Rig string
}

// Run shows the app, and returns when its window has closed. It must be called
// on the main goroutine.
func Run(options Options) {
	const id = "paradigm"
	app.SetMetadata(fyne.AppMetadata{ID: id, Name: "Paradigm", Icon: fyne.NewStaticResource("icon.svg", icon), Migrations: map[string]bool{"fyneDo": true}})
	program := app.NewWithID(id)
	screen.Open(program, screen.Start(options))
	program.Run()
}
