//go:build cgo

package stimuli

import (
	"bufio"
	"image"
	"image/color"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"paradigm/protocol"
)

// startX gives the test a display of its own. GLFW holds on to it for the
// process's life, so there is one such test, and the server ends with the process.
func startX(t *testing.T, dir string) {
	for _, tool := range []string{"Xvfb", "xdotool"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("%s is not installed", tool)
		}
	}
	x := exec.Command("Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-terminate", "-fbdir", dir, "-screen", "0", "640x480x24")
	x.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
	out, _ := x.StdoutPipe()
	if err := x.Start(); err != nil {
		t.Fatal(err)
	}
	number, _ := bufio.NewReader(out).ReadString('\n')
	t.Setenv("DISPLAY", ":"+strings.TrimSpace(number))
}

// screenshot reads the green of Xvfb's screen, which is a file in XWD format.
func screenshot(t *testing.T, dir string) image.Image {
	xwd, err := os.ReadFile(filepath.Join(dir, "Xvfb_screen0"))
	if err != nil {
		t.Fatal(err)
	}
	img := image.NewGray(image.Rect(0, 0, 640, 480))
	pixels := xwd[len(xwd)-4*len(img.Pix):]
	for i := range img.Pix {
		img.Pix[i] = pixels[4*i+1]
	}
	return img
}

func grey(img image.Image, x, y int) int {
	return int(color.GrayModel.Convert(img.At(x, y)).(color.Gray).Y)
}

func TestWindow(t *testing.T) {
	dir := t.TempDir()
	startX(t, dir)
	noCards := filepath.Join(dir, "alsa.conf")
	if err := os.WriteFile(noCards, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	t.Setenv("ALSA_CONFIG_PATH", noCards)
	audible := &protocol.Plan{Trials: []protocol.Trial{clicks(time.Second, 0)}}
	if _, err := Open(Options{Plan: audible}); err == nil || !strings.Contains(err.Error(), "cannot open a sound device") {
		t.Errorf("with no sound card: %v", err)
	}
	if _, err := Open(Options{Display: "2"}); err == nil || !strings.Contains(err.Error(), "640x480") {
		t.Errorf("with no second display: %v", err)
	}

	word, background := protocol.Visual{Text: "Left"}, color.Gray{Y: 100}
	trial := protocol.Trial{Length: 100 * ms, Cues: []protocol.Cue{{Show: &word}}}
	s, err := Open(Options{Patch: true, Background: background, Plan: &protocol.Plan{Trials: []protocol.Trial{trial}}})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	if grey(screenshot(t, dir), 320, 400) == 100 {
		t.Error("the window appeared before there was anything to show")
	}
	if _, err := s.Present(t.Context(), trial, nil, nil); err != nil {
		t.Fatal(err)
	}
	got := screenshot(t, dir)
	want, _ := Render(word, background, 640, 480)
	for y := range 480 {
		for x := range 640 {
			level := grey(want, x, y)
			if x < 40 && y < 40 {
				level = 255
			}
			if d := grey(got, x, y) - level; d < -2 || d > 2 {
				t.Fatalf("pixel (%d, %d) is %d, want %d", x, y, level+d, level)
			}
		}
	}
	if err := exec.Command("xdotool", "key", "space", "Escape").Run(); err != nil {
		t.Fatal(err)
	}
	for end := time.Now().Add(30 * time.Second); len(s.Keys()) < 2; time.Sleep(10 * ms) {
		if s.Poll(); time.Now().After(end) {
			t.Fatal("the keys did not arrive")
		}
	}
	if a, b := <-s.Keys(), <-s.Keys(); a != Space || b != Escape {
		t.Errorf("keys %v and %v", a, b)
	}
}
