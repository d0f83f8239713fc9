//go:build cgo && linux

package ui

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/test"
)

// mainThread takes the app, which must run on the main goroutine.
var mainThread = make(chan func())

func TestMain(m *testing.M) {
	go func() { os.Exit(m.Run()) }()
	for run := range mainThread {
		run()
	}
}

// patience bounds every wait. It is reached only when something is wrong.
const patience = 3 * time.Minute

// user works the app as a person does: they read the words on the screen, and
// move a real pointer and press real keys, through xdotool.
type user struct {
	*testing.T
	window fyne.Window
	id     string // the window's, in X
}

// startDisplay starts an X server of the test's own, as large as a small laptop's screen.
func startDisplay(t *testing.T) {
	for _, tool := range []string{"Xvfb", "xdotool"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("%s is not installed", tool)
		}
	}
	server := exec.Command("Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp")
	server.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM} // it must outlive the app's connection
	out, err := server.StdoutPipe()
	if err == nil {
		started := make(chan error)
		go func() {
			runtime.LockOSThread() // the signal is sent when the starting thread ends, so this one never does
			started <- server.Start()
			select {}
		}()
		err = <-started
	}
	if err != nil {
		t.Fatal(err)
	}
	number, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		t.Fatal("Xvfb did not start:", err)
	}
	t.Setenv("DISPLAY", ":"+strings.TrimSpace(number))
}

// startApp opens the app. A process can do so once.
func startApp(t *testing.T, options Options) *user {
	mainThread <- func() { Run(options) }
	u := &user{T: t}
	u.until("the window opens", func() bool {
		id, _ := exec.Command("xdotool", "search", "--onlyvisible", "--name", "^Paradigm$").Output()
		u.id = strings.TrimSpace(string(id))
		return u.id != ""
	})
	fyne.DoAndWait(func() { u.window = fyne.CurrentApp().Driver().AllWindows()[0] })
	return u
}

func (u *user) until(what string, done func() bool) {
	u.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			u.Fatalf("waited in vain until %s; the window reads: %s", what, u.reads())
		}
	}
}

// word is a line of text on the screen.
type word struct {
	text     string
	centre   fyne.Position
	disabled bool
}

// words lists the text of the window or, if a dialog or a menu is open, of that.
func (u *user) words() (all []word) {
	var walk func(o fyne.CanvasObject, at fyne.Position, disabled bool)
	walk = func(o fyne.CanvasObject, at fyne.Position, disabled bool) {
		if o == nil || !o.Visible() {
			return
		}
		at = at.Add(o.Position())
		if control, ok := o.(fyne.Disableable); ok && control.Disabled() {
			disabled = true
		}
		var children []fyne.CanvasObject
		switch o := o.(type) {
		case *canvas.Text:
			size := o.Size()
			if o.Alignment == fyne.TextAlignLeading {
				size.Width = min(size.Width, o.MinSize().Width)
			}
			all = append(all, word{o.Text, at.AddXY(size.Width/2, size.Height/2), disabled})
		case *fyne.Container:
			children = o.Objects
		case fyne.Widget:
			children = test.WidgetRenderer(o).Objects()
		}
		for _, child := range children {
			walk(child, at, disabled)
		}
	}
	if u.window == nil {
		return nil
	}
	fyne.DoAndWait(func() {
		root := u.window.Canvas().Overlays().Top()
		if root == nil {
			root = u.window.Content()
		}
		walk(root, fyne.Position{}, false)
	})
	return all
}

func (u *user) reads() string {
	var texts []string
	for _, w := range u.words() {
		texts = append(texts, w.text)
	}
	return strings.Join(strings.Fields(strings.Join(texts, " ")), " ")
}

func (u *user) sees(text string) {
	u.Helper()
	u.until(fmt.Sprintf("%q shows", text), func() bool { return strings.Contains(u.reads(), text) })
}

// find gives the last word that is exactly this text.
func (u *user) find(text string) (found word) {
	for _, w := range u.words() {
		if w.text == text {
			found = w
		}
	}
	return found
}

// clicks waits until the control with these words is enabled and has come to rest, and clicks it.
func (u *user) clicks(text string) {
	u.Helper()
	var last word
	u.until(fmt.Sprintf("%q can be clicked", text), func() bool {
		before := last
		last = u.find(text)
		return last.text != "" && !last.disabled && last == before
	})
	u.clickOn(last)
}

func (u *user) clickOn(w word) {
	u.Helper()
	u.xdotool("windowraise", u.id, "windowfocus", u.id, "mousemove", "--window", u.id, strconv.Itoa(int(w.centre.X)), strconv.Itoa(int(w.centre.Y)), "click", "1")
}

// insists clicks whichever of some buttons is offered, and again after a while, until some text shows.
func (u *user) insists(wanted string, buttons ...string) {
	u.Helper()
	var clicked time.Time
	u.until(fmt.Sprintf("%q shows", wanted), func() bool {
		if strings.Contains(u.reads(), wanted) {
			return true
		}
		for _, text := range buttons {
			if w := u.find(text); time.Since(clicked) > 3*time.Second && w.text != "" && !w.disabled {
				u.Logf("clicking %q", text)
				u.clickOn(w)
				clicked = time.Now()
			}
		}
		return false
	})
}

func (u *user) xdotool(args ...string) {
	u.Helper()
	if out, err := exec.Command("xdotool", args...).CombinedOutput(); err != nil {
		u.Fatalf("xdotool %v: %v: %s", args, err, out)
	}
}
