package trigger

import (
	"strings"
	"testing"
	"time"
)

const ms = time.Millisecond

func TestParse(t *testing.T) {
	for spec, want := range map[string]Config{
		"serial:COM3?device=BioSemi":                       {"COM3", "biosemi", 115200, 8 * ms, 0},
		"serial:/dev/ttyACM0?device=mmbts":                 {"/dev/ttyACM0", "mmbts", 9600, 8 * ms, 0},
		"serial:COM12?device=triggerbox":                   {"COM12", "triggerbox", 2000000, 10 * ms, 0},
		"serial:/dev/ttyUSB0":                              {"/dev/ttyUSB0", "generic", 115200, 10 * ms, 0},
		"serial:/dev/a:1.0?baud=9600&pulse=20ms&wait=1.5s": {"/dev/a:1.0", "generic", 9600, 20 * ms, 1500 * ms},
	} {
		if got, err := Parse(spec); err != nil || got != want {
			t.Errorf("Parse(%q) = %v, %v; want %v", spec, got, err, want)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	for spec, want := range map[string]string{
		"COM3":                                   "write serial:PORT",
		"serial:?device=bbtk":                    "names no serial port",
		"serial:COM3?device=cedrus":              "biosemi, mmbts, triggerbox, bbtk, generic",
		"serial:COM3?width=3ms":                  "unknown option",
		"serial:COM3?pulse=10":                   "such as pulse=10ms",
		"serial:COM3?wait=-1s":                   "such as wait=2s",
		"serial:COM3?device=mmbts&baud=1200":     "from 2400",
		"serial:COM3?device=biosemi&pulse=20ms":  "fixes its own pulse",
		"serial:COM3?device=bbtk&device=biosemi": "twice",
	} {
		if _, err := Parse(spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%q): %v; want %q", spec, err, want)
		}
	}
}

func TestCheck(t *testing.T) {
	for _, c := range []struct {
		device  string
		rateHz  float64
		closest time.Duration
		want    string
	}{
		{"biosemi", 250, 16 * ms, ""},
		{"biosemi", 0, 0, ""},
		{"biosemi", 128, 0, "record at 250 Hz"},
		{"generic", 128, 0, "pulse=16ms"},
		{"generic", 2048, 19 * ms, "needs 20ms"},
	} {
		config, _ := Parse("serial:COM3?device=" + c.device)
		err := config.Check(c.rateHz, c.closest)
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}
