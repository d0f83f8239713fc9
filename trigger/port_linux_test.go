package trigger

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
)

// openBox opens a Port on a pseudo-terminal, and returns the box's end of it too.
func openBox(t *testing.T, query string) (*Port, *os.File) {
	t.Helper()
	box, tty, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	defer tty.Close()
	p, err := Open("serial:" + tty.Name() + "?" + query)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { p.Close(); box.Close() })
	return p, box
}

func expect(t *testing.T, box io.Reader, want string) {
	t.Helper()
	got := make([]byte, len(want))
	if _, err := io.ReadFull(box, got); err != nil || string(got) != want {
		t.Fatalf("the box received %q, %v; want %q", got, err, want)
	}
}

func TestWireFormats(t *testing.T) {
	// Codes 10 and 19 are a newline and XOFF, which a terminal left in text mode would alter.
	codes := []byte{10, 19, 202}
	for device, wire := range map[string][]string{
		"biosemi":    {"", "\n", "\x13", "\xca", ""},
		"mmbts":      {"", "\n", "\x13", "\xca", ""},
		"triggerbox": {"\x00", "\n\x00", "\x13\x00", "\xca\x00", "\xff"},
		"bbtk":       {"RR", "0A00", "1300", "CA00", ""},
		"generic":    {"\x00", "\n\x00", "\x13\x00", "\xca\x00", ""},
	} {
		t.Run(device, func(t *testing.T) {
			p, box := openBox(t, "device="+device)
			expect(t, box, wire[0])
			for i, code := range codes {
				if err := p.Send(code); err != nil {
					t.Fatal(err)
				}
				expect(t, box, wire[i+1])
			}
			if err := p.Close(); err != nil {
				t.Fatal(err)
			}
			if rest, _ := io.ReadAll(box); string(rest) != wire[4] {
				t.Errorf("on closing the box received %q, want %q", rest, wire[4])
			}
			if err := p.Send(1); !errors.Is(err, fs.ErrClosed) {
				t.Errorf("Send after Close: %v", err)
			}
		})
	}
}

func TestCloseLetsThePulseFinish(t *testing.T) {
	p, box := openBox(t, "pulse=60ms")
	start := time.Now()
	if err := errors.Join(p.Send(204), p.Close()); err != nil {
		t.Fatal(err)
	}
	if took := time.Since(start); took < 60*ms {
		t.Errorf("the pulse ended after %v", took)
	}
	expect(t, box, "\x00\xcc\x00")
}

func TestSendDoesNotAllocate(t *testing.T) {
	p, _ := openBox(t, "device=bbtk")
	if n := testing.AllocsPerRun(100, func() { _ = p.Send(7) }); n != 0 || p.Err() != nil {
		t.Errorf("%v allocations a code; error %v", n, p.Err())
	}
}

func TestUnpluggingIsNoticedBetweenCodes(t *testing.T) {
	p, box := openBox(t, "device=biosemi")
	box.Close()
	select {
	case <-p.Failed():
	case <-time.After(30 * time.Second):
		t.Fatal("no failure was reported")
	}
	if err := p.Send(1); err == nil || !strings.Contains(err.Error(), p.Config().Port) {
		t.Errorf("Send: %v", err)
	}
}

func TestBlockedPortFailsWithoutWaiting(t *testing.T) {
	p, _ := openBox(t, "device=biosemi")
	if err := unix.IoctlSetInt(p.line.fd, unix.TCXONC, unix.TCOOFF); err != nil {
		t.Fatal(err)
	}
	if err := p.Send(1); !errors.Is(err, errBlocked) {
		t.Errorf("Send: %v", err)
	}
}

func TestOpenNamesTheCause(t *testing.T) {
	held, _ := openBox(t, "device=biosemi")
	file := filepath.Join(t.TempDir(), "notes")
	if err := os.WriteFile(file, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for port, want := range map[string]string{
		held.Config().Port: "it is in use",
		file + "-missing":  "no such port",
		file:               "no serial port",
	} {
		if _, err := Open("serial:" + port); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Open(%s): %v; want %q", port, err, want)
		}
	}
	if err := explain(unix.EACCES); !strings.Contains(err.Error(), "dialout") {
		t.Errorf("forbidden port: %v", err)
	}
}
