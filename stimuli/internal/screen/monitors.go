//go:build cgo

package screen

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"

	"github.com/go-gl/glfw/v3.3/glfw"
)

// GLFW must be called from the main thread.
func init() { runtime.LockOSThread() }

var errNoDisplay = errors.New("cannot reach a display; start paradigm from a desktop session, or rehearse with the display \"none\"")

// monitors starts GLFW if need be. It is never terminated, since the app's
// toolkit may share it.
func monitors() (found []*glfw.Monitor, err error) {
	if runtime.GOOS == "linux" && os.Getenv("DISPLAY") == "" {
		return nil, errNoDisplay
	}
	// The bindings only log a failed start, and panic at the next call.
	defer func() {
		if recover() != nil {
			found, err = nil, errNoDisplay
		}
	}()
	if err := glfw.Init(); err != nil {
		return nil, fmt.Errorf("%w (%w)", errNoDisplay, err)
	}
	if found = glfw.GetMonitors(); len(found) == 0 {
		return nil, errors.New("no monitor is connected; plug one in and switch it on")
	}
	return found, nil
}

func describe(m *glfw.Monitor) Display {
	d := Display{Name: m.GetName()}
	if mode := m.GetVideoMode(); mode != nil {
		d.Width, d.Height, d.RefreshHz = mode.Width, mode.Height, max(0, mode.RefreshRate)
	}
	return d
}

// Displays lists the monitors, the primary one first.
func Displays() ([]Display, error) {
	found, err := monitors()
	return describeAll(found), err
}

// describeAll numbers repeated names: Windows calls most monitors "Generic PnP Monitor".
func describeAll(found []*glfw.Monitor) []Display {
	var displays []Display
	seen := map[string]int{}
	for _, m := range found {
		d := describe(m)
		if seen[d.Name]++; seen[d.Name] > 1 {
			d.Name += fmt.Sprintf(" (%d)", seen[d.Name])
		}
		displays = append(displays, d)
	}
	return displays
}

func findMonitor(name string) (*glfw.Monitor, Display, error) {
	found, err := monitors()
	if err != nil {
		return nil, Display{}, err
	}
	var choices []string
	for i, d := range describeAll(found) {
		if name == "" || name == strconv.Itoa(i+1) || strings.EqualFold(name, d.Name) {
			return found[i], d, nil
		}
		choices = append(choices, fmt.Sprintf("%d (%s, %dx%d)", i+1, d.Name, d.Width, d.Height))
	}
	return nil, Display{}, fmt.Errorf("there is no display %q; connect it, or pick one of: %s", name, strings.Join(choices, ", "))
}
