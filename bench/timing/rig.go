//go:build linux

package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/creack/pty"
)

// bench is the stand-in equipment.
type bench struct {
	settings
	ctx      context.Context
	dir      string
	env      []string
	box, tty *os.File
	xvfb     *exec.Cmd
	pulse    *exec.Cmd // nil until needed
	runs     int
	model    string // to decode live with, if not empty
}

func newBench(ctx context.Context, s settings) (*bench, error) {
	if _, err := exec.LookPath(s.paradigm); err != nil {
		return nil, fmt.Errorf("%w; run make build first", err)
	}
	if out, err := exec.Command("chrt", "-f", "50", "true").CombinedOutput(); err != nil {
		return nil, fmt.Errorf("the observer needs real-time priority; run as root (%s)", strings.TrimSpace(string(out)))
	}
	// In memory, or the kernel would stall Xvfb while it writes the screen to disk.
	dir, err := os.MkdirTemp("/dev/shm", "paradigm-timing-")
	if err != nil {
		return nil, err
	}
	b := &bench{settings: s, ctx: ctx, dir: dir}
	b.env = append(os.Environ(), "HOME="+dir, "XDG_CONFIG_HOME="+dir, "XDG_RUNTIME_DIR="+dir, "DBUS_SESSION_BUS_ADDRESS=",
		"PULSE_SERVER=unix:"+b.path("pulse.sock"), "ALSA_CONFIG_PATH="+b.path("alsa.conf"))
	if b.box, b.tty, err = pty.Open(); err == nil {
		err = b.startScreen()
	}
	if err != nil {
		b.close()
		return nil, err
	}
	return b, nil
}

func (b *bench) path(name string) string { return filepath.Join(b.dir, name) }

func (b *bench) write(name, text string) error {
	return os.WriteFile(b.path(name), []byte(text), 0o600)
}

// command makes a process that ends with the benchmark.
func (b *bench) command(args ...string) *exec.Cmd {
	cmd := exec.CommandContext(b.ctx, args[0], args[1:]...)
	cmd.Env, cmd.SysProcAttr = b.env, &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	return cmd
}

// hardware makes a process that stands in for a device, and so never waits for a processor.
func (b *bench) hardware(priority string, args ...string) *exec.Cmd {
	return b.command(append([]string{"chrt", "-f", priority}, args...)...)
}

func stop(cmd *exec.Cmd) {
	if cmd == nil || cmd.Process == nil {
		return
	}
	_ = cmd.Process.Signal(syscall.SIGTERM)
	force := time.AfterFunc(3*time.Second, func() { _ = cmd.Process.Kill() })
	_ = cmd.Wait()
	force.Stop()
}

func (b *bench) close() {
	stop(b.pulse)
	stop(b.xvfb)
	b.box.Close()
	b.tty.Close()
	os.RemoveAll(b.dir)
}

func (b *bench) startScreen() error {
	b.xvfb = b.hardware("5", "Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-nocursor", "-fbdir", b.dir, "-screen", "0", "1366x768x24")
	out, _ := b.xvfb.StdoutPipe()
	if err := b.xvfb.Start(); err != nil {
		return err
	}
	number, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		return errors.New("cannot start Xvfb; install the package xvfb")
	}
	b.env = append(b.env, "DISPLAY=:"+strings.TrimSpace(number))
	return nil
}

func (b *bench) startSound() error {
	if b.pulse != nil {
		return nil
	}
	if err := b.write("alsa.conf", "pcm.default { type pulse }\n"); err != nil {
		return err
	}
	b.pulse = b.hardware("30", "pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no", "--realtime=no", "--high-priority=no",
		"-L", "module-null-sink sink_name=card rate=48000 format=s16le channels=2 norewinds=1",
		"-L", "module-native-protocol-unix auth-anonymous=1 socket="+b.path("pulse.sock"))
	b.pulse.Env = append(b.pulse.Env, "DISPLAY=", "DBUS_SYSTEM_BUS_ADDRESS=disabled:")
	if err := b.pulse.Start(); err != nil {
		return err
	}
	for range 100 {
		time.Sleep(100 * time.Millisecond)
		if _, err := os.Stat(b.path("pulse.sock")); err == nil {
			return nil
		}
	}
	return errors.New("cannot start PulseAudio; install the packages pulseaudio and libasound2-plugins")
}

// sighting is one thing that the observer saw.
type sighting struct {
	at    time.Duration
	value int64
}

// sightings are all that it saw, by kind.
type sightings map[string][]sighting

// watch runs subject under the observer, which listens to the sound or else
// looks at the screen. Each trigger goes to onCode, if any, as it comes.
func (b *bench) watch(sound bool, onCode func(code int64), subject func() error) (sightings, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	observer := b.hardware("50", self, observerCommand, b.tty.Name(), b.path("Xvfb_screen0"))
	if sound {
		if err := b.startSound(); err != nil {
			return nil, err
		}
		observer = b.hardware("50", self, observerCommand, b.tty.Name())
		monitor := b.hardware("40", "parec", "-d", "card.monitor", "--raw", "--format=s16le", "--rate=48000", "--channels=2", "--latency-msec=5")
		observer.Stdin, _ = monitor.StdoutPipe()
		if err := monitor.Start(); err != nil {
			return nil, err
		}
		defer stop(monitor)
		time.Sleep(2500 * time.Millisecond) // an idle null sink works in blocks of 2 s
	}
	observer.Env = append(observer.Env, "GOMAXPROCS=6", "GODEBUG=asyncpreemptoff=1")
	observer.ExtraFiles, observer.Stderr = []*os.File{b.box}, os.Stderr
	out, _ := observer.StdoutPipe()
	if err := observer.Start(); err != nil {
		return nil, err
	}
	var raw bytes.Buffer
	seen, done := sightings{}, make(chan struct{})
	go func() {
		defer close(done)
		for lines := bufio.NewScanner(io.TeeReader(out, &raw)); lines.Scan(); {
			var kind string
			var s sighting
			if _, err := fmt.Sscan(lines.Text(), &kind, &s.at, &s.value); err == nil {
				seen[kind] = append(seen[kind], s)
			}
			if kind == sawByte && onCode != nil {
				onCode(s.value)
			}
		}
	}()
	err = subject()
	_ = observer.Process.Kill()
	<-done
	_ = observer.Wait()
	if b.raw != "" {
		err = errors.Join(err, os.WriteFile(filepath.Join(b.raw, fmt.Sprintf("run-%d.txt", b.runs)), raw.Bytes(), 0o644))
	}
	return seen, err
}
